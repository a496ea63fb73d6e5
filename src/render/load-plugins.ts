import { hash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { addMarkupsFrom } from '../pages/plugin-markups.js';
import { Refusal } from '../pages/refusal.js';
import type { Plugin } from './plugin.js';

const pluginSchema = z.object({
  name: z.string().regex(/^[A-Z]\w*$/, 'A name is one word that starts with a capital'),
  description: z.string(),
  args: z.record(
    z.string(),
    z.object({ type: z.enum(['text', 'number', 'boolean', 'page', 'pages']), description: z.string() }),
  ),
  run: z.function(),
});

async function loadFile(file: string): Promise<Plugin[]> {
  const url = pathToFileURL(resolve(file)).href;
  const exported = (await import(url)) as { default?: unknown; markups?: unknown };
  const plugins = exported.default === undefined && exported.markups ? [] : [exported.default].flat();
  for (const plugin of plugins) {
    const [issue] = pluginSchema.safeParse(plugin).error?.issues ?? [];
    if (issue) throw new Error(`${issue.path.join('.') || 'its default export'}: ${issue.message}.`);
  }
  await addMarkupsFrom({ url, fingerprint: hash('sha1', await readFile(file)) });
  return plugins as Plugin[];
}

/**
 * Loads plugin files, and returns the plugins that they export by default. The `markups` that they export are added to
 * this process, so call this before opening a wiki. Throws a `Refusal` that names the file if one is invalid.
 */
export async function loadPlugins(files: string[] = []): Promise<Plugin[]> {
  const plugins: Plugin[] = [];
  for (const file of files) {
    const loaded = await loadFile(file).catch(({ message: reason }: Error) => {
      throw new Refusal('invalid', 'The plugin {file} cannot be loaded: {reason}', { file, reason });
    });
    plugins.push(...loaded);
  }
  return plugins;
}
