import { tests } from 'commonmark-spec';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readHtml } from '../../src/markup/readers/html/index.js';
import { readMarkdown } from '../../src/markup/readers/markdown/index.js';
import { rewrite } from '../../src/markup/walk.js';
import { writeHtml } from '../../src/markup/writers/html.js';
import { writeMarkdown } from '../../src/markup/writers/markdown/index.js';
import { checkWriter, fixtures } from '../support/dialect.js';
import { markSoup, treesWith } from '../support/trees.js';

const RUNS = { seed: 1, numRuns: Number(process.env.RUNS ?? 300) };
const FEATURES = `strong emphasis delete inlineCode inlineMath link wikiLink image plugin break
  heading thematicBreak code lang blockquote list nestedList table header align`.split(/\s+/);

/** A break in a paragraph that starts with a plugin call can only be a `<br>`. */
function readWithBreaks(source) {
  const tree = readMarkdown(source);
  rewrite(tree, (node) => (node.type === 'html' && node.value === '<br>' ? [{ type: 'break' }] : undefined));
  return tree;
}

const htmlAfterWriting = (tree, options) => writeHtml(readMarkdown(writeMarkdown(tree, {}).text, options));

checkWriter('markdown-writer', writeMarkdown, { read: readWithBreaks, features: FEATURES });

test.each(fixtures('markdown-writer').filter((one) => one['from html']))('markdown writes $title', (one) => {
  const { text, losses } = writeMarkdown(readHtml(one['from html']), {});
  expect([text.trimEnd(), losses.map(({ message }) => message).join('\n')]).toEqual([one.gives, one.losses ?? '']);
});

test('styles inside words, styled labels and the styles that Markdown lacks give the same HTML', () => {
  const features = 'strong emphasis delete underline superscript subscript inlineCode link wikiLink label inWord';
  const looksTheSame = (tree) =>
    void expect(htmlAfterWriting(tree), writeMarkdown(tree, {}).text).toBe(writeHtml(tree));
  fc.assert(fc.property(treesWith(features.split(' ')), looksTheSame), RUNS);
});

test('text made of marks stays text', () => {
  const staysText = (soup) => {
    const value = soup.replace(/\s*\n\s*/g, '\n').trim() || 'word';
    const tree = { type: 'root', children: [{ type: 'paragraph', children: [{ type: 'text', value }] }] };
    expect(htmlAfterWriting(tree)).toBe(writeHtml(tree));
  };
  fc.assert(fc.property(markSoup, staysText), RUNS);
});

test.each([true, false])('the examples of the CommonMark spec keep their HTML, with extensions: %s', (extensions) => {
  const changed = tests.filter(({ markdown }) => {
    const tree = readMarkdown(markdown.replaceAll('→', '\t'), { extensions });
    return htmlAfterWriting(tree, { extensions }) !== writeHtml(tree);
  });
  expect(changed.map(({ number }) => number)).toEqual([]);
});
