import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Repo } from '../support/git.js';
import { sheaf } from '../support/process.js';
import { pathOf, wikiFiles } from '../support/wiki.js';

test('new makes a page’s file and path finds it, from anywhere in a clone and before it is committed', async () => {
  const repo = await Repo.init(wikiFiles({ Nile: '---\naliases: [An-Nil]\n---\n' }));
  const inPages = (...args) => sheaf(args, { cwd: repo.path('pages') });
  expect((await inPages('new', 'Élan: why?')).stdout).toBe('el/Élan%3A why%3F.md\n');
  expect([(await inPages('path', 'élan:_why?')).stdout, (await inPages('path', 'an nil')).stdout]).toEqual([
    'el/Élan%3A why%3F.md\n',
    'ni/Nile.md\n',
  ]);
  expect(await inPages('new', 'NILE')).toMatchObject({
    status: 1,
    stderr: 'sheaf: “NILE” already exists, at ni/Nile.md.\n',
  });
  expect(await inPages('path', 'Absent')).toMatchObject({ status: 1, stdout: '' });
  expect(await repo.git('rev-list', '--all', '--count')).toBe('1');
});

test('check reports each problem as file:line, with an exit status and as JSON', async () => {
  const repo = await Repo.init(
    wikiFiles({ Fine: '[[Home]] [[Help]] `[[code]]` {{NoTemplate}} [web](https://example.org)' }),
  );
  const check = (...args) => sheaf(['check', '--wiki', repo.directory, ...args]);
  expect(await check()).toMatchObject({ status: 0, stdout: 'No problems in 2 pages.\n' });

  repo.write({
    [pathOf('Links')]: '---\na: 1\n---\n| x |\n|---|\n| [[Absent]] |\n\none\n![](gone.png)\n',
    [pathOf('Bad')]: '---\na: 1\nb: c: d\n---\n',
    'pages/home.md': '',
  });
  const { status, stdout } = await check();
  expect([status, stdout.split('\n')]).toEqual([
    1,
    [
      expect.stringMatching(/^pages\/ba\/Bad.md:3: bad front matter: /),
      'pages/ho/Home.md:1: the name “Home” collides with pages/home.md',
      'pages/home.md:1: the name “home” collides with pages/ho/Home.md',
      'pages/li/Links.md:6: broken link to “Absent”',
      'pages/li/Links.md:9: broken link to “gone.png”',
      '',
    ],
  ]);
  expect(JSON.parse((await check('--json')).stdout).problems[3]).toMatchObject({
    path: 'pages/li/Links.md',
    line: 6,
    kind: 'link',
  });
});

test('tidy moves strays into their shards with their attachments, and mends relative links', async () => {
  const strays = {
    'pages/Notes.md': '![](Notes/a.png) [home](ho/Home.md) [[Home]]\r\n',
    'pages/Notes/a.png': 'png',
    'pages/zz/Misfiled.md': 'x',
    'pages/Home.md': 'twin',
  };
  const repo = await Repo.init({
    ...wikiFiles({ Home: '[n](../Notes.md#top) ![](../Notes/a.png) [[Misfiled]]' }),
    ...strays,
  });
  expect(await sheaf(['tidy', '--wiki', repo.directory])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('pages/Home.md stays'),
  });
  await repo.commit({});
  expect((await repo.git('ls-files', 'pages')).split('\n')).toEqual([
    'pages/Home.md',
    pathOf('Home'),
    pathOf('Misfiled'),
    pathOf('Notes'),
    'pages/no/Notes/a.png',
  ]);
  expect(['Home', 'Notes'].map((name) => readFileSync(repo.path(pathOf(name)), 'utf8'))).toEqual([
    '[n](../no/Notes.md#top) ![](../no/Notes/a.png) [[Misfiled]]',
    '![](Notes/a.png) [home](../ho/Home.md) [[Home]]\r\n',
  ]);
});
