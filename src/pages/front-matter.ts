/** The only module that calls gray-matter, which would run a `---js` header and cache every text if left to itself. */
import matter from 'gray-matter';
import { isMap, isScalar, isSeq, type Pair, type ParsedNode, parseDocument, stringify } from 'yaml';
import { Refusal } from './refusal.js';
import { mapTomlStrings, parseToml, withTomlKey } from './toml-header.js';
import { isMapping, parseYaml, YamlError } from './yaml.js';

export const MAX_HEADER_BYTES = 64 * 1024;

/** Front matter, with the keys that Sheaf knows normalised. Other keys are kept as they are. */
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
  /** The text after the header. If the header is invalid this is the whole text, so that all of it is shown. */
  body: string;
  /** The number of lines before the body. */
  headerLines: number;
  problem?: { message: string; line: number; tooLarge?: boolean };
}

const TEXT_KEYS = new Set(['title', 'description', 'lang', 'translation_of', 'redirect', 'owner']);
const LIST_KEYS = new Set(['tags', 'aliases', 'parents']);
const OPENING = /^---[ \t]*(\w*)[ \t]*\n/;
const CLOSING = /^(?:---|\.\.\.)[ \t]*(?:\n|$(?![\s\S]))/m;
const TOML_OPENING = /^\+\+\+[ \t]*\n/;
const TOML_CLOSING = /^\+\+\+[ \t]*(?:\n|$(?![\s\S]))/m;
const STARTS_WITH_TOML_KEY = /^(?:[ \t]*(?:#.*)?\n)*[ \t]*(?:[\w"'.-]+[ \t]*=|\[+[\w.-]+\]+[ \t]*\n)/;
/** Distinguishes a header from prose between two rules: its first line that is not a comment starts with a key. */
const STARTS_WITH_KEY = /^(?:[ \t]*(?:#.*)?\n)*[ \t]*["']?[\p{L}\p{N}_][\p{L}\p{N}_ .-]*["']?[ \t]*:(?!\/\/)/u;

const toText = (value: unknown): string =>
  (Array.isArray(value) ? value.flat(2).join(', ') : isMapping(value) ? '' : String(value ?? '')).trim();

function toList(value: unknown, key: string): string[] {
  const items = Array.isArray(value) ? value.map(toText) : toText(value).split(',');
  const trimmed = items.map((item) => (key === 'tags' ? item.trim().replace(/^#/, '') : item.trim()));
  return [...new Set(trimmed.filter(Boolean))];
}

/** Normalises the known keys: their names become lowercase, and their values strings, lists or booleans. */
export function toMeta(data: Record<string, unknown>): Meta {
  const meta: Meta = {};
  for (const [originalKey, value] of Object.entries(data)) {
    const key = originalKey.toLowerCase();
    if (LIST_KEYS.has(key)) meta[key] = toList(value, key);
    else if (key === 'locked') meta.locked ||= /^(true|yes|on|1)$/i.test(toText(value));
    else if (!TEXT_KEYS.has(key)) meta[originalKey] = value;
    else if (toText(value)) meta[key] = toText(value);
  }
  return meta;
}

interface Header {
  /** As named on the opening line, or `toml` between lines of `+++`. */
  language: string;
  source: string;
  /** The offsets at which the source and the body start. */
  start: number;
  end: number;
}

function findHeader(text: string): Header | undefined {
  const isToml = text.startsWith('+');
  const opening = (isToml ? TOML_OPENING : OPENING).exec(text);
  const start = opening?.[0].length ?? 0;
  const closing = opening && (isToml ? TOML_CLOSING : CLOSING).exec(text.slice(start));
  if (!opening || !closing) return undefined;
  const language = isToml ? 'toml' : (opening[1] || 'yaml').toLowerCase().replace(/^yml$/, 'yaml');
  const source = text.slice(start, start + closing.index);
  return { language, source, start, end: start + source.length + closing[0].length };
}

function parseHeader({ language, source }: Header): Record<string, unknown> {
  // gray-matter leaves the opening line's end on the source.
  const engines = {
    toml: (written: string): object => parseToml(written.slice(1)),
    yaml(written: string): object {
      const data = parseYaml(written.slice(1));
      if (!isMapping(data)) throw new YamlError('It must be lines of the form “key: value”');
      return data;
    },
  };
  const delimiters = language === 'toml' ? '+++' : '---';
  return matter(`${delimiters}\n${source}${delimiters}\n`, { engines, language, delimiters }).data;
}

/** Splits a page's text, which has `\n` line ends. Never throws: an invalid header is reported in `problem`. */
export function splitFrontMatter(text: string): SplitPage {
  const whole: SplitPage = { meta: {}, body: text, headerLines: 0 };
  const header = findHeader(text);
  if (!header) return whole;
  const { language, source, end } = header;
  if (language !== 'yaml' && language !== 'toml')
    return { ...whole, problem: { message: 'Only YAML and TOML are read', line: 1 } };
  const startsWithKey = language === 'toml' ? STARTS_WITH_TOML_KEY : STARTS_WITH_KEY;
  if (source.trim() !== '' && !startsWithKey.test(source.slice(0, MAX_HEADER_BYTES))) return whole;
  if (Buffer.byteLength(source) > MAX_HEADER_BYTES) {
    return { ...whole, problem: { message: 'It is larger than the limit of 64 KB', line: 1, tooLarge: true } };
  }
  try {
    return { meta: toMeta(parseHeader(header)), body: text.slice(end), headerLines: source.split('\n').length + 1 };
  } catch (error) {
    const line = error instanceof YamlError ? error.line + 1 : 1;
    return { ...whole, problem: { message: (error as Error).message, line } };
  }
}

const replaceHeaderSource = (text: string, { start, source }: Header, edited: string): string =>
  text.slice(0, start) + edited + text.slice(start + source.length);

/** Returns a top-level key's entry with the source range of each node, or `undefined` if the key is absent. */
function findYamlPair(source: string, key: string): Pair<ParsedNode, ParsedNode | null> | undefined {
  const { contents } = parseDocument(source);
  const isWanted = (node: unknown): boolean => isScalar(node) && String(node.value).toLowerCase() === key;
  return isMap(contents) ? contents.items.find((item) => isWanted(item.key)) : undefined;
}

function withYamlKey(source: string, key: string, value: unknown): string {
  const entry = value === undefined ? '' : stringify({ [key]: value }, { lineWidth: 0 });
  const pair = findYamlPair(source, key);
  const from = pair?.key.range[0] ?? source.length;
  const to = pair ? source.indexOf('\n', (pair.value ?? pair.key).range[1] - 1) + 1 : source.length;
  return source.slice(0, from) + entry + source.slice(to);
}

/**
 * Returns the page with one key of its front matter set, or removed if `value` is `undefined`. No other character
 * changes. Throws a `Refusal` if the header is invalid.
 */
export function withMeta(text: string, key: string, value: unknown): string {
  const { headerLines, body, problem } = splitFrontMatter(text);
  if (problem) throw new Refusal('invalid', 'Mend the front matter first: {reason}.', { reason: problem.message });
  const header = headerLines > 0 ? findHeader(text) : undefined;
  if (!header) return value === undefined ? text : `---\n${withYamlKey('', key, value)}---\n${text}`;
  const edited = (header.language === 'toml' ? withTomlKey : withYamlKey)(header.source, key, value);
  return edited.trim() === '' ? body : replaceHeaderSource(text, header, edited);
}

function mapYamlStrings(source: string, key: string, change: (value: string) => string): string {
  const value = findYamlPair(source, key)?.value;
  return (isSeq(value) ? value.items : [value]).reduceRight((result: string, node) => {
    if (!isScalar(node) || !node.range) return result;
    const changed = change(String(node.value));
    if (changed === String(node.value)) return result;
    const inList = stringify([changed], { collectionStyle: 'flow', flowCollectionPadding: false, lineWidth: 0 });
    return result.slice(0, node.range[0]) + inList.slice(1, -2) + result.slice(node.range[1]);
  }, source);
}

/**
 * Returns the page with `change` applied in place to a key's value, or to each item of its list. Throws if the header
 * is invalid.
 */
export function mapMeta(text: string, key: string, change: (value: string) => string): string {
  const header = findHeader(text);
  if (!header) return text;
  const value = Object.entries(parseHeader(header)).find(([one]) => one.toLowerCase() === key)?.[1];
  const hasCommas = LIST_KEYS.has(key) && !Array.isArray(value);
  const changeEach = (old: string): string =>
    (hasCommas ? old.split(/( *, *)/) : [old]).map((part, at) => (at % 2 === 0 ? change(part) : part)).join('');
  const map = header.language === 'toml' ? mapTomlStrings : mapYamlStrings;
  return replaceHeaderSource(text, header, map(header.source, key, changeEach));
}
