import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Refusal } from '../../src/pages/refusal.js';
import { applyDictionary, parseDictionary } from '../../src/transfer/dictionary/index.js';

const dictionaryOf = (rules) => parseDictionary(JSON.stringify({ rules }));
const convert = (text, rules, seconds) => applyDictionary(text, dictionaryOf(rules), seconds).text;
const A_TO_B = { text: 'a', replace: 'b' };
const BRACES = { between: ['{', '}'] };

test('the example in the manual gives the result shown there, and counts each rule', () => {
  const manual = readFileSync(new URL('../../docs/dictionaries.md', import.meta.url), 'utf8');
  const [rules, source, result] = ['yaml', 'text', 'markdown'].map(
    (kind) => manual.split(`\`\`\`${kind}\n`)[1].split('```')[0],
  );
  expect(applyDictionary(source, parseDictionary(rules))).toEqual({
    text: result,
    uses: [
      { rule: '1 “code”', count: 1 },
      { rule: '2 “numbered list”', count: 1 },
      { rule: '2.1 “[*]”', count: 2 },
      { rule: '3 “heading”', count: 1 },
      { rule: '4 “bold”', count: 2 },
      { rule: '5 “[toc]”', count: 1 },
    ],
  });
});

test.each([
  ['text rules run in order', 'a', [A_TO_B, { text: 'b', replace: 'c' }], 'c'],
  ['a literal rule has no special signs', 'a.* ab', [{ text: 'a.*', replace: '$1$&' }], '$1$& ab'],
  ['a replacement refers to groups', 'ab', [{ regex: '(a)(?<x>b)(c)?', replace: '$<x>$1$3 $& $$1' }], 'ba ab $1'],
  ['a number is taken as text', '1', [{ text: 1, replace: 2 }], '2'],
  ['an empty match inserts', 'a\r\nb', [{ regex: '^', replace: '> ' }], '> a\n> b'],
  ['a block is safe from a rule listed before it', 'a {a\na} a', [A_TO_B, BRACES], 'b {a\na} b'],
  ['a block’s new marks are safe too', '{x}', [{ ...BRACES, replace: 'a$1a' }, A_TO_B], 'axa'],
  [
    'a block’s rules stay inside its marks',
    'a <a>a</a>',
    [{ between: ['<a>', '</a>'], rules: [A_TO_B] }],
    'a <a>b</a>',
  ],
  ['the inside is the last group', 'a:a;', [{ block: '(a):(?<x>.*);', replace: '$<x>$2$1', rules: [A_TO_B] }], 'bba'],
  ['blocks nest by their rules', '{a(a)}', [{ ...BRACES, rules: [{ between: ['(', ')'] }, A_TO_B] }], '{b(a)}'],
  [
    'the block that starts first wins',
    '({x}) {(x)}',
    [{ ...BRACES, replace: '$1' }, { between: ['(', ')'] }],
    '({x}) (x)',
  ],
  ['an unclosed block is text', '{a', [BRACES, A_TO_B], '{b'],
  ['an empty block is passed over', 'axa', [{ block: 'x*', replace: 'y' }], 'aya'],
  ['a block is one character to a text rule', '1{22}', [BRACES, { regex: '(.)(.)', replace: '$2$1' }], '{22}1'],
  [
    'private characters are not taken for blocks',
    '\u{f0000}{x}a',
    [BRACES, { text: 'a', replace: '\u{f0001}' }],
    '\u{f0000}{x}\u{f0001}',
  ],
  ['a replacement is never run', 'a', [{ regex: 'a', replace: 'process.exit(1)' }], 'process.exit(1)'],
])('%s', (_title, text, rules, expected) => {
  expect(convert(text, rules)).toBe(expected);
});

test('counts start afresh for each text, and an unused rule has none', () => {
  const dictionary = dictionaryOf([A_TO_B, BRACES]);
  applyDictionary('a{}', dictionary);
  expect(applyDictionary('aa', dictionary).uses).toEqual([
    { rule: '1 “a”', count: 2 },
    { rule: '2 “{ … }”', count: 0 },
  ]);
});

test.each([
  ['', 'rules: Expected a list of rules'],
  ['rules:\n  - a: b: c', 'line 2:'],
  ['rules: [x]', 'rule 1: Invalid input'],
  ['rules: [{ name: n, text: a, regex: b, replace: c }]', 'rule 1 “n”: Expected exactly one of'],
  ['rules: [{ text: a }]', 'rule 1 “a”: Expected replace'],
  ['rules: [{ text: "", replace: b }]', 'rule 1: text: Expected some text'],
  ['rules: [{ text: a, replace: b, flags: e }]', 'rule 1 “a”: Unrecognized key: "flags"'],
  ['rules: [{ text: a, replace: b, rules: [] }]', 'Only between and block can have rules'],
  ['rules: [{ between: [a] }]', 'rule 1 “a”: between: Expected an opening and a closing text'],
  ['rules: [{ regex: (a), replace: $2 }]', 'rule 1 “(a)”: The pattern has no group for $2'],
  ['rules: [{ block: a, rules: [{ regex: (, replace: b }] }]', 'rule 1.1 “(”: Unterminated group'],
])('the dictionary %j is refused', (source, reason) => {
  expect(() => parseDictionary(source)).toThrow(Refusal);
  expect(() => parseDictionary(source)).toThrow(reason);
});

test.each([
  ['text rule', [A_TO_B, { name: 'slow', regex: '(x+)+y', replace: '' }], '2'],
  ['block', [{ name: 'slow', block: '(x+)+y' }, BRACES], '1'],
  ['rule inside a block', [{ ...BRACES, rules: [{ name: 'slow', regex: '(x+)+y', replace: '' }] }], '1.1'],
])('a runaway %s is stopped and named', (_kind, rules, position) => {
  expect(() => convert(`{${'x'.repeat(60)}}`, rules, 0.3)).toThrow(`Rule ${position} “slow” was stopped`);
});

test.each([
  ['rule after rule', 'x', Array(9).fill({ name: 'big', regex: '.+', replace: '$&'.repeat(10) }), '7'],
  ['in one replacement', 'x'.repeat(100_000), [{ name: 'big', regex: '.+', replace: '$&'.repeat(10_000) }], '1'],
  [
    'by copies of a block',
    `{${'x'.repeat(100_000)}}`,
    [BRACES, { name: 'big', regex: '.', replace: '$&'.repeat(99) }],
    '2',
  ],
  ['over many blocks', '{x}'.repeat(2000), [{ name: 'big', ...BRACES, replace: 'y'.repeat(1000) }], '1'],
])('growth %s is stopped and named', (_kind, text, rules, position) => {
  expect(() => convert(text, rules)).toThrow(`Rule ${position} “big” makes the text longer than`);
});

test('more blocks than there are placeholders are refused', () => {
  expect(() => convert('{}'.repeat(131_073), [BRACES], 60)).toThrow('finds more than 131072 blocks');
}, 60_000);
