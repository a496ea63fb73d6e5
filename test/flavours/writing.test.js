import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { changedFiles, outline, PLAIN, targetsOf, textOn } from '../support/sites.js';
import { startWiki, upload } from '../support/wiki.js';

async function editing(files) {
  const started = await startWiki({ files });
  const ed = await started.as('ed');
  const rename = async (from, to, more) => (await ed.api('POST', `rename/${from}`, { to, ...more })).json;
  return { ...started, ed, rename, text: (path) => textOn(started.repo, path) };
}

test('in MkDocs a rename keeps the form of each link, and the nav follows renames, new pages and deletions', async () => {
  const { ed, rename, text, repo } = await editing({
    'mkdocs.yml': "# ours\r\nnav:\r\n  - a.md\r\n  - Guide:\r\n      - 'Old one': 'g/old.md' # note\r\n",
    'docs/a.md': '!!! note\n    [x](g/old.md#h)\n\n=== "T"\n    [y](../g/old/) [z](/g/old)\n\n--8<-- "docs/g/old.md"\n',
    'docs/g/old.md': '[a](../a.md) <img src="../../x.png">',
    'docs/g/.pages': 'nav:\n  - old.md\n  - ...\n',
    'docs/x.png': 'x',
  });
  expect(await rename('docs/g/old', 'docs/g/sub/new')).toMatchObject({ left: [] });
  expect(text('docs/a.md')).toBe(
    '!!! note\n    [x](g/sub/new.md#h)\n\n=== "T"\n    [y](../g/sub/new/) [z](/g/sub/new)\n\n--8<-- "docs/g/sub/new.md"\n',
  );
  expect(text('docs/g/sub/new.md')).toBe('[a](../../a.md) <img src="../../../x.png">');
  expect(text('docs/g/.pages')).toBe('nav:\n  - sub/new.md\n  - ...\n');
  await ed.save('docs/g/sub/more', '# More: this\n');
  expect(await changedFiles(repo)).toEqual(['docs/g/sub/more.md', 'mkdocs.yml']);
  await ed.api('DELETE', 'pages/docs/a');
  expect(text('mkdocs.yml')).toBe(
    "# ours\r\nnav:\r\n  - Guide:\r\n      - 'Old one': 'g/sub/new.md' # note\r\n      - 'More: this': 'g/sub/more.md'\r\n",
  );
});

test('a navigation file that may not be changed, or would name a private page, is left and reported', async () => {
  const nav = 'nav: [a.md, b.md]\n';
  const { as, text } = await editing({
    'wiki.yaml': `${PLAIN}access:\n  - { pages: "docs/board/**", read: admin }\n  - { pages: mkdocs.yml, edit: admin }\n`,
    'mkdocs.yml': nav,
    'docs/a.md': 'x',
    'docs/b.md': 'x',
  });
  const [ed, root] = [await as('ed'), await as('root', 'admin')];
  expect((await ed.api('POST', 'rename/docs/a', { to: 'docs/c' })).json.left).toEqual(['mkdocs.yml']);
  expect((await root.api('POST', 'rename/docs/b', { to: 'docs/board/b', acceptRules: true })).json.left).toEqual([
    'mkdocs.yml',
  ]);
  await root.save('docs/board/new', 'x');
  expect(text('mkdocs.yml')).toBe(nav);
});

test('in Hugo a rename rewrites shortcodes and URLs, and takes translations along', async () => {
  const { rename, text, repo } = await editing({
    'hugo.toml': '',
    'content/a.md': '[x]({{< ref "old.md" >}}) [y]({{< relref "/old" >}})\n\n{{% note %}}[z](../old/){{% /note %}}\n',
    'content/old.md': 'x',
    'content/old.fr.md': 'x',
  });
  await rename('content/old', 'content/b/new');
  expect(text('content/a.md')).toBe(
    '[x]({{< ref "b/new.md" >}}) [y]({{< relref "/b/new" >}})\n\n{{% note %}}[z](../b/new/){{% /note %}}\n',
  );
  expect(existsSync(repo.path('content/b/new.fr.md'))).toBe(true);
});

test('in Docusaurus a rename rewrites the sidebar and imports, and reports an id in the configuration', async () => {
  const { rename, text } = await editing({
    'docusaurus.config.js': "module.exports = { themeConfig: { navbar: { items: [{ docId: 'g/e' }] } } };",
    'sidebars.json': '{ "docs": ["g/e", "b"] }',
    'docs/g/e.mdx':
      "import P from '../_p.mdx';\nimport C from '../../src/C';\n\n<P />\n\n```js\nimport x from '../x';\n```\n",
    'docs/_p.mdx': 'x',
    'docs/b.md': '[a](/docs/g/e) [b](./g/e.mdx)',
    'src/C.tsx': '',
  });
  expect((await rename('docs/g/e', 'docs/e')).left).toEqual(['docusaurus.config.js']);
  expect([text('sidebars.json'), text('docs/b.md')]).toEqual(['{ "docs": ["e", "b"] }', '[a](/docs/e) [b](./e.mdx)']);
  expect(text('docs/e.mdx')).toBe(
    "import P from './_p.mdx';\nimport C from '../src/C';\n\n<P />\n\n```js\nimport x from '../x';\n```\n",
  );
});

test('in mdBook the summary follows a rename and lists a new page under its parent', async () => {
  const { ed, rename, text } = await editing({
    'book.toml': '',
    'src/SUMMARY.md': '- [A](a.md)\n- [B](./b.md)\n',
    'src/a.md': '[b](b.html)',
    'src/b.md': 'x',
  });
  await rename('src/b', 'src/c');
  await ed.save('src/a/new', '# New\n');
  expect([text('src/SUMMARY.md'), text('src/a.md')]).toEqual([
    '- [A](a.md)\n  - [New](a/new.md)\n- [B](./c.md)\n',
    '[b](c.html)',
  ]);
});

test('in Azure DevOps file names, .order and uploads are as that tool has them', async () => {
  const { ed, rename, text, repo } = await editing({
    '.order': 'A-(1)\nB\n',
    'A-(1).md': 'x',
    'A-(1)/.order': 'Z\nY\n',
    'A-(1)/Y.md': 'x',
    'A-(1)/Z.md': 'x',
    'B.md': '[a](/A-\\(1\\)) [z](/A-\\(1\\)/Z)',
  });
  await rename('A-(1)', 'How to - start', { subpages: true });
  await ed.save('New page', 'x');
  expect([text('.order'), text('B.md')]).toEqual([
    'How-to-%2D-start\nB\nNew-page\n',
    '[a](/How-to-%2D-start) [z](/How-to-%2D-start/Z)',
  ]);
  expect(await outline(ed)).toBe('How to - start[Z, Y], B, New page');
  expect((await upload(ed, 'B', 'my map.png', 'x')).json.files[0].markup).toBe(
    '![my map.png](/.attachments/my%20map.png)',
  );
  expect(await changedFiles(repo)).toEqual(['.attachments/my map.png']);
});

test('in Obsidian a rename rewrites properties, and an upload goes to the vault’s folder unless that is more public', async () => {
  const { as, rename, text, repo } = await editing({
    'wiki.yaml': `${PLAIN}access: [{ pages: "Board/**", read: admin }]\n`,
    '.obsidian/app.json': '{"attachmentFolderPath": "media"}',
    'a.md': '---\nUp: ["[[b|B]]", other] # note\n---\n> [!tip] See [[b]]\n',
    'b.md': 'x',
    'Board/Plan.md': 'x',
  });
  await rename('b', 'c');
  expect(text('a.md')).toBe('---\nUp: ["[[c|B]]", other] # note\n---\n> [!tip] See [[c]]\n');
  const root = await as('root', 'admin');
  await upload(root, 'a', 'x.png', 'x');
  expect(await changedFiles(repo)).toEqual(['media/x.png']);
  await upload(root, 'Board/Plan', 'y.png', 'y');
  expect(await changedFiles(repo)).toEqual(['Board/Plan/y.png']);
});

test.each([
  [{ 'mkdocs.yml': '' }, 'md', '[Bee](../b.md)', '# My page!'],
  [{ 'hugo.toml': 'contentDir = "docs"' }, 'md', '[Bee]({{< relref "/b.md" >}})', '--- title: My page! ---'],
  [{ 'docs/index.rst': 'x' }, 'rst', ':doc:`Bee <../b>`', `My page! ${'='.repeat(16)}`],
])(
  'with %j a new page, its link and its picture are written for the tool',
  async (marker, extension, link, initial) => {
    const { browser, repo } = await editing({ ...marker, 'docs/b.md': '---\ntitle: Bee\n---\n', 'docs/g/a.md': 'x' });
    const ada = await browser('ada');
    const form = await ada.open('/new?from=docs/g/a');
    const editor = await ada.open(
      `/new?${new URLSearchParams({ name: 'My page!', parent: form.attributes('[name=parent]', 'value')[0] })}`,
    );
    expect(editor.texts('textarea')).toEqual([initial]);
    expect((await ada.get('titles?q=Bee&from=docs/g/my-page')).pages[0].link).toBe(link);
    const body = new FormData();
    body.append('file', new File(['x'], 'x.png'));
    const [csrf, format] = [
      editor.attributes('[name=csrf]', 'value')[0],
      editor.attributes('.editor', 'data-format')[0],
    ];
    const staged = await ada.request(`/wiki/docs/g/my-page?action=stage&format=${format}`, {
      method: 'POST',
      body,
      headers: { 'x-csrf-token': csrf },
    });
    const [{ id, markup }] = staged.json.files;
    await ada.submit(editor, 'Save', { text: `${link}\n\n${markup}\n`, uploads: id });
    expect(await changedFiles(repo)).toEqual([`docs/g/my-page.${extension}`, 'docs/g/my-page/x.png']);
    expect(await targetsOf(ada, 'docs/g/my-page')).toEqual(['/wiki/docs/b', '/files/docs/g/my-page/x.png']);
  },
);

test('a program’s new page is Markdown on a Sphinx site too, and a rename rewrites the toctree', async () => {
  const { ed, rename, text } = await editing({
    'index.rst': '.. toctree::\n\n   old\n\n:doc:`/old` :ref:`x`\n',
    'old.rst': '.. _x:\n\nOld\n===\n',
  });
  expect((await ed.put('more', { text: 'x' })).json.path).toBe('more.md');
  await rename('old', 'g/new');
  expect(text('index.rst')).toBe('.. toctree::\n\n   g/new\n\n:doc:`/g/new` :ref:`x`\n');
});
