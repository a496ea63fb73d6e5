/** `Plugin` and `PluginWiki` refer to each other, so they are declared together. */
export type { PluginWiki } from './plugin.js';
