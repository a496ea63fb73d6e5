import { tests } from 'commonmark-spec';
import { expect, test } from 'vitest';
import { readMarkdown } from '../../src/markup/readers/markdown/index.js';
import { writeHtml } from '../../src/markup/writers/html.js';

const withTabs = (text) => text.replaceAll('→', '\t');

test('all 652 examples of the CommonMark spec come out of the tree as the spec has them', () => {
  const failures = tests
    .map(({ number, markdown, html }) => ({
      number,
      expected: withTabs(html),
      actual: writeHtml(readMarkdown(withTabs(markdown), { extensions: false })),
    }))
    .filter(({ expected, actual }) => expected !== actual);
  expect(tests).toHaveLength(652);
  expect(failures).toEqual([]);
});
