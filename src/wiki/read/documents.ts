import type { Node } from '../../markup/tree.js';
import { type Document, parsingCost, readDocument } from '../../pages/document.js';
import { forEachYielding } from '../../runtime/pacing.js';
import type { Wiki } from '../wiki.js';

/** Up to this length, parsing takes far less time than starting a worker thread does. */
const MAX_MAIN_THREAD_LENGTH = 100_000;

/**
 * Parses a page's text with the wiki's settings. A long or slow one is parsed on a worker thread, and deserialised block by
 * block so as not to stall the event loop.
 */
export async function readPageDocument(
  { workers, settings }: Wiki,
  text: string,
  format: string,
): Promise<Omit<Document, 'body'>> {
  const cost = parsingCost(text.length, format);
  if (cost <= MAX_MAIN_THREAD_LENGTH) return readDocument(text, format, settings);
  const { blocks, tree, ...page } = await workers.run('readSerializedDocument', cost, text, format, settings);
  await forEachYielding(blocks, (json) => tree.children.push(JSON.parse(json) as Node));
  return { ...page, tree };
}
