/** What the macros of other wikis become. */
import type { PluginCall } from '../tree.js';
import { callWith } from './calls.js';

/** A call with those of the arguments that have a value. */
export const macroCall = (name: string, args: Record<string, string | undefined> = {}): PluginCall =>
  callWith(name, Object.fromEntries(Object.entries(args).flatMap(([key, value]) => (value ? [[key, value]] : []))));

/** A table of contents down to a level of headings, or of them all. */
export const tocCall = (maxLevel = ''): PluginCall =>
  macroCall('CreateToc', {
    headers: /^[1-6]$/.test(maxLevel) ? [...'123456'.slice(0, Number(maxLevel))].join(',') : '',
  });

export const includeCall = (page: string): PluginCall => macroCall('IncludePage', { page, quiet: '1' });
