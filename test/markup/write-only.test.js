import { expect, test } from 'vitest';
import { WRITE_ONLY_DIALECTS } from '../../src/markup/writers/dialects/index.js';
import { writerFor } from '../../src/markup/writers/markup-writer.js';
import { checkWriter } from '../support/dialect.js';

const { slipslap, ...dialects } = WRITE_ONLY_DIALECTS;

for (const [name, dialect] of Object.entries(dialects)) checkWriter(name, writerFor(dialect));

test('slipslap is another name for SnipSnap', () => {
  expect(slipslap).toBe(dialects.snipsnap);
});

const node = (type, children, more) => ({
  type,
  children: children.map((child) => (typeof child === 'string' ? { type: 'text', value: child } : child)),
  ...more,
});
const written = (name, block) => writerFor(dialects[name])(node('root', [block]), {}).text.trimEnd();

// Markdown, in which the fixtures are written, has neither spanning cells nor definition lists.
test.each([
  ['moinmoin', '||<-2> a ||<|2> b ||\n|| c || d ||'],
  ['pmwiki', '|| border=1\n||a ||||b ||\n||c ||d || ||'],
  ['usemod', '|||| a || b ||\n|| c || d ||  ||'],
  ['oddmuse', '||||a ||b ||\n||c ||d || ||'],
  ['tikiwiki', '||a| |b\nc|d| ||'],
  ['wikkawiki', '||(x:2) a ||(y:2) b ||\n|| c || d ||'],
])('%s keeps the cells around a spanning one in their columns', (name, expected) => {
  const top = node('tableRow', [node('tableCell', ['a'], { colSpan: 2 }), node('tableCell', ['b'], { rowSpan: 2 })]);
  const bottom = node('tableRow', [node('tableCell', ['c']), node('tableCell', ['d'])]);
  expect(written(name, node('table', [top, bottom]))).toBe(expected);
});

test.each([
  ['moinmoin', ' a:b:: one\n :: two'],
  ['pmwiki', ':a[=:=]b: one\n:: two'],
  ['tikiwiki', ';a~np~:~/np~b:one\n;:two'],
  ['usemod', '; a<nowiki>:</nowiki>b : one\n;  : two'],
])('%s puts a term on the line of its first description', (name, expected) => {
  const descriptions = ['one', 'two'].map((word) => node('definitionDescription', [node('paragraph', [word])]));
  expect(written(name, node('definitionList', [node('definitionTerm', ['a:b']), ...descriptions]))).toBe(expected);
});

test.each(Object.keys(dialects))('%s leaves ordinary prose as it is', (name) => {
  const prose = 'Note: it\'s a well-known "fact" (see 3/4, or 50% of A & B) that 2 * 3 = 6 - really!';
  expect(written(name, node('paragraph', [prose]))).toBe(prose);
});
