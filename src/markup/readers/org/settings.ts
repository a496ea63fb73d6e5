/** The keywords that apply to the whole page, wherever they stand in it. */
import type { Line } from './lines.js';

export interface Settings {
  /** The values of each keyword, by its name in lower case. */
  keywords: Map<string, string[]>;
  /** The items of `#+OPTIONS`. */
  options: Map<string, string>;
  macros: Map<string, string>;
  linkAbbreviations: Map<string, string>;
  todoKeywords: Set<string>;
  excludedTags: Set<string>;
  /** Whether `a_b` and `a^b` are subscripts and superscripts. `{}` asks for braces. */
  scripts: boolean | '{}';
}

export const KEYWORD = /^[ \t]*#\+([^\s:[]+)(?:\[[^\]]*\])?:(.*)/;
/** For values that are copied into every link that uses them. */
export const MAX_URL_PREFIX = 2000;

/** Splits at spaces, except between double quotes, which are removed. */
export const splitWords = (value: string): string[] =>
  [...value.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word);

export const splitTags = (value: string): string[] => value.split(/[\s:,]+/).filter(Boolean);

/** Parses `:key value :other value`, as in `#+ATTR_HTML` and the header of a block. Keys are in lower case. */
export function parseArguments(value: string): Map<string, string> {
  const parts = value.split(/(?:^|\s):([\w-]+)(?!\S)/);
  const args = new Map<string, string>();
  for (let at = 1; at < parts.length; at += 2)
    args.set(parts[at]?.toLowerCase() ?? '', (parts[at + 1] ?? '').trim().replace(/^"(.*)"$/, '$1'));
  return args;
}

/** Returns all values of these keywords, joined by spaces. */
export const keywordValue = (keywords: Settings['keywords'], ...names: string[]): string =>
  names.flatMap((name) => keywords.get(name) ?? []).join(' ');

/** Whether `#+OPTIONS` leaves an item on. */
export const isEnabled = ({ options }: Settings, name: string): boolean => options.get(name) !== 'nil';

function splitAt(separator: RegExp, value: string): [name: string, rest: string] {
  const at = value.search(separator);
  return at < 0 ? [value.toLowerCase(), ''] : [value.slice(0, at).toLowerCase(), value.slice(at + 1).trim()];
}

export function readSettings(lines: Line[]): Settings {
  const keywords = new Map<string, string[]>();
  for (const { text, isVerbatim } of lines) {
    const [, name, value = ''] = (!isVerbatim && KEYWORD.exec(text)) || [];
    if (!name) continue;
    const values = keywords.get(name.toLowerCase()) ?? [];
    values.push(value.trim());
    keywords.set(name.toLowerCase(), values);
  }
  const definitions = (name: string): [string, string][] => (keywords.get(name) ?? []).map((one) => splitAt(/\s/, one));
  const options = new Map(splitWords(keywordValue(keywords, 'options')).map((item) => splitAt(/:/, item)));
  const todoKeywords = splitWords(keywordValue(keywords, 'todo', 'seq_todo', 'typ_todo'));
  const scripts = options.get('^');
  return {
    keywords,
    options,
    macros: new Map(definitions('macro')),
    linkAbbreviations: new Map(definitions('link').filter(([, url]) => url.length <= MAX_URL_PREFIX)),
    todoKeywords: new Set(['TODO', 'DONE', ...todoKeywords.map((word) => word.replace(/\(.*|^\|$/, ''))]),
    excludedTags: new Set(['noexport', ...splitTags(keywordValue(keywords, 'exclude_tags'))]),
    // Emacs needs no braces by default, which turns every snake_case name into a subscript.
    scripts: scripts === 't' || (scripts !== 'nil' && '{}'),
  };
}
