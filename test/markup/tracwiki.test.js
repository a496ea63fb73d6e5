import { readTracWiki } from '../../src/markup/readers/tracwiki/index.js';
import { writerFor } from '../../src/markup/writers/markup-writer.js';
import { TRACWIKI } from '../../src/markup/writers/tracwiki.js';
import { checkReader, checkWriter } from '../support/dialect.js';

checkReader('tracwiki', readTracWiki, {
  options: { interwiki: { ticket: 'https://bugs.example/%s' } },
});
checkWriter('tracwiki', writerFor(TRACWIKI), {
  read: readTracWiki,
  features: `strong emphasis delete underline superscript subscript inlineCode link wikiLink image plugin break inWord
    heading thematicBreak code lang blockquote list nestedList definitionList table header align colSpan
    rowSpan`.split(/\s+/),
});
