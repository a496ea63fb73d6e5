import { readConfluence } from '../../src/markup/readers/confluence/index.js';
import { CONFLUENCE } from '../../src/markup/writers/confluence.js';
import { writerFor } from '../../src/markup/writers/markup-writer.js';
import { checkReader, checkWriter } from '../support/dialect.js';

checkReader('confluence', readConfluence);
checkWriter('confluence', writerFor(CONFLUENCE), {
  read: readConfluence,
  features:
    `strong emphasis delete underline superscript subscript inlineCode link wikiLink image plugin break label inWord
    heading thematicBreak code lang blockquote list nestedList table header`.split(/\s+/),
});
