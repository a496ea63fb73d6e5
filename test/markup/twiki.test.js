import { readTwiki } from '../../src/markup/readers/twiki/index.js';
import { writerFor } from '../../src/markup/writers/markup-writer.js';
import { TWIKI } from '../../src/markup/writers/twiki.js';
import { checkReader, checkWriter } from '../support/dialect.js';

checkReader('twiki', readTwiki);
checkWriter('twiki', writerFor(TWIKI), {
  read: readTwiki,
  features:
    `strong emphasis delete underline superscript subscript inlineCode link wikiLink image plugin break label inWord
    heading thematicBreak code lang blockquote list nestedList table header align colSpan rowSpan definitionList`.split(
      /\s+/,
    ),
});
