import { expect, test } from 'vitest';
import { readScriptData, readYamlData } from '../../src/pages/config-data.js';

const doubling = (first, next) => [first, ...Array.from({ length: 40 }, (_, n) => next(n + 1, n))].join('\n');

test.each([
  ['a: 1\na: 2', { a: 2 }],
  ["a: !!python/name:x.y ''\nb: !custom [c]", { a: '', b: ['c'] }],
  ['a: !ENV [A, B, docs]\nb: !ENV B\nc: !ENV [C]', { a: 'docs', b: undefined, c: undefined }],
  ['a: &a {x: 1, y: 2}\nb: {y: 3, <<: *a}', { a: { x: 1, y: 2 }, b: { x: 1, y: 3 } }],
  ['__proto__: {a: 1}', {}],
  ['a: &a [*a]', undefined],
  ['a: *b', undefined],
  ['a: [', undefined],
])('the YAML %j is read as data', (text, data) => expect(readYamlData(text)).toStrictEqual(data));

test.each([
  ['{"a": [1, -2, null, true]}', { a: [1, -2, null, true] }],
  ["module.exports = /** @type {C} */ ({ a: require.resolve('./b'), c: `d` });", { a: './b', c: 'd' }],
  ['const a = { b: 1 } as const; export default { ...a, c: a.b, a } satisfies C;', { b: 1, c: 1, a: { b: 1 } }],
  ['const a = [1]; const b = [...a, ...f(), g]; export { b as default };', [1, undefined]],
  ['const a = 1; export default async function f(): Promise<C> { const b = 2; return { a, b }; }', { a: 1, b: 2 }],
  ['const a = 1; module.exports = (a) => ({ a });', { a: undefined }],
  ['export default { a: f(), [b]: 1, c() {}, d: <p /> };', { a: undefined, c: undefined, d: undefined }],
  ["export default { __proto__: { a: 1 }, ['__proto__']: 2, b: {}.constructor };", { b: undefined }],
  ['const a = [a]; export default a;', [undefined]],
  ['const a = {};', undefined],
  ['export default {', undefined],
])('the module %j is read as data', (text, data) => expect(readScriptData(text)).toStrictEqual(data));

test('data that expands without bound, or is too deep, is not read', () => {
  expect(readYamlData(doubling('a0: &a0 [x]', (n, m) => `a${n}: &a${n} [*a${m}, *a${m}]`))).toBeUndefined();
  for (const spread of ['', '...']) {
    const constants = doubling('const a0 = [1];', (n, m) => `const a${n} = [${spread}a${m}, ${spread}a${m}];`);
    expect(readScriptData(`${constants} export default a40;`)).toBeUndefined();
  }
  for (const read of [readYamlData, readScriptData]) expect(read('['.repeat(200) + ']'.repeat(200))).toBeUndefined();
});
