import { expect, test } from 'vitest';
import { startWiki } from '../support/wiki.js';

const pages = {
  Nile: '---\ntags: [Rivers, 2024]\n---\nThe long river ends in a **wide** delta.',
  Delta: '---\nTags: landforms, rivers\nlang: de-AT\n---\nA delta is wide where a river ends. Not the Nile alone.',
  Café: 'Crème brûlée on the Straße, written in C# and `tabs\tand_ticks`.',
  学习: '今天学习数据库',
  Hidden: '[label](https://example.org/onlyinaddress)',
};

test('queries find what they say', async () => {
  const { anonymous } = await startWiki({ pages });
  const expected = {
    nile: ['Nile', 'Delta'],
    delta: ['Delta', 'Nile'],
    'long delta': ['Nile'],
    '"wide delta"': ['Nile'],
    '"delta wide"': [],
    'river -long': ['Delta'],
    'river -"wide delta"': ['Delta'],
    'lon*': ['Nile'],
    lon: [],
    'title:delta': ['Delta'],
    'tag:rivers': ['Delta', 'Nile'],
    'tag:2024': ['Nile'],
    'river -tag:landforms': ['Nile'],
    'lang:de': ['Delta'],
    'CREME brulee strasse': ['Café'],
    'c#': ['Café'],
    ticks: ['Café'],
    数据: ['学习'],
    数据库: ['学习'],
    库: ['学习'],
    数学: [],
    onlyinaddress: [],
    '-river': [],
    '"': [],
  };
  const found = await Promise.all(Object.keys(expected).map(async (query) => [query, await anonymous.search(query)]));
  expect(Object.fromEntries(found)).toEqual(expected);
});

test('snippets are plain text with the matches marked', async () => {
  const { anonymous } = await startWiki({
    pages: { ...pages, Long: `${'filler '.repeat(500)}the [[Nile|needle]] here${' tail'.repeat(500)}` },
  });
  const marks = async (query) => (await anonymous.open(`/search?q=${query}`)).texts('.snippet mark');
  expect([await marks('数据'), await marks('creme'), await marks('"wide delta"'), await marks('need*')]).toEqual([
    ['数据'],
    ['Crème'],
    ['wide delta'],
    ['needle'],
  ]);
  expect((await anonymous.get('search?q=needle')).results[0].snippet).toMatch(
    /^… (filler )+the needle here( tail)+ …$/,
  );
});

test('a snippet finds its line far down a page, after letters that fold to another length', async () => {
  const Far = `${'Straße und Æsir, élan.\n\n'.repeat(300)}Größe: the needle, and needle again.\n\nThe end.`;
  const { anonymous } = await startWiki({ pages: { Far } });
  const found = await anonymous.open('/search?q=needle');
  expect([found.texts('.snippet'), found.texts('.snippet mark')]).toEqual([
    ['Größe: the needle, and needle again. The end.'],
    ['needle', 'needle'],
  ]);
});

test('a typo gets a suggestion, and titles are found by the start of their words', async () => {
  const { anonymous } = await startWiki({ pages: { ...pages, RecentNews: '---\naliases: [Gazette]\n---\n' } });
  expect((await anonymous.get('search?q=long rivre')).suggestion).toBe('long river');
  expect([
    await anonymous.names('titles?q=caf'),
    await anonymous.names('titles?q=news'),
    await anonymous.names('titles?q=gaz'),
  ]).toEqual([['Café'], ['RecentNews'], ['RecentNews']]);
});
