import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openWiki } from '../../src/index.js';
import { Repo, scratch } from '../support/git.js';
import { sheaf } from '../support/process.js';
import { startWiki, upload } from '../support/wiki.js';

/** It stands only outside the folder. */
const CODE = 'xyzzycode';

async function project(docs = {}) {
  const repo = await Repo.init({ [`src/${CODE}.js`]: CODE, 'README.md': CODE, 'docs-private/Plan.md': CODE });
  const guide = '[up](../README.md) ![[../README]] {{../README}} ![](../src/main.js)\n';
  await repo.commit(
    { 'docs/index.md': 'Welcome [[Guide]]\n', 'docs/Guide.md': guide, 'README.md': `${CODE}!`, ...docs },
    'Add docs',
  );
  const outside = await repo.commit({ 'src/main.js': CODE }, `Fix ${CODE}`);
  return { repo, outside, docs: new Repo(repo.path('docs')) };
}

test('a folder is the wiki, with the project’s history, and saves are commits there', async () => {
  const { repo, docs } = await project();
  await repo.git('switch', '-q', '-c', 'topic');
  await repo.commit({ 'docs/Guide.md': 'Rewritten on a branch\n', 'src/other.js': CODE }, 'Rewrite the guide');
  await repo.git('switch', '-q', 'main');
  await repo.commit({ 'src/main.js': `${CODE} 2` });
  await repo.git('merge', '-q', '--no-edit', 'topic');
  repo.write({ 'src/staged.js': 'staged', 'src/main.js': 'unsaved' });
  await repo.git('add', 'src/staged.js');

  const { as, stop } = await startWiki({ repo: docs });
  const ed = await as('ed');
  expect(await ed.names('pages')).toEqual(['Guide', 'index']);
  expect((await ed.get('history/Guide')).revisions.map(({ summary }) => summary)).toEqual([
    'Rewrite the guide',
    'Add docs',
  ]);
  await ed.save('Guide', 'Saved in the browser\n');
  await upload(ed, 'Guide', 'a.txt', 'attached');
  await ed.api('POST', 'rename/Guide', { to: 'Manual' });
  expect(await repo.git('diff', '--name-only', '--no-renames', 'HEAD~3')).toBe(
    'docs/Guide.md\ndocs/Manual.md\ndocs/Manual/a.txt\ndocs/index.md\nsrc/main.js\nsrc/staged.js',
  );
  expect(await repo.git('status', '--porcelain')).toBe(' M src/main.js\nA  src/staged.js');
  expect([await repo.faults(), existsSync(docs.path('.git'))]).toEqual(['', false]);
  expect((await repo.attempt('config', 'receive.denyCurrentBranch')).stdout).toBe('');

  await stop();
  const whole = await startWiki({ repo });
  expect((await whole.anonymous.get('history/docs/Manual')).total).toBe(4);
  expect(whole.wiki.accounts.list()).toEqual([]);
});

test('nothing outside the folder is shown, cloned or exported', async () => {
  const { repo, docs, outside } = await project({ 'docs/wiki.yaml': 'format: 1\nlayout: plain\nlogo: ../README.md\n' });
  symlinkSync('../README.md', repo.path('docs/Link.md'));
  await repo.git('mv', 'docs-private/Plan.md', 'docs/Plan.md');
  await repo.commit({ 'docs/Plan.md': 'Public now\n' }, 'Publish the plan');
  await repo.git(
    'branch',
    `proposals/${CODE}`,
    await repo.git('commit-tree', '-p', 'HEAD', '-m', CODE, `${outside}^{tree}`),
  );
  const { as, url } = await startWiki({ repo: docs });
  const admin = await as('root', 'admin');
  const commits = (await repo.git('rev-list', '--all')).split('\n');
  const paths = [
    ...commits.map((commit) => `/commit/${commit}`),
    ...[
      '/changes',
      '/changes.atom',
      '/api/changes',
      '/api/changes?since=',
      '/proposals',
      '/theme/logo',
      '/search?q=xyzzy*',
    ],
    ...[
      'Guide',
      'Link',
      'Plan?action=history',
      'Plan?action=diff',
      '..%2FREADME',
      'Guide?action=download&format=html',
    ].map((name) => `/wiki/${name}`),
    ...['..%2FREADME.md', 'Link.md', 'README.md', 'src/main.js'].map((path) => `/files/${path}`),
  ];
  for (const path of paths) {
    const { text, status } = await admin.request(path);
    expect([path, text.includes(CODE), status < 500]).toEqual([path, false, true]);
  }
  expect((await admin.request(`/commit/${outside}`)).status).toBe(404);
  expect((await admin.page('index')).text).not.toContain('wiki.git');
  expect((await admin.put('../Escape', { text: 'x' })).status).toBeGreaterThanOrEqual(400);
  await expect(Repo.clone(`${url}/wiki.git`)).rejects.toThrow('folder of a larger repository');
  expect((await admin.request(`/wiki.git/info/lfs/objects/${'0'.repeat(64)}`)).status).toBe(403);

  const out = join(scratch(), 'site');
  expect((await sheaf(['export', 'html', '--wiki', docs.directory, '--out', out])).status).toBe(0);
  const files = readdirSync(out, { recursive: true }).filter((name) => /\.\w+$/.test(name));
  expect(files.filter((name) => readFileSync(join(out, name), 'utf8').includes(CODE))).toEqual([]);
});

test('it neither syncs nor mirrors, and its proposals are not the project’s branches', async () => {
  const settings =
    'format: 1\nlayout: plain\nsync: { remote: origin }\naccess:\n  - { pages: "**", propose: reader }\n';
  const { repo, docs } = await project({ 'docs/wiki.yaml': settings });
  const remote = await Repo.clone(repo.directory, '--bare');
  await repo.git('remote', 'add', 'origin', remote.directory);
  await expect(openWiki(docs.directory, { mirror: remote.directory })).rejects.toThrow('folder of another repository');
  const { as, wiki } = await startWiki({ repo: docs });
  const { number } = (await (await as('rita', 'reader')).api('POST', 'proposals', { name: 'Idea', text: 'An idea\n' }))
    .json;
  expect(await repo.git('branch', '--format=%(refname:short)')).toBe('main');
  const body = new URLSearchParams({ verdict: 'accept', tip: wiki.proposals.all()[0].tip });
  await (await as('rev', 'reviewer')).request(`/proposals/${number}`, { method: 'POST', body });
  expect(readFileSync(docs.path('Idea.md'), 'utf8')).toBe('An idea\n');
  await expect.poll(() => wiki.upstream.error).toContain('does not sync');
  expect(await remote.head()).not.toBe(await repo.head());
});

test('autocommit and the commands keep to the folder', async () => {
  const { repo, docs } = await project({
    'docs/wiki.yaml': 'format: 1\nlayout: plain\n',
    'docs/Guide.md': '[[Gone]]\n',
  });
  expect((await sheaf(['check'], { cwd: docs.directory })).stdout).toBe('Guide.md:1: broken link to “Gone”\n');
  const source = scratch();
  writeFileSync(join(source, 'Gone.md'), 'Back\n');
  expect((await sheaf(['import', 'files', source, '--wiki', docs.directory])).stderr).toBe('');
  expect(await repo.git('show', '--name-only', '--format=', 'HEAD')).toBe('docs/Gone.md');
  expect((await sheaf(['check', '--wiki', 'docs'], { cwd: repo.directory })).status).toBe(0);

  await startWiki({ repo: docs, options: { autocommit: true } });
  repo.write({ 'src/main.js': 'half done', 'docs/New.md': 'New\n' });
  await expect.poll(() => repo.git('status', '--porcelain')).toBe(' M src/main.js');
  expect(await repo.git('show', '--name-only', '--format=', 'HEAD')).toBe('docs/New.md');
});

test('init nests a repository only when asked, or where the project ignores the folder', async () => {
  const { repo, docs } = await project({ '.gitignore': '/private/\n' });
  repo.write({ 'notes/a.md': 'a', 'private/a.md': 'a' });
  for (const folder of ['docs', 'notes', 'new']) {
    expect((await sheaf(['init', repo.path(folder)])).stderr).toMatch(/lies in the repository .* add --nested/);
    expect(existsSync(repo.path(`${folder}/.git`))).toBe(false);
  }
  await expect(openWiki(repo.path('notes'))).rejects.toThrow('Commit them there');
  expect([
    (await sheaf(['init', '--nested', docs.directory])).status,
    (await sheaf(['init', repo.path('private')])).status,
  ]).toEqual([0, 0]);
});

test('tracked files that look like a bare repository are only files', async () => {
  const { docs } = await project({ 'docs/HEAD': 'ref: refs/heads/x\n', 'docs/objects/a': 'a', 'docs/refs/a': 'a' });
  expect(await (await startWiki({ repo: docs })).anonymous.names('pages')).toEqual(['Guide', 'index']);
});
