/** The only module that calls gray-matter, which would run a `---js` header and cache every text if left to itself. */
import matter from 'gray-matter';
import { isMap, isScalar, isSeq, type Pair, type ParsedNode, parseDocument, stringify } from 'yaml';
import { Refusal } from './refusal.js';
import { isMapping, parseYaml, YamlError } from './yaml.js';

export const MAX_HEADER_BYTES = 64 * 1024;

/** Front matter with the keys that Sheaf knows in one shape. Other keys are kept as they are. */
export interface Meta {
  title?: string;
  description?: string;
  tags?: string[];
  aliases?: string[];
  parents?: string[];
  lang?: string;
  translation_of?: string;
  redirect?: string;
  owner?: string;
  locked?: boolean;
  [key: string]: unknown;
}

export interface SplitPage {
  meta: Meta;
  /** What follows the header. When the header is broken this is the whole text, so that all of it shows. */
  body: string;
  /** The number of lines before the body. */
  headerLines: number;
  problem?: { message: string; line: number; tooLarge?: boolean };
}

const TEXT_KEYS = new Set(['title', 'description', 'lang', 'translation_of', 'redirect', 'owner']);
const LIST_KEYS = new Set(['tags', 'aliases', 'parents']);
const OPENING = /^---[ \t]*(\w*)[ \t]*\n/;
const CLOSING = /^(?:---|\.\.\.)[ \t]*(?:\n|$(?![\s\S]))/m;
/** Tells a header from prose between two rules: its first line that is no comment is a key. */
const STARTS_WITH_KEY = /^(?:[ \t]*(?:#.*)?\n)*[ \t]*["']?[\p{L}\p{N}_][\p{L}\p{N}_ .-]*["']?[ \t]*:(?!\/\/)/u;

const asText = (value: unknown): string =>
  (Array.isArray(value) ? value.flat(2).join(', ') : isMapping(value) ? '' : String(value ?? '')).trim();

function asList(value: unknown, key: string): string[] {
  const items = Array.isArray(value) ? value.map(asText) : asText(value).split(',');
  const tidy = items.map((item) => (key === 'tags' ? item.trim().replace(/^#/, '') : item.trim()));
  return [...new Set(tidy.filter(Boolean))];
}

export function toMeta(data: Record<string, unknown>): Meta {
  const meta: Meta = {};
  for (const [written, value] of Object.entries(data)) {
    const key = written.toLowerCase();
    if (LIST_KEYS.has(key)) meta[key] = asList(value, key);
    else if (key === 'locked') meta.locked ||= /^(true|yes|on|1)$/i.test(asText(value));
    else if (!TEXT_KEYS.has(key)) meta[written] = value;
    else if (asText(value)) meta[key] = asText(value);
  }
  return meta;
}

function parseHeader(yaml: string): Record<string, unknown> {
  const engine = (source: string): object => {
    // gray-matter leaves the opening line's end on the source.
    const data = parseYaml(source.slice(1));
    if (!isMapping(data)) throw new YamlError('It must be lines of the form “key: value”');
    return data;
  };
  return matter(`---\n${yaml}---\n`, { engines: { yaml: engine } }).data;
}

/** Splits a page's text, which has `\n` line ends. It never throws and never hides text. */
export function splitFrontMatter(text: string): SplitPage {
  const whole: SplitPage = { meta: {}, body: text, headerLines: 0 };
  const opening = OPENING.exec(text);
  const closing = opening && CLOSING.exec(text.slice(opening[0].length));
  if (!opening || !closing) return whole;
  const yaml = text.slice(opening[0].length, opening[0].length + closing.index);
  if (!/^(ya?ml)?$/i.test(opening[1] ?? '')) return { ...whole, problem: { message: 'Only YAML is read', line: 1 } };
  if (yaml.trim() !== '' && !STARTS_WITH_KEY.test(yaml.slice(0, MAX_HEADER_BYTES))) return whole;
  if (Buffer.byteLength(yaml) > MAX_HEADER_BYTES) {
    return { ...whole, problem: { message: 'It is larger than the limit of 64 KB', line: 1, tooLarge: true } };
  }
  try {
    const meta = toMeta(parseHeader(yaml));
    const body = text.slice(opening[0].length + yaml.length + closing[0].length);
    return { meta, body, headerLines: yaml.split('\n').length + 1 };
  } catch (error) {
    const line = error instanceof YamlError ? error.line + 1 : 1;
    return { ...whole, problem: { message: (error as Error).message, line } };
  }
}

/** A page's header, parsed so that each of its nodes knows its place in `yaml`. */
function locateHeader(
  text: string,
  key: string,
): { start: number; yaml: string; pair?: Pair<ParsedNode, ParsedNode | null> } {
  const start = text.indexOf('\n') + 1;
  const yaml = text.slice(start, start + text.slice(start).search(CLOSING));
  const { contents } = parseDocument(yaml);
  const isWanted = (node: unknown): boolean => isScalar(node) && String(node.value).toLowerCase() === key;
  return { start, yaml, pair: isMap(contents) ? contents.items.find((item) => isWanted(item.key)) : undefined };
}

/** Sets one key of a page's front matter, or removes it when `value` is undefined. No other character changes. */
export function withMeta(text: string, key: string, value: unknown): string {
  const { headerLines, body, problem } = splitFrontMatter(text);
  if (problem) throw new Refusal('invalid', 'Mend the front matter first: {reason}.', { reason: problem.message });
  const entry = value === undefined ? '' : stringify({ [key]: value }, { lineWidth: 0 });
  if (headerLines === 0) return entry ? `---\n${entry}---\n${text}` : text;

  const { start, yaml, pair } = locateHeader(text, key);
  const from = pair?.key.range[0] ?? yaml.length;
  const to = pair ? yaml.indexOf('\n', (pair.value ?? pair.key).range[1] - 1) + 1 : yaml.length;
  const edited = yaml.slice(0, from) + entry + yaml.slice(to);
  return edited.trim() === '' ? body : text.slice(0, start) + edited + text.slice(start + yaml.length);
}

/** Changes the value of a key that a page has, or each value in its list, where it stands. */
export function mapMeta(text: string, key: string, change: (value: string) => string): string {
  const { start, pair } = locateHeader(text, key);
  const isList = isSeq(pair?.value);
  const nodes = isSeq(pair?.value) ? pair.value.items : [pair?.value];
  return nodes.reduceRight((result: string, node) => {
    if (!isScalar(node) || !node.range) return result;
    const old = String(node.value);
    const parts = LIST_KEYS.has(key) && !isList ? old.split(/( *, *)/) : [old];
    const value = parts.map((part, at) => (at % 2 === 0 ? change(part) : part)).join('');
    if (value === old) return result;
    const written = stringify([value], { collectionStyle: 'flow', flowCollectionPadding: false, lineWidth: 0 }).slice(
      1,
      -2,
    );
    return result.slice(0, start + node.range[0]) + written + result.slice(start + node.range[1]);
  }, text);
}
