/** The markups that plugin files add. They hold for the whole process, since a file's extension decides what is a page. */
import { z } from 'zod';
import type { Written } from '../markup/format.js';
import { FORMATS } from '../markup/formats.js';
import type { Root } from '../markup/tree.js';
import { resolveFormatName } from './conversion.js';
import { addPageExtension } from './paths.js';

/** A markup, as a plugin file lists it in its export `markups`. */
export interface Markup {
  /** In lower case, such as `gemtext`. */
  name: string;
  /** The extensions of its files, without the dot. New files get the first. */
  extensions: string[];
  /** Gets a page's text, with `\n` line ends and without its front matter. It must depend on nothing else. */
  read(source: string): Root;
  /** Without it, pages can be converted from the markup but not to it. */
  write?(tree: Root): Written;
}

export interface MarkupModule {
  url: string;
  /** A hash of the file. When it changes, every page is indexed again. */
  fingerprint: string;
}

const word = z.string().regex(/^[a-z][a-z\d]*$/, 'Expected a word in lower case');
const markupsSchema = z.array(
  z.object({ name: word, extensions: z.array(word).min(1), read: z.function(), write: z.function().optional() }),
);

const modules: MarkupModule[] = [];
const names: string[] = [];

export const markupModules = (): readonly MarkupModule[] => modules;
export const addedMarkupNames = (): readonly string[] => names;

/** A reader that fails must not make its page unreadable, so the page then shows its source, with a warning. */
function readOrShowSource(markup: Markup, source: string): Root {
  try {
    const tree = markup.read(source);
    if (tree?.type !== 'root' || !Array.isArray(tree.children)) throw new Error('It did not return a root node');
    return tree;
  } catch (error) {
    const message = `The reader of ${markup.name} failed: ${error instanceof Error ? error.message : error}`;
    return { type: 'root', children: [{ type: 'code', value: source }], warnings: [{ line: 1, message }] };
  }
}

/** Imports a plugin file and adds its markups, if it has any. Throws, and adds none, if one is invalid or its name is taken. */
export async function addMarkupsFrom(module: MarkupModule): Promise<void> {
  const { markups } = (await import(module.url)) as { markups?: Markup[] };
  if (markups === undefined || modules.some(({ url }) => url === module.url)) return;
  const [issue] = markupsSchema.safeParse(markups).error?.issues ?? [];
  if (issue) throw new Error(`${['markups', ...issue.path].join('.')}: ${issue.message}.`);
  const words = markups.flatMap(({ name, extensions }) => [...new Set([name, ...extensions])]);
  const taken = words.find((one, at) => resolveFormatName(one) || words.indexOf(one) !== at);
  if (taken) throw new Error(`“${taken}” is the name or extension of another markup.`);

  modules.push(module);
  for (const markup of markups) {
    const { name, extensions } = markup;
    FORMATS[name] = {
      extensions,
      read: (source) => readOrShowSource(markup, source),
      write: markup.write?.bind(markup),
    };
    for (const extension of extensions) addPageExtension(extension, name);
    names.push(name);
  }
}
