/** Parses the MIME structure of a page dump. Strings hold one character per byte until their charset is decoded. */
import iconv from 'iconv-lite';
import { Refusal } from '../../../pages/refusal.js';
import { withUnixLineEnds } from '../../../pages/text.js';

export interface Entity {
  /** Keyed by lower-case name. */
  headers: Map<string, string>;
  type: string;
  /** The content type's parameters, keyed by lower-case name. */
  parameters: Map<string, string>;
  body: string;
}

const FIELD = /^([!-9;-~]+)[ \t]*:(.*)$/s;
/** Some of PhpWiki's own pages lack a semicolon between two parameters. */
const PARAMETER = /[;\s]([\w-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s;]*))/g;

/**
 * Returns `undefined` unless the text starts with headers that include a content type. Throws a `Refusal` if it ends
 * within them.
 */
export function parseEntity(source: string): Entity | undefined {
  const blank = /\r?\n\r?\n|\r\r/.exec(source);
  const head = withUnixLineEnds(source.slice(0, blank?.index)).replace(/^From .*\n/, '');
  const headers = new Map<string, string>();
  for (const field of head.trim().split(/\n(?![ \t])/)) {
    const [, name, value = ''] = FIELD.exec(field) ?? [];
    if (!name) break;
    headers.set(name.toLowerCase(), value.trim());
  }
  const contentType = headers.get('content-type');
  if (!contentType) return undefined;
  const parameters = new Map<string, string>();
  for (const [, name = '', quoted, bare = ''] of contentType.matchAll(PARAMETER))
    parameters.set(name.toLowerCase(), quoted?.replace(/\\(.)/g, '$1') ?? bare);
  const [type = ''] = contentType.toLowerCase().split(/[\s;]/, 1);
  if (!blank && !source.endsWith('\n')) throw new Refusal('invalid', 'it ends within its headers');
  return { headers, type, parameters, body: blank ? source.slice(blank.index + blank[0].length) : '' };
}

/** Returns the complete parts of a multipart entity, and whether its closing boundary was found. */
export function splitMultipart({ body, parameters }: Entity): { parts: string[]; isComplete: boolean } {
  const boundary = `--${parameters.get('boundary')}`;
  const parts: string[] = [];
  let start: number | undefined;
  for (const { 0: line, 1: mark = '', index } of body.matchAll(/(?:\r\n|\r|\n|^)(--.*)/g)) {
    const isLast = mark.trimEnd() === `${boundary}--`;
    if (!isLast && mark.trimEnd() !== boundary) continue;
    if (start !== undefined) parts.push(body.slice(start, index).replace(/^\r?\n?/, ''));
    if (isLast) return { parts, isComplete: true };
    start = index + line.length;
  }
  return { parts, isComplete: false };
}

const decodeHexEscape = (_escape: string, hex: string): string => String.fromCharCode(Number.parseInt(hex, 16));

export const percentDecodeBytes = (bytes: string): string => bytes.replace(/%([\da-f]{2})/gi, decodeHexEscape);

/** Decodes the body's transfer encoding. Throws a `Refusal` if that is unknown. */
export function decodeBody({ headers, body }: Entity): string {
  const encoding = headers.get('content-transfer-encoding')?.toLowerCase() ?? '';
  if (/^(binary|[78]bit|)$/.test(encoding)) return body;
  if (encoding === 'base64') return Buffer.from(body, 'base64').toString('latin1');
  if (encoding === 'quoted-printable')
    return body.replace(/=[ \t]*(?:\r?\n|$)/g, '').replace(/=([\da-f]{2})/gi, decodeHexEscape);
  throw new Refusal('invalid', 'its transfer encoding, “{encoding}”, is unknown', { encoding });
}

/**
 * Returns `undefined` for UTF-8, ASCII or no charset, so that the caller detects the encoding. ISO-8859-1 is read as
 * Windows-1252, which is what browsers sent. Throws a `Refusal` for an unknown charset.
 */
export function decodeCharset(bytes: string, charset = 'utf-8'): string | undefined {
  const buffer = Buffer.from(bytes, 'latin1');
  if (/^(utf-?8|(us-)?ascii|)$/i.test(charset)) return undefined;
  const encoding = /^(iso-?8859-1|latin-?1)$/i.test(charset) ? 'windows-1252' : charset;
  if (!iconv.encodingExists(encoding))
    throw new Refusal('invalid', 'its charset, “{charset}”, is unknown', { charset });
  return withUnixLineEnds(iconv.decode(buffer, encoding));
}
