import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { BUILT_IN_PLUGINS } from '../../src/render/plugins/index.js';
import { STARTER_PAGES } from '../../src/wiki/starter.js';
import { Repo, scratch } from '../support/git.js';
import { serve, sheaf } from '../support/process.js';
import { startWiki } from '../support/wiki.js';

const MANUAL = readFileSync(new URL('../../docs/plugins.md', import.meta.url), 'utf8');

const pages = {
  Home: '[[Nile]] [[Danube]] [[Atlantis]]',
  Nile: '---\ntags: [rivers, Africa]\nlength: 6650\nowner: ada\n---\n[[Nile/Delta]] [[Atlantis]] [[Lemuria]]\n\n## Course\n\nnorth\n\n### Source\n\n## Mouth\n',
  'Nile/Delta': '[[Nile]] fertile',
  Danube: '---\ntags: [rivers]\nlength: 950\nlocked: true\n---\n[[Nile]]',
  'Blue Nile': 'alone',
};

/** Starts a wiki with the pages above. Its `show` previews a text as a page, without saving it. */
async function startPreviewWiki(more) {
  const started = await startWiki({ pages: { ...pages, ...more } });
  const ada = await started.as('ada');
  const show = (text, name = 'Scratch') =>
    ada.request(`/wiki/${name}`, { method: 'POST', body: new URLSearchParams({ do: 'preview', text }) });
  return { ...started, ada, show };
}

test('each plugin and each argument of the page list works as described', async () => {
  const { show, ada } = await startPreviewWiki();
  await ada.save('Blue Nile', 'still alone');
  for (const name of ['Danube', 'Danube', 'Nile']) await ada.page(name);
  const expected = {
    AllPages: ['Blue Nile', 'Danube', 'Home', 'Nile', 'Nile/Delta'],
    'AllPages pages="Nile/**, home" exclude=*/D?lta': ['Home', 'Nile'],
    'AllPages exclude=<!plugin-list BackLinks page=Nile !>': ['Blue Nile', 'Nile'],
    'AllPages pages=<!plugin-list FullTextSearch s=fertile !>': ['Nile/Delta'],
    'AllPages sortby=-pagename limit=1,2 paging=none': ['Nile', 'Home'],
    'AllPages sortby=length limit=2 paging=none': ['Danube', 'Nile'],
    'AllPages author=[]': ['Blue Nile'],
    'AllPages owner=ada': ['Nile'],
    'AllPages creator=ada': [],
    'BackLinks page=Nile': ['Danube', 'Home', 'Nile/Delta'],
    'BackLinks page=Atlantis': ['Home', 'Nile'],
    'TitleSearch s=nil': ['Nile', 'Nile/Delta', 'Blue Nile'],
    'FullTextSearch s=fertile': ['Nile/Delta'],
    'RecentChanges limit=1 brief=1': ['Blue Nile'],
    'MostPopular limit=2 paging=none info=pagename': ['Danube', 'Nile'],
    'LikePages page=Danub': ['Danube'],
    'LikePages suffix=nile': ['Blue Nile', 'Nile'],
    OrphanedPages: ['Blue Nile', 'Home'],
    'WantedPages info=pagename': ['Atlantis', 'Lemuria'],
    'RandomPage numpages=3 pages=Danube': ['Danube'],
    'ListPages tag=RIVERS,africa': ['Nile'],
    'ListPages key=length value=950': ['Danube'],
    'ListSubpages basepage=Nile': ['Nile/Delta'],
    'SiteMap page=Home reclimit=2': ['Home', 'Danube', 'Nile', 'Nile/Delta'],
    'RelatedPages page=Nile/Delta limit=1': ['Nile', 'Nile', 'Nile'],
    TagCloud: ['Africa', 'rivers'],
    'CreateToc pagename=Nile headers=1': ['Course', 'Mouth'],
  };
  const found = {};
  for (const call of Object.keys(expected))
    found[call] = (await show(`<<${call}>>`)).texts('article :is(a, .plugin-error)');
  expect(found).toEqual(expected);

  const table = await show('<<AllPages pages=Danube info=version,author,creator,owner,size,locked,hits,summary,tags>>');
  expect(table.texts('article td')).toEqual([
    'Danube',
    '1',
    'Tess',
    'Tess',
    'Tess',
    '56 B',
    'Locked',
    '2',
    'Start',
    'rivers',
  ]);
  expect(
    (await show('Rivers: <<ListPages tag=rivers comma=1 commasep=" & " noheader=1>>.')).texts('article p'),
  ).toEqual(['Rivers: Danube & Nile.']);
  const grouped = await show('<<AllPages azhead=2 ordered=1 cols=2>>');
  expect([grouped.texts('.initial'), grouped.texts('.initials a'), grouped.all('.columns-2 ol').length]).toEqual([
    [...'BDHN'],
    [...'BDHN'],
    4,
  ]);
});

describe('calls', () => {
  test('take each argument from the call, the URL, the call’s default and the plugin’s, in that order', async () => {
    const calls = ['page=Nile', 'page', 'page||=Danube', '']
      .map((args) => `<?plugin BackLinks ${args} ?>`)
      .join('\n\n');
    const { anonymous } = await startWiki({ pages: { ...pages, P: calls } });
    const targets = async (query) =>
      (await anonymous.page('P', query)).texts('article p.quiet').map((line) => /“(.*)”/.exec(line)[1]);
    expect([await targets(''), await targets('?page=**[[X]]**')]).toEqual([
      ['Nile', 'P', 'Danube', 'P'],
      ['Nile', ...Array(3).fill('**[[X]]**')],
    ]);
  });

  test('that fail say why in place, with the nearest name, and the rest renders', async () => {
    const { show } = await startPreviewWiki();
    const page = await show(
      '<<AlPages>> <<AllPages limt=1>> <<AllPages limit=x>> <<AllPages ordered=maybe>> <<IncludePage>> <<AllPages a="b>> end',
    );
    expect(page.texts('.plugin-error')).toEqual(
      [
        /Did you mean “AllPages”/,
        /Did you mean “limit”/,
        /must be a number/,
        /true or false/,
        /needs the argument “page”/,
        /cannot be read/,
      ].map((message) => expect.stringMatching(message)),
    );
    expect(page.article).toMatch(/end$/);
  });

  test('paginate two lists independently, and a form leads to the plugin’s action page', async () => {
    const { anonymous } = await startWiki({
      pages: { ...pages, P: '<<AllPages limit=2>>\n\n<<AllPages limit=1>>\n\n<?plugin-form TitleSearch ?>' },
    });
    const first = await anonymous.page('P');
    const moved = await anonymous.open(`/wiki/P${first.attributes('.pager a', 'href')[1]}`);
    expect(moved.texts('.page-list a')).toEqual(['Blue Nile', 'Danube', 'Danube']);
    expect((await anonymous.submit(first, 'TitleSearch', { s: 'blue' })).texts('.page-list a')).toEqual(['Blue Nile']);
  });

  test('run once until their dependencies change', async () => {
    let runs = 0;
    const Count = {
      name: 'Count',
      description: '',
      args: {},
      run: (_args, wiki) => [{ type: 'text', value: `${++runs}: ${wiki.pages().length}` }],
    };
    const Fixed = { name: 'Fixed', description: '', args: {}, run: () => [{ type: 'text', value: `fixed ${++runs}` }] };
    const Broken = { name: 'Broken', description: '', args: {}, run: () => Promise.reject(new Error('<b>no</b>')) };
    const { anonymous, as } = await startWiki({
      pages: { A: '<<Count>>', B: '<<Fixed>> <<Broken>>' },
      site: { plugins: [Count, Fixed, Broken] },
    });
    const both = async (query) => [
      (await anonymous.page('A', query)).article,
      (await anonymous.page('B', query)).article,
    ];
    expect([await both(''), await both('?other=1')]).toEqual(Array(2).fill(['1: 3', 'fixed 2 Broken: <b>no</b>']));
    await (await as('ada')).save('C', 'x');
    expect(await both('')).toEqual(['3: 4', 'fixed 2 Broken: <b>no</b>']);
  });
});

test('an action page works on the viewed page, is built in when the wiki lacks it, and can be tuned', async () => {
  const { anonymous, as, repo } = await startWiki({ pages });
  expect((await anonymous.page('Nile/Delta', '?action=BackLinks')).texts('article li a')).toEqual(['Nile']);
  expect([
    (await anonymous.page('LeastPopular')).status,
    (await anonymous.page('Nile', '?action=Absent')).status,
    await repo.git('rev-list', '--count', 'HEAD'),
  ]).toEqual([200, 404, '1']);
  await (await as('ada')).save('BackLinks', 'Hierher: <<BackLinks comma=1 noheader=1>>');
  expect((await anonymous.page('Nile/Delta', '?action=BackLinks')).article).toBe('Hierher: Nile');
});

describe('PluginWiki', () => {
  const pluginShowing = (name, show) => ({
    name,
    description: '',
    args: {},
    run: (_args, wiki) => [{ type: 'text', value: show(wiki) }],
  });

  test.each([
    ['viewedPage', 'hostPage'],
    ['subject', 'host'],
  ])('names the viewed page in %s and the page with the call in %s', async (viewed, host) => {
    const { anonymous } = await startWiki({
      pages: { ...pages, Where: '{{Inner}}', Inner: '<<Names>>' },
      site: { plugins: [pluginShowing('Names', (wiki) => `${wiki[viewed]} in ${wiki[host]}`)] },
    });
    const article = async (name, query) => (await anonymous.page(name, query)).article;
    // The second view would repeat the first if reading the name were not tracked as a dependency.
    expect([
      await article('Nile', '?action=Where'),
      await article('Danube', '?action=Where'),
      await article('Inner'),
    ]).toEqual(['Nile in Where', 'Danube in Where', 'Inner in Inner']);
  });

  test('has exactly the members that the manual lists', async () => {
    const membersOf = (wiki) => [...Object.keys(wiki), ...Object.getOwnPropertyNames(Object.getPrototypeOf(wiki))];
    const { anonymous } = await startWiki({
      pages: { P: '<<Members>>' },
      site: { plugins: [pluginShowing('Members', (wiki) => membersOf(wiki).join(' '))] },
    });
    const rows = MANUAL.split('## The wiki that a plugin sees')[1].match(/^\|.*/gm).join('');
    const documented = [...rows.matchAll(/`(\w+)[(`]/g)].map(([, name]) => name);
    expect((await anonymous.page('P')).article.split(' ').sort()).toEqual(
      [...documented, 'subject', 'host', 'constructor'].sort(),
    );
  });

  test('is declared without the wiki’s internals', () => {
    const dist = new URL('../../dist/', import.meta.url);
    const files = new Set([new URL('render/plugin.d.ts', dist).href]);
    for (const file of files)
      for (const [, path] of readFileSync(new URL(file), 'utf8').matchAll(/['"](\.\.?\/[^'"]+)\.js['"]/g))
        files.add(new URL(`${path}.d.ts`, file).href);
    const paths = [...files].map((file) => file.slice(dist.href.length));
    expect(paths).toContain('render/plugin-data.d.ts');
    expect(paths.filter((path) => !/^(markup|pages|runtime|render)\//.test(path))).toEqual([]);
  });
});

test('hit counts follow a rename, survive a restart and cause no commit', async () => {
  const { anonymous, as, repo, stop } = await startWiki({ pages: { A: 'a', Count: '<<AllPages pages=B info=hits>>' } });
  for (let view = 0; view < 3; view++) await anonymous.page('A');
  await (await as('ada')).api('POST', 'rename/A', { to: 'B' });
  await stop();
  expect((await (await startWiki({ repo })).anonymous.page('Count')).texts('article td')).toEqual(['B', '3']);
  expect(await repo.git('rev-list', '--count', 'HEAD')).toBe('2');
});

describe('templates', () => {
  const film =
    '**%%title%%** (%%year%%) on %%pagename%% by %%creator%%<noinclude> usage</noinclude><includeonly>!</includeonly>';

  test('fill their variables, by either kind of call and from the first name that exists', async () => {
    const { anonymous } = await startWiki({
      pages: {
        'Template/Film': film,
        Film: 'not this',
        P: '{{Film|title=[[Home|M]]}}\n\n<<Template page=Film vars="title=A%26B&year=1999">>\n\n{{Absent|a=1}}',
      },
    });
    const page = await anonymous.page('P');
    expect([page.texts('article p'), page.texts('article strong a')]).toEqual([
      ['M (%%year%%) on P by Tess!', 'A&B (1999) on P by Tess!', '{{Absent|a=1}}'],
      ['M'],
    ]);
    expect((await anonymous.page('Template/Film')).article).toBe(
      '%%title%% (%%year%%) on %%pagename%% by %%creator%% usage',
    );
  });

  test('update the pages that use them at once, can be used by revision or section, and have backlinks', async () => {
    const { as } = await startWiki({
      pages: {
        'Template:T': 'first',
        P: '{{T}} {{T?version=1}} <<Template page=T rev=1>>\n\n![[Nile#Mouth]] <<Template page=Nile section=Course>>',
        Nile: pages.Nile,
      },
    });
    const ada = await as('ada');
    expect((await ada.page('P')).article).toBe('first first first Mouth north Source');
    await ada.save('Template:T', 'second');
    expect([(await ada.page('P')).texts('article p')[0], await ada.names('backlinks/Template:T')]).toEqual([
      'second first first',
      ['P'],
    ]);
  });

  test('take a value from the URL as data, at any depth', async () => {
    const { anonymous } = await startWiki({
      pages: {
        Outer: '%%a%% {{Inner|b=%%a%%}} <<Template page=Inner vars="b=%%a%%">>',
        Inner: '%%b%%',
        P: '<<Template page=Outer>>',
      },
    });
    const value = '**x** [[Home]] <i>y</i> <<AllPages>> {{Inner}}';
    const page = await anonymous.page('P', `?vars=${encodeURIComponent(`a=${value}`)}`);
    expect([page.article, page.all('article p *').length]).toEqual([[value, value, value].join(' '), 0]);
  });

  test('end in a message when they recurse or grow too large', async () => {
    const bombs = Object.fromEntries(Array.from({ length: 20 }, (_, at) => [`T${at}`, `{{T${at + 1}}} `.repeat(10)]));
    const { anonymous } = await startWiki({
      pages: {
        ...bombs,
        A: 'a {{B}} end',
        B: 'b {{A}}',
        Double: '{{Double|x=%%x%%%%x%%%%x%%%%x%%}}',
        Deep: '{{Deep|x=%%x%%.}}',
      },
    });
    const messages = async (name) => (await anonymous.page(name)).texts('.plugin-error')[0];
    expect([await messages('A'), await messages('T0'), await messages('Deep')]).toEqual(
      [/includes itself/, /includes too much/, /20 levels/].map((message) => expect.stringMatching(message)),
    );
    expect([(await anonymous.page('A')).article.endsWith('end'), (await anonymous.page('Double')).status]).toEqual([
      true,
      200,
    ]);
  });

  test('start a new page through CreatePage', async () => {
    const { browser } = await startWiki({
      pages: {
        'Template:Minutes': '# %%pagename%% in %%room%%\n',
        P: '<<CreatePage template=Minutes prefix=Minutes/ vars="room=B2">>',
      },
    });
    const ada = await browser('ada');
    expect((await ada.submit(await ada.page('P'), 'Create', { name: 'May' })).field('text')).toBe(
      '# Minutes/May in B2\n',
    );
  });
});

test('a page that would render too large says so', async () => {
  const { anonymous } = await startWiki({ pages: { P: `[a]: /${'x'.repeat(5000)}?a=b\n\n${'[a] '.repeat(3000)}` } });
  expect((await anonymous.page('P')).article).toBe('A rendered page is limited to 10 MB.');
});

test('every starter page renders without a plugin error or a broken link, and each plugin has a live example', async () => {
  const directory = scratch();
  const { client, ready } = await serve([directory]);
  await ready();
  for (const { name } of STARTER_PAGES) {
    const page = await client.page(name, '?redirect=no');
    expect([name, page.status, page.texts('.plugin-error, article .missing')]).toEqual([name, 200, []]);
  }
  expect((await sheaf(['check', '--wiki', directory])).status).toBe(0);
  expect((await client.page('Help/Plugins')).texts('article h2')).toEqual(BUILT_IN_PLUGINS.map(({ name }) => name));
});

test('the plugins in the manual work as it says', async () => {
  const options = [...MANUAL.matchAll(/```js\n([\s\S]+?)```/g)].flatMap(([, code]) => {
    const file = join(scratch(), 'plugin.mjs');
    writeFileSync(file, code);
    return ['--plugin', file];
  });
  const repo = await Repo.init({ 'Home.md': '<<Hello name=Ada>>\n\n<<Stubs under=5>>', 'Tiny.md': 'x' });
  const page = await (await serve([repo.directory, ...options])).client.page('Home');
  expect([page.texts('article p')[0], page.texts('article td')]).toEqual([
    'Hello, Ada! This wiki has 2 pages.',
    ['Tiny', '1 B'],
  ]);
});
