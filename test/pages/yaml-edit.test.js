import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { parseYaml } from '../../src/pages/yaml.js';
import { insertYamlItem, setYamlValue, swapYamlItems } from '../../src/pages/yaml-edit.js';

const SOURCE = `# Our wiki
format: 1
title:   'Old'   # shown at the top
limits: {page: 1 MB}
access:
    # Everyone reads.
    - { pages: "**", read: anyone }
    # The board
    - pages:
        - Board/**
        - Pay
      read: ["@board"] # and nobody else

home: Home
`;

test.each([
  ['a value', ['title'], 'New: yes', "title:   'Old'  ", 'title: "New: yes"  '],
  ['a new key', ['lang'], 'de', 'home: Home\n', 'home: Home\nlang: de\n'],
  ['a key in a flow map', ['limits', 'push'], '1 GB', '1 MB}', '1 MB, push: 1 GB}'],
  ['a key in a new map', ['sync', 'remote'], 'origin', 'home: Home\n', 'home: Home\nsync: { remote: origin }\n'],
  ['the last key of a map, which goes too', ['limits', 'page'], undefined, 'limits: {page: 1 MB}\n', ''],
  ['a block list', ['access', 1, 'pages'], 'A', '\n        - Board/**\n        - Pay', ' A'],
  ['an item of one', ['access', 1, 'pages', 1], undefined, '        - Pay\n', ''],
  ['a key in a block item', ['access', 1, 'edit'], ['a', '@b'], 'else\n', 'else\n      edit: [a, "@b"]\n'],
  [
    'a rule, with its comment',
    ['access', 0],
    undefined,
    '    # Everyone reads.\n    - { pages: "**", read: anyone }\n',
    '',
  ],
])('setting %s changes no other character', (_what, path, value, before, after) => {
  expect(setYamlValue(SOURCE, path, value)).toBe(SOURCE.replace(before, after));
});

test('an item is inserted at the list’s own indent, and items are swapped with their comments', () => {
  expect(insertYamlItem(SOURCE, ['access'], 1, { pages: 'A/**' })).toBe(
    SOURCE.replace('    # The board', '    - { pages: A/** }\n    # The board'),
  );
  const first = '    # Everyone reads.\n    - { pages: "**", read: anyone }\n';
  expect(swapYamlItems(SOURCE, ['access'], 0)).toBe(SOURCE.replace(first, '').replace('else\n', `else\n${first}`));
});

test('what is shared through an anchor is refused rather than changed in two places', () => {
  const shared = 'access:\n  - { pages: A, read: &staff [a, b] }\n  - { pages: B, read: *staff }\n';
  expect(() => setYamlValue(shared, ['access', 0, 'read'], 'c')).toThrow('Edit its text');
});

test('any text can be added as a rule, changed and removed, however the list is written', () => {
  const starts = [
    'format: 1',
    'format: 1\naccess: []\n',
    'format: 1\naccess: [{pages: X}] # flow\n',
    'access:\n- pages: X\nformat: 1\n',
    '---\nformat: 1\naccess:\n  -\n    pages: X',
    '{ "format": 1, "access": [ { "pages": "X" } ] }\n',
  ];
  const word = fc.oneof(fc.string({ minLength: 1 }), fc.constantFrom('**', '@a', 'a, b', '1', 'null', '# x', 'a\nb'));
  fc.assert(
    fc.property(fc.constantFrom(...starts), word, word, (start, pages, read) => {
      const earlier = parse(start).access ?? [];
      const added = insertYamlItem(start, ['access'], earlier.length, { pages });
      const changed = setYamlValue(added, ['access', earlier.length, 'read'], [read]);
      expect(parse(changed)).toEqual({ format: 1, access: [...earlier, { pages, read: [read] }] });
      expect(parse(setYamlValue(changed, ['access', earlier.length], undefined)).access ?? []).toEqual(earlier);
    }),
    { seed: 13, numRuns: 300 },
  );
});

test.each([
  ['```yaml\nformat: 1\n```\n', 'backticks'],
  ['format:\u00a01\nlayout: plain\n', 'no-break space'],
])('what was pasted into %j is named as the cause', (source, cause) => {
  expect(() => parseYaml(source)).toThrow(cause);
});
