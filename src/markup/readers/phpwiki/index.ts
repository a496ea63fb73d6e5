/** PhpWiki's three generations of markup. The front matter's `markup` selects one; the default is the current one. */
import type { Reader } from '../../format.js';
import { type BlockGrammar, readPage } from '../blocks.js';
import { CLASSIC, CURRENT } from './blocks.js';
import { OLD } from './old.js';
import { PhpWikiParseState } from './state.js';

const GENERATIONS = new Map<string, BlockGrammar>([
  ['classic', CLASSIC],
  ['2', CLASSIC],
  ['old', OLD],
  ['1', OLD],
]);

export const readPhpWiki: Reader = (source, { meta, interwiki = {} }) => {
  const grammar = GENERATIONS.get(String(meta?.markup).toLowerCase()) ?? CURRENT;
  return readPage(source, grammar, new PhpWikiParseState(source, grammar, interwiki));
};
