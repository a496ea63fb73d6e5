import { expect, test } from 'vitest';
import { mapMeta, splitFrontMatter, withMeta } from '../../src/pages/front-matter.js';

const HEADER = `# From Hugo
title = 'The Nile' # long
date = 2024-02-02T04:14:54-08:00
parents = [
  "Rivers", # not "Rivers" again
  'Africa',
]
notes = """
locked = true
[not a table]
"""

[params]
locked = "only a parameter"
`;
const PAGE = `+++\n${HEADER}+++\nBody\n`;

test('TOML between lines of +++ is front matter', () => {
  expect(splitFrontMatter(PAGE)).toMatchObject({
    meta: { title: 'The Nile', parents: ['Rivers', 'Africa'], date: expect.stringMatching(/^2024-02-02T04:14/) },
    body: 'Body\n',
    headerLines: 16,
  });
  expect(splitFrontMatter('---toml\ntags = ["a"]\n---\n').meta).toEqual({ tags: ['a'] });
});

test('a key is set before the tables, and removed again, without touching the rest', () => {
  const locked = withMeta(PAGE, 'locked', true);
  expect(locked).toBe(PAGE.replace('"""\n\n', '"""\nlocked = true\n\n'));
  expect([splitFrontMatter(locked).meta.locked, withMeta(locked, 'locked', undefined)]).toEqual([true, PAGE]);
  expect(withMeta(PAGE, 'parents', ['X'])).toBe(PAGE.replace(/parents = \[[^\]]*\]/, 'parents = [ "X" ]'));
});

test('a value is changed in place', () => {
  const renamed = mapMeta(PAGE, 'parents', (name) => (name === 'Rivers' ? 'Long "rivers"' : name));
  expect(renamed).toBe(PAGE.replace('"Rivers",', '"Long \\"rivers\\"",'));
});

test('a broken header is shown with its line, and prose between pluses is only prose', () => {
  const broken = '+++\ntitle = "a"\ntags = oops\n+++\nBody\n';
  expect(splitFrontMatter(broken)).toMatchObject({ body: broken, problem: { line: 3 } });
  expect(splitFrontMatter('+++\nBreaking news\n+++\n')).toEqual({
    meta: {},
    body: '+++\nBreaking news\n+++\n',
    headerLines: 0,
  });
});
