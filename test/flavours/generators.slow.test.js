/** After Sheaf has changed a site, its own generator still builds it. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, scratch } from '../support/git.js';
import { lacks } from '../support/programs.js';
import { startWiki, upload } from '../support/wiki.js';

/** Makes a page with a link and a picture, renames pages and a folder, reorders, and deletes a page. */
async function change({ as }, root) {
  const ed = await as('ed');
  const [{ link }] = (await ed.get(`titles?q=Honey&from=${root}/care/new`)).pages;
  const [{ markup }] = (await upload(ed, `${root}/care/new`, 'my hive.png', 'picture')).json.files;
  await ed.save(`${root}/care/new`, `---\ntitle: New\n---\n${link}\n\n${markup}\n`);
  const move = { name: `${root}/care`, place: 'inside', target: `${root}/more` };
  for (const [from, to] of [
    ['care/honey', 'more/sweet things'],
    ['care/new', 'care/newer'],
  ])
    expect((await ed.api('POST', `rename/${root}/${from}`, { to: `${root}/${to}` })).json.left).toEqual([]);
  const answers = [
    await ed.api('PUT', 'tree', { order: [`${root}/more`] }),
    await ed.api('DELETE', `pages/${root}/gone`),
    await ed.request('/tree', { method: 'POST', body: new URLSearchParams(move) }),
  ];
  expect(answers.map(({ status }) => status)).toEqual([200, 204, 303]);
}

/** Returns the addresses in a built page's text that lead to no file of the site. */
function deadLinks(site, page) {
  const [, content] = readFileSync(join(site, page, 'index.html'), 'utf8').split(/role="main"|<main>/);
  const addresses = [...content.split(/<footer|<\/main>/)[0].matchAll(/(?:href|src)="([^"#:]+)/g)].map(
    ([, one]) => one,
  );
  expect(addresses).not.toEqual([]);
  return addresses.filter((one) => !existsSync(join(site, decodeURI(new URL(one, `http://site/${page}/`).pathname))));
}

test.skipIf(lacks('mkdocs'))('mkdocs build --strict succeeds', async () => {
  const started = await startWiki({
    files: {
      'mkdocs.yml':
        'site_name: Bees\nmarkdown_extensions:\n  - admonition\n  - pymdownx.snippets:\n      check_paths: true\nnav:\n  - index.md\n  - gone.md\n  - Care:\n      - care/honey.md\n  - More:\n      - more/wax.md\n',
      'docs/index.md': '# Bees\n\n!!! note\n    [a](care/honey.md) [b](care/honey/)\n\n--8<-- "docs/care/honey.md"\n',
      'docs/gone.md': 'x',
      'docs/care/honey.md': '# Honey\n',
      'docs/more/wax.md': '[a](../care/honey.md)',
    },
  });
  await change(started, 'docs');
  const site = scratch();
  const { status, stderr } = await run('mkdocs', ['build', '--strict', '--site-dir', site], {
    cwd: started.repo.directory,
  });
  expect([status, stderr.match(/WARNING|not included/g)]).toEqual([0, null]);
  expect([...deadLinks(site, '.'), ...deadLinks(site, 'care/newer')]).toEqual([]);
});

test.skipIf(lacks('hugo'))('hugo succeeds', async () => {
  const layout = '<main>{{ .Content }}</main>';
  const started = await startWiki({
    files: {
      'hugo.toml': 'baseURL = "/"\ndisableKinds = ["taxonomy", "term"]\n',
      'layouts/_default/single.html': layout,
      'layouts/_default/list.html': layout,
      'layouts/shortcodes/note.html': '{{ .Inner }}',
      'content/_index.md':
        '[a]({{< relref "care/honey.md" >}})\n\n{{% note %}}[b](care/honey/) [c]({{< relref "/care" >}}){{% /note %}}\n',
      'content/gone.md': 'x',
      'content/care/_index.md': '[a]({{< relref "honey" >}})',
      'content/care/honey.md': '---\ntitle: Honey\n---\n',
      'content/more/wax.md': 'x',
    },
  });
  await change(started, 'content');
  const site = scratch();
  const { status, stdout, stderr } = await run('hugo', ['--destination', site], { cwd: started.repo.directory });
  expect([status, `${stdout}${stderr}`.match(/ERROR.*|WARN.*/g)]).toEqual([0, null]);
  expect(['.', 'more/care', 'more/care/newer'].flatMap((page) => deadLinks(site, page))).toEqual([]);
});
