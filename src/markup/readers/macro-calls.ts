/** The plugin calls that other wikis' macros are converted to. */
import type { PluginCall } from '../tree.js';
import { buildPluginCall } from './calls.js';

/** Returns a plugin call, omitting the arguments that are empty or `undefined`. */
export const macroCall = (name: string, args: Record<string, string | undefined> = {}): PluginCall =>
  buildPluginCall(
    name,
    Object.fromEntries(Object.entries(args).flatMap(([key, value]) => (value ? [[key, value]] : []))),
  );

/** Returns a call for a table of contents down to heading level `maxLevel`, or of all levels if that is not 1 to 6. */
export const tocCall = (maxLevel = ''): PluginCall =>
  macroCall('CreateToc', {
    headers: /^[1-6]$/.test(maxLevel) ? [...'123456'.slice(0, Number(maxLevel))].join(',') : '',
  });

export const includeCall = (page: string): PluginCall => macroCall('IncludePage', { page, quiet: '1' });
