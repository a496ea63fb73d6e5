/** The syntax of plugin and template calls, which is the same in every markup that has them. */
import type { PluginCall, TemplateCall } from '../tree.js';

export interface Match<Result> {
  node: Result;
  /** The offset just after the match. */
  end: number;
}

// Each pattern stops at the next opener, so text full of unclosed calls is still parsed in linear time.
const SHORT_PLUGIN = /<<([A-Z]\w*)(\s(?:(?!<<|>>(?!>))[\s\S]){0,20000})?>>/y;
const LONG_PLUGIN = /<\?plugin(-form)?\s+(\w+)((?:(?!<\?|\?>)[\s\S]){0,20000})\?>/y;
const TEMPLATE = /\{\{((?:[^{}]|\{\{[^{}]*\}\}){1,20000})\}\}/y;

/** Runs a sticky pattern at one offset. */
export function matchAt(pattern: RegExp, source: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(source);
}

/** Matches `<<Name args>>` or `<?plugin Name args ?>` at `offset`. Returns `undefined` if neither starts there. */
export function matchPluginCall(source: string, offset: number): Match<PluginCall> | undefined {
  const short = matchAt(SHORT_PLUGIN, source, offset);
  const match = short ?? matchAt(LONG_PLUGIN, source, offset);
  if (!match) return undefined;
  const [name = '', args = ''] = match.slice(short ? 1 : 2);
  const node: PluginCall = { type: 'plugin', name, args: args.trim() };
  if (!short && match[1]) node.form = true;
  return { node, end: offset + match[0].length };
}

const quoteValue = (value: string): string => (/^[\w,]+$/.test(value) ? value : `"${value.replace(/["\\]/g, '\\$&')}"`);

/** Returns a plugin call with these arguments, quoted and escaped so that a value may contain any character. */
export function buildPluginCall(name: string, args: Record<string, string>): PluginCall {
  const pairs = Object.entries(args).map(([key, value]) => `${key}=${quoteValue(value)}`);
  return { type: 'plugin', name, args: pairs.join(' ') };
}

/**
 * Matches `{{Name|a=b}}` at `offset`, numbering unnamed arguments from 1. Returns `undefined` if no call starts there.
 */
export function matchTemplateCall(source: string, offset: number): Match<TemplateCall> | undefined {
  const match = matchAt(TEMPLATE, source, offset);
  if (!match?.[1]) return undefined;
  const [name = '', ...rawArgs] = splitArguments(match[1]);
  if (name === '' || name.includes('\n')) return undefined;
  let position = 0;
  const args = rawArgs.map((argument): [string, string] => {
    const named = /^([^=[{]+)=/.exec(argument);
    return named?.[1] ? [named[1].trim(), argument.slice(named[0].length).trim()] : [String(++position), argument];
  });
  return { node: { type: 'template', name, args, source: match[0] }, end: offset + match[0].length };
}

/** Splits at the pipes that are outside links and nested calls. */
function splitArguments(inside: string): string[] {
  const parts: string[] = [];
  let start = 0;
  for (const match of inside.matchAll(/\[\[[^[\]]*\]\]|\{\{[^{}]*\}\}|\|/g)) {
    if (match[0] !== '|') continue;
    parts.push(inside.slice(start, match.index).trim());
    start = match.index + 1;
  }
  return [...parts, inside.slice(start).trim()];
}
