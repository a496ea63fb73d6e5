/** What the options of several commands share. */
import type { Command } from 'commander';
import type { Plugin } from '../render/plugin.js';

export interface PluginOption {
  plugin?: string[];
}

/** The parser of an option that may be repeated. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const withPluginOption = (command: Command): Command =>
  command.option('--plugin <file>', 'load a plugin; may be repeated', collect);

/** Call this before reading any page, since a plugin file may add a markup. */
export async function pluginsOf({ plugin }: PluginOption): Promise<Plugin[]> {
  return plugin ? (await import('../render/load-plugins.js')).loadPlugins(plugin) : [];
}
