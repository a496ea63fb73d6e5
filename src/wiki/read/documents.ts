import type { Node } from '../../markup/tree.js';
import { type Document, readDocument } from '../../pages/document.js';
import { forEachYielding } from '../../runtime/pacing.js';
import type { Wiki } from '../wiki.js';

/** Up to this length, reading takes far less time than starting a thread does. */
const MAX_MAIN_THREAD_LENGTH = 100_000;

/** Reads a page's text by the wiki's settings. A long one is read on another thread, and taken over block by block. */
export async function documentOf(
  { workers, settings }: Wiki,
  text: string,
  format: string,
): Promise<Omit<Document, 'body'>> {
  if (text.length <= MAX_MAIN_THREAD_LENGTH) return readDocument(text, format, settings);
  const { blocks, tree, ...page } = await workers.run('readInBlocks', text.length, text, format, settings);
  await forEachYielding(blocks, (json) => tree.children.push(JSON.parse(json) as Node));
  return { ...page, tree };
}
