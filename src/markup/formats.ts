import { readMarkdown } from './readers/markdown/index.js';
import type { Root } from './tree.js';

/** A reader takes text with `\n` line ends. It never throws: what it does not understand stays text. */
export type Reader = (source: string) => Root;

const READERS: Partial<Record<string, Reader>> = {
  markdown: (source) => readMarkdown(source),
};

export const canRead = (format: string): boolean => Object.hasOwn(READERS, format);

/** Reads text into the tree. A format that has no reader is kept as preformatted text. */
export function read(source: string, format: string): Root {
  const reader = canRead(format) ? READERS[format] : undefined;
  return reader?.(source) ?? { type: 'root', children: [{ type: 'code', value: source, line: 1 }] };
}
