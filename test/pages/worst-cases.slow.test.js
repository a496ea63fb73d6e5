/** Inputs on which a naive diff or scan takes quadratic time. A deadline catches a hang. */
import { expect, test } from 'vitest';
import { parseQuery } from '../../src/indexes/search/query.js';
import { snippetOf } from '../../src/indexes/search/snippet.js';
import { traceLines } from '../../src/pages/blame.js';
import { diffTexts } from '../../src/pages/diff.js';
import { mergeText } from '../../src/pages/merge.js';
import { decodeText, encodeLikeOriginal } from '../../src/pages/text.js';
import { withDeadline } from '../support/dialect.js';

const COUNT = 40_000;
const text = (line, end = '\n') => Array.from({ length: COUNT }, (_, at) => `${line(at)}${end}`).join('');

const PAIRS = {
  'no line in common': [text((at) => `a${at}`), text((at) => `b${at}`)],
  'the lines reversed': [text(String), text((at) => COUNT - at)],
  'every other line changed': [text(String), text((at) => (at % 2 ? at : `${at}!`))],
  'two lines repeated in another rhythm': [text((at) => at % 2), text((at) => Number(at % 3 === 0))],
  'many stretches that are each too different': [text(String), text((at) => (at % 500 ? `b${at}` : at))],
  'one line repeated between two changes': ['a', 'b'].map((side) => `${side}\n${text(() => 'x')}${side}\n`),
  'one line of many words': [text((at) => at % 7, ' '), text((at) => at % 5, ' ')],
};

test.each(Object.entries(PAIRS))('diff, merge, blame and keeping line ends cope with %s', (_name, [before, after]) => {
  const [diff, merge, origins, bytes] = withDeadline(
    () => [
      diffTexts(before, after),
      mergeText(`top\n${before}`, `top\n${after}`, `TOP\n${before}`),
      traceLines([], ['', before, after], -1),
      encodeLikeOriginal(Buffer.from(before.replaceAll('\n', '\r\n')), after),
    ],
    60,
  );
  expect([diff.added > 0, diff.added - diff.removed, origins.length]).toEqual([true, 0, after.match(/.+/g).length]);
  expect(merge.text === `TOP\n${after}` && decodeText(bytes) === after).toBe(true);
});

test.each([
  ['inside other words', text(() => 'haystackneedle')],
  ['only in addresses', text(() => '[x](https://example.org/needle)')],
  ['in one long line', text(() => 'xneedle', '')],
])('a snippet falls back on the opening when its word occurs %s', (_name, body) => {
  const snippet = withDeadline(() => snippetOf(body, 'markdown', parseQuery('needle')));
  expect([snippet.highlights, /^(hay|x)/.test(snippet.text)]).toEqual([[], true]);
});
