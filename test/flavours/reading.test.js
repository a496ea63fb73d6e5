import { describe, expect, test } from 'vitest';
import { Repo } from '../support/git.js';
import { serve, sheaf } from '../support/process.js';
import { outline, PLAIN, targetsOf } from '../support/sites.js';
import { startWiki } from '../support/wiki.js';

test.each([
  ['mkdocs', { 'mkdocs.yml': '', 'README.md': 'x' }],
  ['docusaurus', { 'website/docusaurus.config.ts': '', 'docs/index.rst': 'x' }],
  ['hugo', { 'config/_default/config.toml': '', 'content/a.md': 'x' }],
  ['markdown', { '.cargo/config.toml': '', 'config.toml': '', 'tests/site/mkdocs.yml': '', 'a.md': 'x' }],
  ['mdbook', { 'guide/book.toml': '' }],
  ['obsidian', { '.obsidian/app.json': '{}', 'Home.md': 'x' }],
  ['obsidian', { '.gitignore': '.obsidian/\n', 'Home.md': 'x' }],
  ['azure', { '.order': 'Home\n', 'Home.md': 'x' }],
  ['github', { 'Home.md': 'x' }],
  ['gitlab', { 'home.md': 'x' }],
  ['hugo', { 'wiki.yaml': `${PLAIN}flavour: hugo\n`, 'mkdocs.yml': '' }],
  [undefined, { 'wiki.yaml': 'format: 1\n', 'mkdocs.yml': '' }],
])('the flavour %s is found from %j', async (flavour, files) => {
  expect((await startWiki({ files })).wiki.settings.flavour).toBe(flavour);
});

test('serve says which flavour it found', async () => {
  const repo = await Repo.init({ 'mkdocs.yml': 'docs_dir: manual\n', 'manual/index.md': 'x' });
  const server = await serve([repo.directory]);
  await expect.poll(() => server.output).toContain('Flavour: MkDocs, with its pages in manual/');
});

test('a flavour and its configuration follow a push, and one that cannot be read leaves the defaults', async () => {
  const { anonymous, repo, wiki } = await startWiki({
    files: { 'docs/a.md': '--8<-- "b.txt"', 'docs/c.md': 'x', 'b.txt': 'snippet' },
  });
  const commit = async (text) => {
    await repo.commit({ 'mkdocs.yml': text });
    await wiki.catchUp();
    return [await outline(anonymous), (await anonymous.page('docs/a')).article];
  };
  expect(await commit('nav: [c.md, a.md]\n')).toEqual(['C, A', 'snippet']);
  expect(await commit('nav: [a.md, c.md]\n')).toEqual(['A, C', 'snippet']);
  expect(await commit('nav: [: {\n\tdocs_dir: 7')).toEqual(['A, C', 'snippet']);
  expect((await sheaf(['check', '--wiki', repo.directory])).stdout).toContain(
    'mkdocs.yml:1: warning: this configuration cannot be read',
  );
  expect(await commit(null)).toEqual(['docs/[a, c]', '--8<-- "b.txt"']);
});

describe('Obsidian', () => {
  const files = {
    '.obsidian/app.json': '{}',
    'a.md': '---\nup: "[[b]]"\n---\n> [!info]- Title\n> body\n\n![[b#^id]]\n\nshown %%aside%% too',
    'b.md': 'first\n\nthe block ^id\n\nlast',
    'c.md': '---\nup: ["[[b|B]]"]\n---\n![[d.excalidraw]]',
    'd.excalidraw.md': 'data',
    'd.excalidraw.svg': '<svg/>',
  };

  test('has foldable callouts, block embeds, hidden comments, links in properties and drawings', async () => {
    const { anonymous } = await startWiki({ files });
    const page = await anonymous.page('a');
    expect(page.texts('details.alert:not([open]) > summary')).toEqual(['Title']);
    expect(page.article.replace(/\s+/g, ' ')).toBe('Title body the block shown too');
    expect(await anonymous.search('aside')).toEqual([]);
    expect(await anonymous.names('backlinks/b')).toEqual(['a', 'c']);
    expect(await targetsOf(anonymous, 'c')).toEqual(['/files/d.excalidraw.svg']);
  });
});

describe('MkDocs', () => {
  const files = {
    'mkdocs.yml':
      'site_name: Bees\nsite_url: https://bees.test/manual/\nx: !!python/name:os.system\nnav:\n  - index.md\n  - Care:\n    - care/index.md\n    - Food: care/honey.md\n  - More:\n    - z.md\n    - Site: https://example.org\n',
    'docs/index.md':
      '# Welcome\n\n!!! note\n    [a](care/honey.md#sweet)\n\n=== "Tab"\n    [b](z/) <img src="img/x.png"> [c](/manual/care/) [d](/api/)\n\n--8<-- "part.md"\n',
    'docs/care/index.md': 'x',
    'docs/care/honey.md': '## Honey {#sweet}\n\n[up](../) <img src="../../img/x.png">',
    'docs/care/unlisted.md': 'x',
    'docs/z.md': '# Zed',
    'docs/img/x.png': 'x',
    'part.md': 'the snippet',
  };

  test('follows the links of its files and of its URLs, in boxes and tabs too', async () => {
    const { anonymous } = await startWiki({ files });
    expect(await targetsOf(anonymous, 'docs/index')).toEqual([
      '/wiki/docs/care/honey#sweet',
      '/wiki/docs/z',
      '/wiki/docs/care/index',
      'https://bees.test/api/',
      '/files/docs/img/x.png',
    ]);
    expect(await targetsOf(anonymous, 'docs/care/honey')).toEqual(['/wiki/docs/care/index', '/files/docs/img/x.png']);
    expect((await anonymous.page('docs/care/honey')).attributes('article h2', 'id')).toEqual(['sweet']);
    expect(await anonymous.names('backlinks/docs/care/index')).toEqual(['docs/care/honey', 'docs/index']);
    expect((await anonymous.page('docs/index')).article).toContain('the snippet');
  });

  test('gives the front page, the wiki’s title, the tree and the breadcrumbs', async () => {
    const { anonymous } = await startWiki({ files });
    expect((await anonymous.request('/')).headers.get('location')).toBe('/wiki/docs/index');
    expect(await outline(anonymous)).toBe('Welcome, Care[Food, Unlisted], More/[Zed], Part');
    const page = await anonymous.page('docs/z');
    expect([page.texts('.brand'), page.texts('.crumbs a'), page.texts('.turn bdi')]).toEqual([
      ['Bees'],
      ['More'],
      ['Unlisted', 'Part'],
    ]);
    expect((await anonymous.page('docs/More')).texts('main .level a')).toEqual(['Zed']);
  });

  test('numbers a section as the page shows it', async () => {
    const { as } = await startWiki({ files: { 'mkdocs.yml': '', 'docs/a.md': '#Tight\n\none\n\n# Last\n\ntwo\n' } });
    expect((await (await as('ed')).page('docs/a', '?action=edit&section=2')).texts('textarea')).toEqual(['# Last two']);
  });
});

describe('Docusaurus', () => {
  const files = {
    'docusaurus.config.js':
      "process.exit(1);\nmodule.exports = { presets: [['classic', { docs: { routeBasePath: 'guide' } }]] };",
    'docs/a.mdx':
      "import Tabs from '@theme/Tabs';\nimport Part from './_part.mdx';\n\n:::tip[Title]\n[b](/b) [c](/guide/setup/other) ![](/img/x.png)\n:::\n\n<Tabs><TabItem label=\"One\">first</TabItem></Tabs>\n\n<Chart data={run()}>kept</Chart>\n\n<Part />\n",
    'docs/_part.mdx': 'a partial',
    'docs/second.md': '---\nslug: /b\nsidebar_position: 1\n---\n# Bee',
    'docs/02-setup/c.md': '---\nid: other\n---\nx',
    'docs/02-setup/_category_.json': '{"label": "Setting up", "position": 2}',
    'static/img/x.png': 'x',
  };

  test('resolves slugs, ids and static files, and runs nothing', async () => {
    const { anonymous } = await startWiki({ files });
    expect(await targetsOf(anonymous, 'docs/a')).toEqual([
      '/wiki/docs/second',
      '/wiki/docs/02-setup/c',
      '/files/static/img/x.png',
    ]);
    expect((await anonymous.page('docs/a')).article.replace(/\s+/g, ' ')).toBe('Title b c One first kept a partial');
    expect(await anonymous.names('backlinks/docs/second')).toEqual(['docs/a']);
    expect(await outline(anonymous)).toBe('Bee, Setting up/[C], A');
  });

  test('marks an unknown component for editors alone, and check lists it', async () => {
    const { anonymous, as, repo } = await startWiki({ files });
    expect((await anonymous.page('docs/a')).texts('.unknown')).toEqual([]);
    expect((await (await as('ed')).page('docs/a')).attributes('.unknown', 'data-name')).toEqual(['<Chart>']);
    const { status, stdout } = await sheaf(['check', '--wiki', repo.directory]);
    expect([status, stdout]).toEqual([
      0,
      'docs/a.mdx:10: warning: unknown markup <Chart>\n\nMarkup that Sheaf does not know, and on how many pages:\n     1  <Chart>\n',
    ]);
  });
});

describe('Hugo', () => {
  const files = {
    'hugo.toml': '[languages.en]\n[languages.fr]\n',
    'content/_index.md': '---\ntitle: Top\n---\n',
    'content/docs/_index.md': '---\ntitle: Manual\n---\n',
    'content/docs/a.md':
      '---\nweight: 2\n---\n[up](../) [p]({{< ref "p.md" >}}) [q](../b/)\n\n{{< figure src="/x.png" >}}\n\n{{% fancy %}}inside{{% /fancy %}}',
    'content/docs/a.fr.md': 'français',
    'content/docs/b.md': '+++\nweight = 1\n+++\n',
    'content/other/p.md': 'x',
    'content/other/soon.md': '---\ndraft: true\n---\nx',
    'static/x.png': 'x',
  };

  test('has folder pages, links by URL and by ref, weights and translations', async () => {
    const { anonymous } = await startWiki({ files });
    expect(await targetsOf(anonymous, 'content/docs/a')).toEqual([
      '/wiki/content/docs/_index',
      '/wiki/content/other/p',
      '/wiki/content/docs/b',
      '/files/static/x.png',
    ]);
    expect((await anonymous.request('/wiki/content/docs')).headers.get('location')).toBe('/wiki/content/docs/_index');
    expect(await outline(anonymous)).toBe('Top, Manual[B, A], Other/[P, Soon]');
    expect(
      (await anonymous.get('translations/content/docs/a')).pages.map(({ lang, original }) => [lang, original]),
    ).toEqual([
      ['en', undefined],
      ['fr', 'content/docs/a'],
    ]);
    expect((await anonymous.page('content/docs/a.fr')).attributes('article', 'lang')).toEqual(['fr']);
  });

  test('marks a draft, and leaves it out of the sitemap, the feed and exports', async () => {
    const { anonymous, repo } = await startWiki({
      files: { 'hugo.toml': '', 'content/a.md': 'x', 'content/soon.md': files['content/other/soon.md'] },
    });
    expect((await anonymous.page('content/soon')).main).toContain('This page is a draft');
    const exported = (await sheaf(['export', 'docbook', '--wiki', repo.directory, '--out', repo.path('out.xml')]))
      .status;
    const outputs = [
      (await anonymous.request('/sitemap.xml')).text,
      (await anonymous.request('/feed.atom')).text,
      await repo.git('grep', '--untracked', '-hi', 'content-', 'out.xml'),
    ];
    expect([exported, ...outputs.map((text) => [/content[/-]a/.test(text), /soon/i.test(text)])]).toEqual([
      0,
      ...outputs.map(() => [true, false]),
    ]);
  });
});

test('mdBook has its summary as the tree, links to .html, and includes that share link definitions', async () => {
  const { anonymous } = await startWiki({
    files: {
      'book.toml': '',
      'src/SUMMARY.md': '# Summary\n\n- [Zed](z.md)\n  - [Bee](b.md)\n- [Draft]()\n',
      'src/z.md':
        '[h](b.html) [std](../std/x.html) [shared]\n\n```rust\n{{#include f.rs:main}}\n```\n\n{{#include links.md}}\n',
      'src/b.md': 'x',
      'src/links.md': '[shared]: https://example.org/\n',
      'src/f.rs': 'before\n// ANCHOR: main\nfn main() {}\n// ANCHOR_END: main\n',
    },
  });
  expect(await outline(anonymous)).toBe('Zed[Bee], Links');
  expect(await targetsOf(anonymous, 'src/z')).toEqual(['/wiki/src/b', 'https://example.org/']);
  const page = await anonymous.page('src/z');
  expect([page.texts('pre'), page.texts('.outside')]).toEqual([['fn main() {}'], ['std']]);
});

test('Azure DevOps has its order, titles, headings, diagrams, sizes and subpages', async () => {
  const { anonymous } = await startWiki({
    files: {
      '.order': 'Zed\r\nHow-to-%2D-start\r\n',
      'Zed.md':
        '#Title\n\n::: mermaid\ngraph LR\n:::\n\n![](/.attachments/x.png =50x) [a](/How-to-%2D-start) [b](/None)\n\n[[_TOSP_]]\n',
      'Zed/Child.md': '::: template /.templates/Head.md\n:::\n\n> [!my note | wide] Title\n> text',
      '.templates/Head.md': 'shared',
      'How-to-%2D-start.md': 'x',
      '.attachments/x.png': 'x',
    },
  });
  expect(await outline(anonymous)).toBe('Zed[Child], How to - start');
  expect((await anonymous.page('Zed/Child')).texts('article p')).toEqual(['shared', 'Title', 'text']);
  const page = await anonymous.page('Zed');
  expect([page.texts('article h2'), page.texts('.language-mermaid'), page.attributes('article img', 'width')]).toEqual([
    ['Title'],
    ['graph LR'],
    ['50'],
  ]);
  expect(await targetsOf(anonymous, 'Zed')).toEqual([
    '/wiki/How-to---start',
    '/wiki/None?action=edit',
    '/wiki/Zed/Child',
    '/files/.attachments/x.png',
  ]);
});

test.each([{ 'Home.md': 'x' }, {}])(
  'with %j, titles come from file names and from an index page’s heading, once',
  async (marker) => {
    const { anonymous } = await startWiki({
      files: { ...marker, 'Getting-started.md': ':tada:', 'a/README.md': '# Title\n\nx' },
    });
    const [page, index] = [await anonymous.page('Getting-started'), await anonymous.page('a/README')];
    expect([page.texts('h1'), page.article, index.texts('h1'), index.texts('article > .heading')]).toEqual([
      ['Getting started'],
      '🎉',
      ['Title'],
      [],
    ]);
  },
);

test('Sphinx has its toctree as the tree, and its labels as links', async () => {
  const { anonymous } = await startWiki({
    files: {
      'docs/index.rst': 'Top\n===\n\n:ref:`setup` :doc:`/a`\n\n.. toctree::\n\n   z/start\n   a\n',
      'docs/a.rst': 'Ay\n==\n',
      'docs/z/start.rst': 'Start\n=====\n\n.. _setup:\n\nSetting up\n----------\n\n.. toctree::\n\n   next\n',
      'docs/z/next.rst': 'Next\n====\n',
    },
  });
  expect(await outline(anonymous)).toBe('Top, Start[Next], Ay');
  const page = await anonymous.page('docs/index');
  expect(page.texts('article a:not(.anchor)')).toEqual(['Setting up', 'Ay', 'Start', 'Ay']);
  expect((await targetsOf(anonymous, 'docs/index'))[0]).toBe('/wiki/docs/z/start#setup');
});

test('Antora’s resource ids and Org’s id links lead to their pages', async () => {
  const { anonymous } = await startWiki({
    files: {
      'antora.yml': 'name: bees\nnav: [modules/ROOT/nav.adoc]\nasciidoc:\n  attributes:\n    product: Hive\n',
      'modules/ROOT/nav.adoc': '* xref:index.adoc[]\n** xref:api:b.adoc[Calls]\n',
      'modules/ROOT/pages/index.adoc':
        '= Top\n\n{product} xref:api:b.adoc[] xref:other::c.adoc[c] image:x.png[]\n\ninclude::partial$p.adoc[]\n',
      'modules/ROOT/partials/p.adoc': 'a partial',
      'modules/ROOT/images/x.png': 'x',
      'modules/api/pages/b.adoc': '= Bee\n',
      'a.org': '[[id:1-2][there]]',
      'b.org': ':PROPERTIES:\n:ID: 1-2\n:END:\n#+title: Note\n',
    },
  });
  expect(await outline(anonymous)).toBe('Top[Calls], A, Note');
  const index = 'modules/ROOT/pages/index';
  expect(await targetsOf(anonymous, index)).toEqual(['/wiki/modules/api/pages/b', '/files/modules/ROOT/images/x.png']);
  expect((await anonymous.page(index)).article.replace(/\s+/g, ' ')).toBe('Hive Bee c a partial');
  expect([await targetsOf(anonymous, 'a'), await anonymous.names('backlinks/b')]).toEqual([['/wiki/b'], ['a']]);
});

test('search shows the words of a page in any of these markups, without its marks', async () => {
  const files = {
    'hugo.toml': '',
    'content/a.md': '{{< note >}}honey{{< /note >}} here',
    'b.adoc': '== Sweet *honey* xref:c.adoc[there]',
    'c.org': '* [[id:1][honey]] too',
  };
  const { results } = await (await startWiki({ files })).anonymous.get('search?q=honey');
  expect(results.map(({ snippet }) => snippet).sort()).toEqual(['Sweet honey there', 'honey here', 'honey too']);
});

test('an include that is missing, binary or circular says so, and the rest of the page shows', async () => {
  const text = '--8<-- "none.md"\n\n--8<-- "x.bin"\n\n--8<-- "docs/a.md"\n\n--8<-- "../../etc/passwd"\n\nrest';
  const { anonymous } = await startWiki({
    files: { 'mkdocs.yml': '', 'docs/a.md': text, 'x.bin': Buffer.of(1, 0, 0, 2, 255, 3, 0) },
  });
  expect((await anonymous.page('docs/a')).texts('article p')).toEqual([
    'none.md',
    '“x.bin” is not a text file.',
    '“docs/a” includes itself.',
    '../../etc/passwd',
    'rest',
  ]);
});

test.each([
  ['', 'https://www.youtube.com/embed/abc?autoplay=1', 'https://www.youtube-nocookie.com/embed/abc'],
  ['', 'https://youtube.com.example.org/embed/abc', undefined],
  ['videos: []\n', 'https://www.youtube.com/embed/abc', undefined],
  ['videos: [example.org]\n', 'https://tube.example.org/v/1', 'https://tube.example.org/v/1'],
  ['videos: [example.org]\n', 'https://example.org@example.com/v/1', undefined],
])('with %j, the video %s has the player %s', async (settings, url, player) => {
  const { anonymous } = await startWiki({ settings, pages: { A: `<iframe src="${url}"></iframe>` } });
  const page = await anonymous.page('A');
  expect([page.attributes('iframe', 'src')[0], page.attributes('article a', 'href')[0]]).toEqual([
    player,
    player ? undefined : url,
  ]);
  expect(page.headers.get('content-security-policy').includes('frame-src')).toBe(player !== undefined);
});

test('a private page or file is reached by none of its URLs, and a private file names no folder', async () => {
  const { anonymous } = await startWiki({
    files: {
      'wiki.yaml': `${PLAIN}access: [{ pages: [docs/plan, "static/**", "**/_category_.json"], read: admin }]\n`,
      'docusaurus.config.js': '',
      'docs/team/a.md': '[a](/later) ![b](/x.png)',
      'docs/team/_category_.json': '{"label": "Merger"}',
      'docs/plan.md': '---\nslug: /later\n---\n',
      'static/x.png': 'x',
    },
  });
  expect([await targetsOf(anonymous, 'docs/team/a'), await outline(anonymous)]).toEqual([['missing b'], 'Team/[A]']);
});
