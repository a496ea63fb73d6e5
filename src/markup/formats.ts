import type { Format, ReadOptions } from './format.js';
import { readCreole } from './readers/creole.js';
import { readMarkdown } from './readers/markdown/index.js';
import type { Root } from './tree.js';
import { CREOLE } from './writers/creole.js';
import { writerFor } from './writers/markup-writer.js';

/** Every markup, by its name. */
export const FORMATS: Record<string, Format> = {
  markdown: { extensions: ['md', 'markdown'], read: (source) => readMarkdown(source) },
  creole: { extensions: ['creole'], read: readCreole, write: writerFor(CREOLE) },
};

export const formatCalled = (name: string): Format | undefined =>
  Object.hasOwn(FORMATS, name) ? FORMATS[name] : undefined;

export const canRead = (format: string): boolean => formatCalled(format)?.read !== undefined;

/** Reads text into the tree. A format that has no reader is kept as preformatted text. */
export function read(source: string, format: string, options: ReadOptions = {}): Root {
  return (
    formatCalled(format)?.read?.(source, options) ?? {
      type: 'root',
      children: [{ type: 'code', value: source, line: 1 }],
    }
  );
}
