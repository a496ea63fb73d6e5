import { readCreole } from '../../src/markup/readers/creole.js';
import { CREOLE } from '../../src/markup/writers/creole.js';
import { writerFor } from '../../src/markup/writers/markup-writer.js';
import { checkReader, checkWriter } from '../support/dialect.js';

checkReader('creole', readCreole);
checkWriter('creole', writerFor(CREOLE), {
  read: readCreole,
  features: `strong emphasis underline superscript subscript inlineCode link wikiLink image plugin break label inWord
    heading thematicBreak code list nestedList definitionList table header`.split(/\s+/),
});
