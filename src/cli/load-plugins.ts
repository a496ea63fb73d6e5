import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { Refusal } from '../pages/refusal.js';
import type { Plugin } from '../render/plugin.js';

const declaration = z.object({
  name: z.string().regex(/^[A-Z]\w*$/, 'A name is one word that starts with a capital'),
  description: z.string(),
  args: z.record(
    z.string(),
    z.object({ type: z.enum(['text', 'number', 'boolean', 'page', 'pages']), description: z.string() }),
  ),
  run: z.function(),
});

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** Loads the operator's plugin files. Each exports one plugin, or a list of them, as its default. */
export async function loadPlugins(files: string[] = []): Promise<Plugin[]> {
  const plugins: Plugin[] = [];
  for (const file of files) {
    const refuse = (reason: string): Refusal =>
      new Refusal('invalid', 'The plugin {file} cannot be loaded: {reason}', { file, reason });
    const loaded = (await import(pathToFileURL(resolve(file)).href).catch((error: Error) =>
      Promise.reject(refuse(error.message)),
    )) as { default?: unknown };
    for (const plugin of [loaded.default].flat()) {
      const [issue] = declaration.safeParse(plugin).error?.issues ?? [];
      if (issue) throw refuse(`${issue.path.join('.') || 'its default export'}: ${issue.message}.`);
      plugins.push(plugin as Plugin);
    }
  }
  return plugins;
}
