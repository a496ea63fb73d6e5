import { expect, test } from 'vitest';
import { readOrg } from '../../src/markup/readers/org/index.js';
import { writeHtml } from '../../src/markup/writers/html.js';
import { withDeadline } from '../support/dialect.js';
import { worstCases } from '../support/trees.js';

const MARKS = [
  '* ',
  '#+begin_src',
  ':A:',
  '{{{a(',
  '{{{n}}}',
  '[fn::',
  '[fn:1]',
  '[[a][',
  '[[\\',
  '<<<a>>>',
  '[cite:@a',
];

// Dozens of these use up uniorg's whole time limit, so they get a short one.
test('org reads its worst cases without hanging', () => {
  for (const [unit, source] of worstCases(Number(process.env.WORST_CASE_SIZE ?? 20_000), MARKS))
    expect(() => withDeadline(() => writeHtml(readOrg(source, {}, 50)), 4), JSON.stringify(unit)).not.toThrow();
});
