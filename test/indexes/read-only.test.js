import { expect, test } from 'vitest';
import { OPERATOR } from '../../src/access/person.js';
import { View } from '../../src/wiki/read/view.js';
import { startWiki } from '../support/wiki.js';

const page = (tag) => `---\ntags: [z, ${tag}]\naliases: [Also ${tag}]\n---\nriver [[Alpha]] [[Beta]]\n`;
const pages = { Alpha: page('a'), Beta: page('b'), 'Beta/Sub': page('s'), Gamma: page('g') };
const plugin = (name, run) => ({ name, description: name, args: {}, run });
const saying = (value) => [{ type: 'text', value }];

test('a plugin that sorts the list of pages works, and a later deletion removes the right page', async () => {
  const backwards = plugin('Backwards', (_, wiki) => {
    const sorted = wiki.pages().sort((a, b) => b.name.localeCompare(a.name));
    return saying(sorted.map(({ name }) => name).join());
  });
  const { as, anonymous } = await startWiki({
    pages: { ...pages, Home: '<<Backwards>>' },
    site: { plugins: [backwards] },
  });
  expect((await anonymous.page('Home')).article).toBe('Home,Gamma,Beta/Sub,Beta,Alpha');
  expect((await (await as('ada')).api('DELETE', 'pages/Alpha')).status).toBeLessThan(300);
  expect((await anonymous.get('pages')).pages.map(({ name }) => name)).toEqual(['Beta', 'Beta/Sub', 'Gamma', 'Home']);
  expect((await anonymous.page('Home')).article).toBe('Home,Gamma,Beta/Sub,Beta');
});

/** Overwrites every string and empties every list that can be reached from a value. */
function ruin(value) {
  if (typeof value !== 'object' || value === null) return;
  for (const [key, inner] of Object.entries(value)) {
    ruin(inner);
    if (typeof inner === 'string') value[key] = 'ruined';
  }
  if (Array.isArray(value)) value.length = 0;
}

test('a plugin may change all that it is given, and nothing else sees it', async () => {
  const window = { offset: 0, limit: 9 };
  const queries = (wiki) => [
    wiki.page('Alpha'),
    wiki.pages(),
    wiki.subpages('Beta'),
    wiki.backlinks('Alpha'),
    wiki.linksFrom(wiki.page('Gamma')),
    wiki.tags(),
    wiki.tagged('z'),
    wiki.titlesMatching('beta'),
    wiki.similarTo('Betta', 5),
    wiki.pagesMatching('river'),
    wiki.template('Gamma'),
    wiki.details(wiki.page('Gamma')),
    wiki.search('river', window),
    wiki.changes({}, window),
    wiki.history('Alpha', window),
  ];
  const seen = [];
  const vandal = plugin('Vandal', async (_, wiki) => {
    const results = await Promise.all(queries(wiki));
    const isSamePage = wiki.pages().includes(wiki.page('Alpha'));
    seen.push(JSON.stringify(results));
    ruin(results);
    return saying(`done ${isSamePage}`);
  });
  const { anonymous } = await startWiki({
    pages: { ...pages, One: '<<Vandal>>', Two: '<<Vandal>>' },
    site: { plugins: [vandal] },
  });
  const listed = await anonymous.get('pages');
  expect([(await anonymous.page('One')).article, (await anonymous.page('Two')).article]).toEqual([
    'done true',
    'done true',
  ]);
  expect([seen[1], await anonymous.get('pages')]).toEqual([seen[0], listed]);
  expect(JSON.parse(seen[0]).filter((result) => Object.keys(result ?? {}).length === 0)).toEqual([]);
});

test('a view returns its own lists, and frozen front matter and references', async () => {
  const view = new View((await startWiki({ pages })).wiki, OPERATOR);
  for (const list of [view.pages(), view.files(), view.tagged('z'), view.below('Beta')]) list.length = 0;
  expect([view.pages(), view.tagged('z'), view.below('Beta')].map(({ length }) => length)).toEqual([5, 4, 1]);
  const alpha = view.page('Alpha');
  expect(() => alpha.meta.tags.sort()).toThrow(TypeError);
  expect(() => Object.assign(view.referencesFrom(alpha)[0], { target: 'Other' })).toThrow(TypeError);
});
