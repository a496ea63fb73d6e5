/** Options and option parsers that several commands share. */
import type { Command } from 'commander';
import type { Plugin } from '../render/plugin.js';

export interface PluginOption {
  plugin?: string[];
}

/** Accumulates the values of a repeatable option. */
export const collect = (value: string, previous: string[] = []): string[] => [...previous, value];

export const withPluginOption = (command: Command): Command =>
  command.option('--plugin <file>', 'load a plugin; may be repeated', collect);

/** Loads the `--plugin` files. Call this before reading any page, since a plugin file may add a markup. */
export async function loadPluginOption({ plugin }: PluginOption): Promise<Plugin[]> {
  return plugin ? (await import('../render/load-plugins.js')).loadPlugins(plugin) : [];
}
