/** Repositories as their owners keep them, and the other git processes that work on them. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { GitLocks } from '../../src/store/refs/git-locks.js';
import { Repo, run, SHARDED, scratch } from '../support/git.js';
import { serve, sheaf } from '../support/process.js';
import { pathOf, startWiki, wikiFiles } from '../support/wiki.js';

function globalConfig(text) {
  const path = join(scratch(), 'gitconfig');
  writeFileSync(path, text);
  return { GIT_CONFIG_GLOBAL: path };
}

describe('a lock of the branch', () => {
  /** Has git lock the branch for a move, and makes that lock look a minute old. */
  async function holdBranch(repo) {
    const next = await repo.git('commit-tree', '-p', 'HEAD', '-m', 'By git', 'HEAD^{tree}');
    const git = spawn('git', ['update-ref', '--stdin'], { cwd: repo.directory });
    onTestFinished(() => git.kill());
    git.stdin.write(`start\nupdate refs/heads/main ${next}\nprepare\n`);
    const lock = repo.path('.git/refs/heads/main.lock');
    await expect.poll(() => existsSync(lock) && readFileSync(lock, 'utf8')).toContain(next);
    utimesSync(lock, Date.now() / 1000 - 60, Date.now() / 1000 - 60);
    return { git, next, lock };
  }

  test('is left to a git that holds it, however old, and the save waits', async () => {
    const { repo, as } = await startWiki();
    const ed = await as('ed');
    const { git, next, lock } = await holdBranch(repo);
    const saving = ed.save('Home', 'Saved\n');
    await expect(new GitLocks([repo.directory]).waitForRelease(lock, 1000)).rejects.toThrow(
      'Another git process holds',
    );
    git.stdin.end('commit\n');
    expect((await once(git, 'exit'))[0]).toBe(0);
    expect([(await saving).commit, await repo.git('rev-parse', 'HEAD^')]).toEqual([await repo.head(), next]);
  });

  test('is broken once its holder is gone', async () => {
    const { repo, as } = await startWiki();
    const { git } = await holdBranch(repo);
    git.kill('SIGKILL');
    await once(git, 'exit');
    expect((await (await as('ed')).save('Home', 'Saved\n')).commit).toBe(await repo.head());
  });

  test('that has just been taken by something out of sight is respected', async () => {
    const repo = await Repo.init(wikiFiles());
    const locks = new GitLocks([repo.directory]);
    await sleep(20);
    repo.write({ '.git/refs/heads/main.lock': '' });
    expect(await locks.removeIfStale(repo.path('.git/refs/heads/main.lock'))).toBe(false);
  });
});

test('history grows when a shallow clone is deepened, while serving or in between', async () => {
  const source = await Repo.init(wikiFiles());
  for (const text of ['2', '3', '4']) await source.commit({ [pathOf('Home')]: text });
  const repo = await Repo.clone(`file://${source.directory}`, '--depth=1');
  const total = async ({ anonymous }) => (await anonymous.get('history/Home')).total;
  const first = await startWiki({ repo });
  expect(await total(first)).toBe(1);
  await repo.git('fetch', '-q', '--deepen=1');
  await expect.poll(() => total(first)).toBe(2);
  await first.stop();
  await repo.git('fetch', '-q', '--unshallow');
  expect(await total(await startWiki({ repo }))).toBe(4);
});

test('authors are named as .mailmap says, in old commits and in new ones', async () => {
  const { repo, as } = await startWiki();
  const ed = await as('ed');
  const authors = async () => (await ed.get('history/Home')).revisions.map(({ author }) => author);
  await repo.commit({ '.mailmap': 'Tess Ter <tess@example.org>\nEd Itor <ed@example.org>\n' });
  await ed.save('Home', 'Saved\n');
  expect(await authors()).toEqual(['Ed Itor', 'Tess Ter']);
  await repo.commit({ '.mailmap': null });
  await expect.poll(authors).toEqual(['ed', 'Tess']);
});

test('a repository of another user names the remedy, and works in full after it', async () => {
  const repo = await Repo.init(wikiFiles());
  const env = { GIT_TEST_ASSUME_DIFFERENT_OWNER: '1' };
  const { stderr } = await sheaf(['serve', repo.directory, '--port', '0'], { env });
  expect(stderr).toContain(`git config --global --add safe.directory '${repo.directory}'`);

  const trusted = globalConfig(`[safe]\ndirectory = ${repo.directory}\n`);
  const { url, client } = await serve([repo.directory, '--open'], { env: { ...env, ...trusted } });
  const clone = await Repo.clone(`${url}/wiki.git`);
  await clone.commit({ [pathOf('Pushed')]: 'x' });
  await clone.git('push');
  expect((await client.read('Pushed')).text).toBe('x');
});

test('safe.bareRepository=explicit lets an import run and a bare repository be served', async () => {
  const env = globalConfig('[safe]\nbareRepository = explicit\n');
  const [source, bare] = [scratch(), await Repo.clone((await Repo.init(wikiFiles())).directory, '--bare')];
  writeFileSync(join(source, 'Nile.md'), 'A river\n');
  expect((await sheaf(['import', 'files', source, '--wiki', bare.directory], { env })).stderr).toBe('');
  const { url } = await serve([bare.directory, '--open'], { env });
  const clone = await Repo.clone(`${url}/wiki.git`);
  await clone.commit({ [pathOf('Nile')]: 'A long river\n' });
  await clone.git('push');
  expect(await bare.head()).toBe(await clone.head());
});

test('core.sharedRepository lets the group write wherever Sheaf has', async () => {
  const repo = new Repo(scratch());
  await repo.git('init', '-q', '-b', 'main', '--shared=group');
  await repo.commit(wikiFiles({}, 'access:\n  - { pages: "**", propose: reader }\n'));
  const { as } = await startWiki({ repo });
  await (await as('ed')).save('Nile', 'A river\n');
  await (await as('rita', 'reader')).api('POST', 'proposals', { name: 'Idea', text: 'x' });
  const places = ['objects', 'refs', 'index'].map((name) => repo.path(`.git/${name}`));
  expect((await run('find', [...places, '-type', 'd', '!', '-perm', '-2070'])).stdout).toBe('');
  for (const file of ['refs/heads/main', 'index']) expect(statSync(repo.path(`.git/${file}`)).mode & 0o060).toBe(0o060);
});

test('a push may move a submodule but add none, and one to another branch gets a hint', async () => {
  const repo = await Repo.init(wikiFiles());
  const setSubmodule = async (one, path, digit) => {
    await one.git('update-index', '--add', '--cacheinfo', `160000,${digit.repeat(40)},${path}`);
    await one.git('commit', '-q', '-m', 'Submodule');
  };
  await setSubmodule(repo, 'theme', '1');
  const ed = await (await startWiki({ repo })).clone('ed');
  await setSubmodule(ed, 'theme', '2');
  await ed.git('push');
  expect((await ed.attempt('push', 'origin', 'HEAD:master')).stderr).toMatch(/wiki is the branch “main”.*HEAD:main/);
  await setSubmodule(ed, 'other', '3');
  expect((await ed.attempt('push')).stderr).toContain('submodules are not accepted');
});

test('a folder with nothing but what the system put there counts as empty', async () => {
  const repo = new Repo(scratch());
  mkdirSync(repo.path('lost+found'));
  repo.write({ '.DS_Store': 'x', 'Thumbs.db': 'x' });
  const { anonymous } = await startWiki({ repo });
  expect((await anonymous.page('Home')).status).toBe(200);
  expect(await repo.git('ls-files')).not.toMatch(/DS_Store|Thumbs/);
});

test('pages at the root of a sharded wiki are named by check and moved by tidy', async () => {
  const repo = await Repo.init({
    ...wikiFiles({ Taken: 'ours' }),
    'README.md': 'About this repository',
    'Nile.md': '![](Nile/map.png) ![](images/delta.png) [the Congo](rivers/Congo.md)\n',
    'Nile/map.png': 'map',
    'images/delta.png': 'delta',
    'rivers/Congo.md': '[[Nile]]\n',
    'Taken.md': 'theirs',
    'scripts/build.sh': 'true',
  });
  const command = (name) => sheaf([name, '--wiki', repo.directory]);
  expect((await command('check')).stdout.match(/^\S+(?=:1: .*sheaf tidy)/gm)).toEqual([
    'Nile.md',
    'Taken.md',
    'rivers/Congo.md',
  ]);
  expect((await command('tidy')).stderr).toContain('Taken.md stays');
  await repo.commit({ 'Taken.md': null });
  expect(await repo.git('ls-files', ':!pages')).toBe('README.md\nimages/delta.png\nscripts/build.sh\nwiki.yaml');
  expect((await command('check')).stdout).toBe('No problems in 4 pages.\n');
  const { anonymous } = await startWiki({ repo });
  const sources = (await anonymous.page('Nile')).attributes('article img', 'src');
  expect(await Promise.all(sources.map(async (source) => (await anonymous.request(source)).text))).toEqual([
    'map',
    'delta',
  ]);
});

test('export names an invalid wiki.yaml as the cause', async () => {
  const repo = await Repo.init({ ...wikiFiles(), 'wiki.yaml': `${SHARDED}access: [\n` });
  const { status, stderr } = await sheaf([
    'export',
    'html',
    '--wiki',
    repo.directory,
    '--out',
    join(scratch(), 'site'),
  ]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/wiki\.yaml is invalid: line \d/)]);
});
