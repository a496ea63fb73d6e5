/** Parses a plugin call's arguments, and merges them with the URL's query and the defaults into typed values. */
import { closest } from 'fastest-levenshtein';
import { percentDecode } from '../markup/urls.js';
import { foldName, globMatcher } from '../pages/names.js';
import { Refusal } from '../pages/refusal.js';
import type { Argument, Arguments, ArgumentValues } from './plugin.js';

export interface ParsedArgument {
  /** `name=value` is fixed, `name||=value` is a default that the URL may override, and `name` alone is bare. */
  binding: 'fixed' | 'default' | 'bare';
  value: string;
  /** Whether the value is another plugin's call, from `<!plugin-list ... !>`. */
  isList?: boolean;
}

export interface ArgumentSources {
  callArguments: Map<string, ParsedArgument>;
  queryParam(name: string): string | undefined;
  viewedPage(): string;
  /** Runs a `<!plugin-list !>` and returns the names of its pages. */
  listPageNames(call: string): Promise<string[]>;
}

const ARGUMENT =
  /\s*(\w+)(?:\s*(\|\|=|=)[ \t]*(?:_?"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'|<!plugin-list\s+([\s\S]*?)!>|(?!\w+(?:\|\|)?=)([^\s"']\S*)|(?<==)(\S+=\S*))?)?/y;
const MAX_PATTERNS = 200;

/** Returns a call's arguments by name. Throws a `Refusal` on a syntax error. */
export function parseArguments(source: string): Map<string, ParsedArgument> {
  const parsed = new Map<string, ParsedArgument>();
  const pattern = new RegExp(ARGUMENT);
  while (pattern.lastIndex < source.length) {
    const offset = pattern.lastIndex;
    const match = pattern.exec(source);
    if (!match)
      throw new Refusal('invalid', 'The arguments cannot be read from “{text}” on.', {
        text: source.slice(offset, offset + 40).trim(),
      });
    const [, name = '', operator, doubleQuoted, singleQuoted, listCall, unquoted, unquotedWithEquals] = match;
    const value =
      (doubleQuoted ?? singleQuoted)?.replace(/\\(["'\\])/g, '$1') ?? listCall ?? unquoted ?? unquotedWithEquals ?? '';
    parsed.set(name, {
      binding: operator === '=' ? 'fixed' : operator ? 'default' : 'bare',
      value,
      isList: listCall !== undefined,
    });
  }
  return parsed;
}

/** Returns the name with the least edit distance from a mistyped one, ignoring case. */
export function findNearestName(typed: string, names: string[]): string {
  const lowered = names.map((name) => name.toLowerCase());
  return names[lowered.indexOf(closest(typed.toLowerCase().slice(0, 100), lowered))] ?? '';
}

function createNameMatcher(patterns: string[], literal: boolean): (name: string) => boolean {
  const isGlob = (pattern: string): boolean => !literal && /[*?]/.test(pattern);
  const exact = new Set(patterns.filter((pattern) => !isGlob(pattern)).map(foldName));
  const globs = patterns.filter(isGlob).slice(0, MAX_PATTERNS).map(globMatcher);
  return (name) => exact.has(foldName(name)) || globs.some((matches) => matches(name));
}

function convertValue(name: string, { type, choices }: Argument, value: string): unknown {
  if (choices && !choices.includes(value)) {
    throw new Refusal('invalid', '“{name}” must be one of: {choices}.', { name, choices: choices.join(', ') });
  }
  if (type === 'pages')
    return value
      ? createNameMatcher(
          value.split(',').map((pattern) => pattern.trim()),
          false,
        )
      : undefined;
  if (type === 'number') {
    if (!Number.isFinite(Number(value)))
      throw new Refusal('invalid', '“{name}” must be a number, not “{value}”.', { name, value });
    return Number(value);
  }
  if (type !== 'boolean') return value;
  if (!/^(|0|1|true|false|yes|no|on|off)$/i.test(value)) {
    throw new Refusal('invalid', '“{name}” must be true or false, not “{value}”.', { name, value });
  }
  return /^(1|true|yes|on)$/i.test(value);
}

/**
 * Takes each value from the call, the URL, the call's default or the plugin's default, in that order. Also returns the
 * names of those that came from the URL. Throws a `Refusal` for an unknown, missing or invalid argument.
 */
export async function resolveArguments(
  declared: Arguments,
  sources: ArgumentSources,
): Promise<{ values: ArgumentValues<Arguments>; fromUrl: Set<string> }> {
  for (const name of sources.callArguments.keys()) {
    if (Object.hasOwn(declared, name)) continue;
    const known = Object.keys(declared);
    if (known.length === 0) throw new Refusal('invalid', 'It takes no arguments.');
    throw new Refusal('invalid', 'It has no argument “{name}”. Did you mean “{nearest}”?', {
      name,
      nearest: findNearestName(name, known),
    });
  }
  const values: Record<string, unknown> = {};
  const fromUrl = new Set<string>();
  for (const [name, argument] of Object.entries(declared)) {
    const inCall = sources.callArguments.get(name);
    const inQuery = inCall?.binding === 'fixed' ? undefined : sources.queryParam(name);
    if (inQuery !== undefined) fromUrl.add(name);
    if (inQuery === undefined && inCall?.isList) {
      const names = await sources.listPageNames(inCall.value);
      values[name] =
        argument.type === 'pages' ? createNameMatcher(names, true) : convertValue(name, argument, names.join(','));
      continue;
    }
    const raw = inQuery ?? (inCall?.binding === 'bare' ? undefined : inCall?.value) ?? String(argument.default ?? '');
    if (raw === '' && argument.required) throw new Refusal('invalid', 'It needs the argument “{name}”.', { name });
    // PhpWiki writes the page that is being viewed as `[pagename]`.
    const isViewedPage = argument.type === 'page' && (raw === '' || raw === '[pagename]');
    values[name] = convertValue(name, argument, isViewedPage ? sources.viewedPage() : raw);
  }
  return { values: values as ArgumentValues<Arguments>, fromUrl };
}

/** Parses `a=1&b=2` into pairs. Unlike in a query string, a plus sign is not a space. */
export const parseVariables = (source: string): [string, string][] =>
  source.split('&').flatMap((pair): [string, string][] => {
    const equals = pair.indexOf('=');
    return equals > 0 ? [[pair.slice(0, equals).trim(), percentDecode(pair.slice(equals + 1))]] : [];
  });
