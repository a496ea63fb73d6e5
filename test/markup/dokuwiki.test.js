import { expect, test } from 'vitest';
import { readDokuWiki } from '../../src/markup/readers/dokuwiki/index.js';
import { formatDokuWikiId, toPageName } from '../../src/markup/readers/dokuwiki/names.js';
import { DOKUWIKI } from '../../src/markup/writers/dokuwiki.js';
import { writerFor } from '../../src/markup/writers/markup-writer.js';
import { checkReader, checkWriter } from '../support/dialect.js';

const write = writerFor(DOKUWIKI);

checkReader('dokuwiki', readDokuWiki);
checkWriter('dokuwiki', write, {
  read: readDokuWiki,
  features: `strong emphasis delete underline superscript subscript inlineCode link wikiLink image plugin break inWord
    heading thematicBreak code lang blockquote list nestedList table header align colSpan rowSpan`.split(/\s+/),
});

test.each([
  ['nile', './nile'],
  [':nile', 'nile'],
  ['rivers:nile', 'rivers/nile'],
  [':rivers:nile', 'rivers/nile'],
  ['rivers:', 'rivers/start'],
  ['.:delta:map', './delta/map'],
  ['.delta:map', './delta/map'],
  ['..:lakes', '../lakes'],
  ['..:..:lakes', '../../lakes'],
  ['~delta', '/delta'],
])('the DokuWiki id %s is the name %s, which can be spelt again', (id, name) => {
  expect([toPageName(id), toPageName(formatDokuWikiId(name))]).toEqual([name, name]);
});

test('tags, sized pictures and links to files are written as they were read', () => {
  const source = '{{ maps:nile.png?200x100 |The Nile}} {{docs:flood.pdf|Report}}\n\n{{tag>river "north africa"}}\n';
  expect(write(readDokuWiki(source, {}), {})).toEqual({ text: source, losses: [] });
});
