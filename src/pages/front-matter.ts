/** Reads and edits a page's front matter. This is the only module that calls gray-matter, whose defaults are unsafe. */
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
const OPENING = /^(?:---[ \t]*(\w*)|\+\+\+)[ \t]*(?=\n)/;
const CLOSING = {
  '---': /^(?:---|\.\.\.)[ \t]*(?:\n|$(?![\s\S]))/m,
  '+++': /^\+\+\+[ \t]*(?:\n|$(?![\s\S]))/m,
};
/** gray-matter would run past a closing line that is `...`, or that follows another line terminator than `\n`. */
const MAY_HIDE_CLOSING = /\n\.\.\.|[\r\u2028\u2029]/;
/** gray-matter copies all that it is given and takes quadratic time on blank lines, so it gets only a page's start. */
const GRAY_MATTER_MAX_LENGTH = 256;
/** A header is parsed only after it has passed our checks, so gray-matter's own parsing step is switched off. */
const NO_PARSING = { yaml: (): object => ({}) };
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

interface HeaderRange {
  source: string;
  /** The offsets at which the source and the body start. */
  start: number;
  end: number;
}

interface Header extends HeaderRange {
  /** As named on the opening line, or `toml` between lines of `+++`. */
  language: string;
}

type Delimiter = keyof typeof CLOSING;

/** Splits off the usual header: a short one, closed by a line of just the delimiter. Otherwise returns `undefined`. */
function splitWithGrayMatter(text: string, openingLine: string, delimiter: Delimiter): HeaderRange | undefined {
  // With the whole opening line as its delimiter, gray-matter sees no language there, and so never runs `---js`.
  const { matter: block } = matter(text.slice(0, GRAY_MATTER_MAX_LENGTH), {
    delimiters: [openingLine, delimiter],
    engines: NO_PARSING,
  });
  // It also stops at a longer line such as `----`, and takes all the text if no line closes the header.
  const closing = `\n${delimiter}\n`;
  const blockEnd = openingLine.length + block.length;
  if (!text.startsWith(closing, blockEnd) || MAY_HIDE_CLOSING.test(block)) return undefined;
  return { source: `${block}\n`.slice(1), start: openingLine.length + 1, end: blockEnd + closing.length };
}

/** Splits off a header that is too long for gray-matter or that it gets wrong. Returns `undefined` if none closes. */
function splitIrregular(text: string, start: number, delimiter: Delimiter): HeaderRange | undefined {
  const closing = CLOSING[delimiter].exec(text.slice(start));
  if (!closing) return undefined;
  const source = text.slice(start, start + closing.index);
  return { source, start, end: start + source.length + closing[0].length };
}

function findHeader(text: string): Header | undefined {
  const [openingLine, name] = OPENING.exec(text) ?? [];
  if (!openingLine) return undefined;
  const delimiter = text.startsWith('+') ? '+++' : '---';
  const language = delimiter === '+++' ? 'toml' : (name || 'yaml').toLowerCase().replace(/^yml$/, 'yaml');
  const range =
    splitWithGrayMatter(text, openingLine, delimiter) ?? splitIrregular(text, openingLine.length + 1, delimiter);
  return range && Object.assign(range, { language });
}

function parseHeader({ language, source }: Header): Record<string, unknown> {
  if (source.trim() === '') return {};
  // Without the last newline, an error at the end is reported on the header's last line.
  const lines = source.slice(0, -1);
  if (language === 'toml') return parseToml(lines);
  const data = parseYaml(lines);
  if (!isMapping(data)) throw new YamlError('It must be lines of the form “key: value”');
  return data;
}

function countNewlines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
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
    return { meta: toMeta(parseHeader(header)), body: text.slice(end), headerLines: countNewlines(source) + 2 };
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
 * Returns the page with `change` applied in place to a key's value, or to each item of its list. The key must be in
 * the page's `meta`.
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
