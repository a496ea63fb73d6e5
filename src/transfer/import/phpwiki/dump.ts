/** Parses one file of a dump, which holds one or more revisions of a page. */
import { Refusal } from '../../../pages/refusal.js';
import { decodeKeepingLineEnds, isBinary } from '../../../pages/text.js';
import { decodePage } from '../decode-page.js';
import type { ImportContext, SourceRevision } from '../importer.js';
import { formatPageFile, parseTimestamp, withMonotonicTimes } from '../page-history.js';
import type { DumpFile } from './files.js';
import { decodeBody, decodeCharset, type Entity, parseEntity, percentDecodeBytes, splitMultipart } from './mime.js';

export interface DumpedRevision extends SourceRevision {
  version: number;
  /** Such as `view:_AUTHENTICATED,-_EVERY; edit:_ADMIN`. */
  acl: string | undefined;
}

const PAGE_TYPE = 'application/x-phpwiki';

/**
 * Returns `undefined` for the current markup. Up to 1.3, `markup=2` means the classic markup and its absence the old
 * one. 1.4 introduced the current markup but still wrote `markup=2`; later releases omit it. If the dump names no
 * release, UTF-8 indicates a late one.
 */
function detectMarkupVersion({ headers, parameters }: Entity): 'old' | 'classic' | undefined {
  const [, major, minor] = /PhpWiki (\d+)\.(\d+)/i.exec(headers.get('mime-version') ?? '') ?? [];
  const markup = Number.parseFloat(parameters.get('markup') ?? '');
  if (markup < 2) return 'old';
  const isLate = major
    ? Number(major) > 1 || Number(minor) >= 4
    : !markup && /^utf/i.test(parameters.get('charset') ?? '');
  if (isLate) return undefined;
  return markup ? 'classic' : 'old';
}

function toRevision(entity: Entity, file: DumpFile, isRecoded: boolean, context: ImportContext): DumpedRevision {
  const { headers, parameters, type } = entity;
  if (type !== PAGE_TYPE) throw new Refusal('invalid', 'it holds {type}, which is no PhpWiki page', { type });
  // Many wikis declared ISO-8859-1 whatever their authors' browsers sent, so `--encoding` takes precedence.
  const charset = context.encoding ? undefined : parameters.get('charset');
  const decode = (bytes: string, declared = charset): string =>
    decodeCharset(bytes, declared) ?? decodePage(Buffer.from(bytes, 'latin1'), file.path, context);
  const parameter = (key: string): string | undefined =>
    decode(percentDecodeBytes(parameters.get(key) ?? '')) || undefined;
  // PhpWiki 1.2 stores the URLs of `[1]` and `[2]` outside the text.
  const notes = [...parameters.keys()]
    .filter((key) => /^ref\d+$/.test(key) && parameter(key))
    .map((key) => `[${key.slice(3)}] [${parameter(key)}]`);
  const bytes = decodeBody(entity);
  const text = decode(bytes, isRecoded && bytes === entity.body ? '' : charset);
  const meta = {
    markup: detectMarkupVersion(entity),
    owner: parameter('owner'),
    locked: /LOCKED/.test(parameter('flags') ?? '') || undefined,
  };
  const dumpTime = parseTimestamp(String(Date.parse(headers.get('date') ?? '') / 1000));
  return {
    name: parameter('pagename') ?? decode(percentDecodeBytes(file.name)),
    format: 'phpwiki',
    content: formatPageFile(meta, `${[text.trimEnd(), ...notes].join('\n\n')}\n`),
    author: {
      name: parameter('author') ?? parameter('author_id') ?? 'PhpWiki',
      email: '',
      time: parseTimestamp(parameter('lastmodified')) ?? dumpTime ?? file.time,
    },
    comment: parameter('summary') ?? '',
    version: Number(parameter('version')) || 0,
    acl: parameter('acl') ?? parameter('perm'),
  };
}

/** The oldest dumps are bare text, in a file that is named after the page. */
function toBareEntity(body: string): Entity {
  if (/^a:\d+:\{s:\d+:"/.test(body))
    throw new Refusal('invalid', 'it is a serialized PHP array; dump the wiki as a zip instead');
  return { headers: new Map(), type: PAGE_TYPE, parameters: new Map(), body };
}

/** Returns the revisions, oldest first. Throws a `Refusal` if the file does not hold a readable page. */
export function parseRevisions(file: DumpFile, context: ImportContext): DumpedRevision[] {
  const { bytes } = file;
  if (isBinary(bytes)) throw new Refusal('invalid', 'it is not text, so it is no page');
  // A text editor that re-encoded the dump with a byte-order mark did not update its declared charset.
  const isRecoded = /^(efbbbf|fffe|feff)/.test(bytes.toString('hex', 0, 3)) || bytes.subarray(0, 2).includes(0);
  const source = (isRecoded ? Buffer.from(decodeKeepingLineEnds(bytes)) : bytes).toString('latin1');
  const root = parseEntity(source) ?? toBareEntity(source);
  if (!root.type.startsWith('multipart/')) return [toRevision(root, file, isRecoded, context)];

  const { parts, isComplete } = splitMultipart(root);
  if (!isComplete)
    context.reportLoss(file.path, `it is cut short, and only ${parts.length} of its revisions are complete`);
  const revisions = parts.map((part, index) => {
    const entity = parseEntity(`${part}\n`);
    if (!entity) throw new Refusal('invalid', 'its part {number} has no headers', { number: index + 1 });
    const inherited = [...root.headers].filter(([name]) => name === 'date' || name === 'mime-version');
    return toRevision({ ...entity, headers: new Map([...inherited, ...entity.headers]) }, file, isRecoded, context);
  });
  return withMonotonicTimes(revisions.sort((a, b) => a.version - b.version || a.author.time - b.author.time));
}
