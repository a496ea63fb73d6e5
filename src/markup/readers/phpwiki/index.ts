/** PhpWiki's three generations of markup. The front matter's `markup` chooses one; without it, today's is read. */
import type { Reader } from '../../format.js';
import { type BlockGrammar, readPage } from '../blocks.js';
import { CLASSIC, TODAY } from './blocks.js';
import { OLD } from './old.js';
import { PhpWikiReading } from './reading.js';

const GENERATIONS = new Map<string, BlockGrammar>([
  ['classic', CLASSIC],
  ['2', CLASSIC],
  ['old', OLD],
  ['1', OLD],
]);

export const readPhpWiki: Reader = (source, { meta, interwiki = {} }) => {
  const grammar = GENERATIONS.get(String(meta?.markup).toLowerCase()) ?? TODAY;
  return readPage(source, grammar, new PhpWikiReading(source, grammar, interwiki));
};
