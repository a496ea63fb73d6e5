/** From the text of a call and the URL's query to a plugin's typed arguments. */
import { closest } from 'fastest-levenshtein';
import { percentDecode } from '../markup/urls.js';
import { foldName, globMatcher } from '../pages/names.js';
import { Refusal } from '../pages/refusal.js';
import type { Argument, Arguments, Values } from './plugin.js';

export interface WrittenArgument {
  /** `name=value` is fixed, `name||=value` a default, and a bare `name` neither. */
  binding: 'fixed' | 'default' | 'open';
  value: string;
  /** Whether the value is another plugin's call, from `<!plugin-list ... !>`. */
  isList?: boolean;
}

export interface Sources {
  written: Map<string, WrittenArgument>;
  fromUrl(name: string): string | undefined;
  subject(): string;
  /** Runs a `<!plugin-list !>` and gives the names of its pages. */
  listed(call: string): Promise<string[]>;
}

const ARGUMENT =
  /\s*(\w+)(?:\s*(\|\|=|=)[ \t]*(?:_?"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'|<!plugin-list\s+([\s\S]*?)!>|(?!\w+(?:\|\|)?=)([^\s"']\S*)|(?<==)(\S+=\S*))?)?/y;
const MAX_PATTERNS = 200;

export function parseArguments(source: string): Map<string, WrittenArgument> {
  const written = new Map<string, WrittenArgument>();
  const pattern = new RegExp(ARGUMENT);
  while (pattern.lastIndex < source.length) {
    const at = pattern.lastIndex;
    const match = pattern.exec(source);
    if (!match)
      throw new Refusal('invalid', 'The arguments cannot be read from “{text}” on.', {
        text: source.slice(at, at + 40).trim(),
      });
    const [, name = '', sign, double, single, call, bare, withSign] = match;
    const value = (double ?? single)?.replace(/\\(["'\\])/g, '$1') ?? call ?? bare ?? withSign ?? '';
    written.set(name, {
      binding: sign === '=' ? 'fixed' : sign ? 'default' : 'open',
      value,
      isList: call !== undefined,
    });
  }
  return written;
}

/** The valid name that a mistyped one most likely stands for. */
export function nearestName(typed: string, names: string[]): string {
  const lowered = names.map((name) => name.toLowerCase());
  return names[lowered.indexOf(closest(typed.toLowerCase().slice(0, 100), lowered))] ?? '';
}

function namesMatcher(patterns: string[], literal: boolean): (name: string) => boolean {
  const isGlob = (pattern: string): boolean => !literal && /[*?]/.test(pattern);
  const exact = new Set(patterns.filter((pattern) => !isGlob(pattern)).map(foldName));
  const globs = patterns.filter(isGlob).slice(0, MAX_PATTERNS).map(globMatcher);
  return (name) => exact.has(foldName(name)) || globs.some((matches) => matches(name));
}

function convert(name: string, { type, choices }: Argument, value: string): unknown {
  if (choices && !choices.includes(value)) {
    throw new Refusal('invalid', '“{name}” must be one of: {choices}.', { name, choices: choices.join(', ') });
  }
  if (type === 'pages')
    return value
      ? namesMatcher(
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

/** Each value comes from the call, the URL, the call's default or the plugin's default, in that order. */
export async function resolveArguments(
  declared: Arguments,
  sources: Sources,
): Promise<{ values: Values<Arguments>; fromUrl: Set<string> }> {
  for (const name of sources.written.keys()) {
    if (Object.hasOwn(declared, name)) continue;
    const known = Object.keys(declared);
    if (known.length === 0) throw new Refusal('invalid', 'It takes no arguments.');
    throw new Refusal('invalid', 'It has no argument “{name}”. Did you mean “{nearest}”?', {
      name,
      nearest: nearestName(name, known),
    });
  }
  const values: Record<string, unknown> = {};
  const fromUrl = new Set<string>();
  for (const [name, argument] of Object.entries(declared)) {
    const written = sources.written.get(name);
    const asked = written?.binding === 'fixed' ? undefined : sources.fromUrl(name);
    if (asked !== undefined) fromUrl.add(name);
    if (asked === undefined && written?.isList) {
      const names = await sources.listed(written.value);
      values[name] = argument.type === 'pages' ? namesMatcher(names, true) : convert(name, argument, names.join(','));
      continue;
    }
    const given = asked ?? (written?.binding === 'open' ? undefined : written?.value) ?? String(argument.default ?? '');
    if (given === '' && argument.required) throw new Refusal('invalid', 'It needs the argument “{name}”.', { name });
    // PhpWiki writes the page that is being viewed as `[pagename]`.
    const isSubject = argument.type === 'page' && (given === '' || given === '[pagename]');
    values[name] = convert(name, argument, isSubject ? sources.subject() : given);
  }
  return { values: values as Values<Arguments>, fromUrl };
}

/** Reads `a=1&b=2`. A plus sign stays one. */
export const parseVariables = (source: string): [string, string][] =>
  source.split('&').flatMap((pair): [string, string][] => {
    const at = pair.indexOf('=');
    return at > 0 ? [[pair.slice(0, at).trim(), percentDecode(pair.slice(at + 1))]] : [];
  });
