import { expect, test } from 'vitest';
import { selectIncluded } from '../../src/markup/include-selection.js';

const select = (text, selection) => selectIncluded(text, { type: 'include', url: 'a', source: '', ...selection });

test.each([
  [{}, 'a\nb\nc\nd'],
  [{ lines: [[2, 3]] }, 'b\nc'],
  [{ lines: [[-2, -1]] }, 'c\nd'],
  [
    {
      lines: [
        [3, 1e9],
        [1, 1],
        [3, 3],
      ],
    },
    'a\nc\nd',
  ],
  [{ lines: [[9, 10]] }, ''],
  [{ startAfter: 'a', endBefore: 'd' }, 'b\nc'],
  [{ startAfter: 'b', lines: [[1, 1]] }, 'c'],
  [{ startAfter: 'c', endBefore: 'a' }, undefined],
  [{ startAfter: 'z' }, undefined],
  [{ regions: ['z'] }, undefined],
])('%j selects %j', (selection, selected) => {
  expect(select('a\r\nb\nc\nd\n', selection)).toBe(selected);
});

test.each([
  ['// ANCHOR: %', '// ANCHOR_END: %'],
  ['# --8<-- [start:%]', '# --8<-- [end:%]'],
  ['<!-- tag::%[] -->', '<!-- end::%[] -->'],
])('%s starts a region, and is left out', (start, end) => {
  const region = (name, content) => `${start.replace('%', name)}\n${content}\n${end.replace('%', name)}`;
  const text = ['a', region('x', `b\n${region('x-y', 'c')}`), 'd', region('x', 'e')].join('\n');
  expect([select(text, { regions: ['x'] }), select(text, { regions: ['x-y'] })]).toEqual(['b\nc\ne', 'c']);
  expect([select(text, {}), select(text, { lines: [[1, 3]] })]).toEqual(['a\nb\nc\nd\ne', 'a\nb']);
});
