import { readTextile } from '../../src/markup/readers/textile/index.js';
import { writerFor } from '../../src/markup/writers/markup-writer.js';
import { REDMINE, TEXTILE } from '../../src/markup/writers/textile.js';
import { checkReader, checkWriter } from '../support/dialect.js';

checkReader('textile', readTextile);
checkWriter('textile', writerFor(TEXTILE), {
  read: readTextile,
  features:
    `strong emphasis delete underline superscript subscript inlineCode link wikiLink image plugin break label inWord
    heading thematicBreak code lang blockquote list nestedList table header align colSpan rowSpan definitionList`.split(
      /\s+/,
    ),
});
checkWriter('redmine', writerFor(REDMINE));
