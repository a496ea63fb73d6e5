/** What the macros of other wikis become. */
import type { PluginCall } from '../tree.js';

const quoted = (value: string): string => (/^[\w,]+$/.test(value) ? value : `"${value.replace(/["\\]/g, '\\$&')}"`);

/** A call with those of the arguments that have a value. */
export function callOf(name: string, args: Record<string, string | undefined> = {}): PluginCall {
  const written = Object.entries(args).flatMap(([key, value]) => (value ? `${key}=${quoted(value)}` : []));
  return { type: 'plugin', name, args: written.join(' ') };
}

/** A table of contents down to a level of headings, or of them all. */
export const contentsCall = (deepest = ''): PluginCall =>
  callOf('CreateToc', { headers: /^[1-6]$/.test(deepest) ? [...'123456'.slice(0, Number(deepest))].join(',') : '' });

export const includeCall = (page: string): PluginCall => callOf('IncludePage', { page, quiet: '1' });
