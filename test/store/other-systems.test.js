/** macOS and Windows, as far as they can be imitated on Linux. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Disk } from '../../src/store/work-tree/disk.js';
import { Repo, scratch } from '../support/git.js';
import { serve, sheaf } from '../support/process.js';

const onDisk = (repo, kind) => ({
  NODE_OPTIONS: `--import=${new URL('../support/foreign-disk.js', import.meta.url)}`,
  FOREIGN_DISK: repo.directory,
  FOREIGN_DISK_KIND: kind,
});

test.each(['macos', 'windows'])('on %s, a page is renamed to another case, with its files', async (kind) => {
  const repo = await Repo.init({ 'otter.md': 'Otters\n', 'otter/paw.txt': 'paw', 'index.md': '[[otter]]\n' });
  const { client } = await serve([repo.directory, '--open'], { env: onDisk(repo, kind) });
  expect((await client.api('POST', 'rename/otter', { to: 'Otter' })).status).toBe(200);
  expect(await repo.git('ls-tree', '-r', '--name-only', 'HEAD')).toBe('Otter.md\nOtter/paw.txt\nindex.md');
  expect(readdirSync(repo.directory).sort()).toEqual(['.git', 'Otter', 'Otter.md', 'index.md']);
  expect([await repo.git('rev-list', '--count', 'HEAD'), await repo.git('status', '--porcelain')]).toEqual(['2', '']);
});

test('of two committed files that such a disk takes for one, neither is stored as the other', async () => {
  const repo = await Repo.init({ 'Otter.md': 'Upper\n', 'otter.md': 'lower\n' });
  repo.write({ 'otter.md': null });
  const { client } = await serve([repo.directory, '--open'], { env: onDisk(repo, 'macos') });
  await client.save('otter', 'lower, edited\n');
  expect(await repo.git('log', '--format=%s', '--name-only', 'HEAD', '--not', 'HEAD^', '--')).toBe(
    'Edit otter\n\notter.md',
  );
  expect([await repo.git('rev-list', '--count', 'HEAD'), readFileSync(repo.path('Otter.md'), 'utf8')]).toEqual([
    '2',
    'Upper\n',
  ]);
});

test('with Windows’ errors, saves, reverts, long paths, pushes and imports all work', async () => {
  const repo = await Repo.init({ 'index.md': 'one\n' });
  await repo.git('config', 'core.autocrlf', 'true');
  const env = onDisk(repo, 'windows');
  const { client, url } = await serve([repo.directory, '--open'], { env });
  await client.save('index', 'two\n');
  // Its blob is there already, and read-only.
  await client.save('index', 'one\n');
  const long = ['a', 'b', 'c'].map((letter) => letter.repeat(100)).join('/');
  await client.save(long, 'far down\n');
  expect(readFileSync(repo.path(`${long}.md`), 'utf8')).toBe('far down\r\n');

  const clone = await Repo.clone(`${url}/wiki.git`);
  await clone.commit({ 'Pushed.md': 'pushed\n', [`${long}.md`]: null });
  expect((await clone.attempt('push')).stderr).toContain('/wiki/Pushed');
  const source = scratch();
  writeFileSync(join(source, 'Imported.md'), 'imported\n');
  expect((await sheaf(['import', 'files', source, '--wiki', repo.directory], { env })).stderr).toBe('');
  await expect.poll(() => client.names('pages')).toEqual(['Imported', 'index', 'Pushed']);
  expect([await repo.git('status', '--porcelain'), await repo.faults()]).toEqual(['', '']);
});

test.each([
  '.git/config',
  '.GIT/config',
  'git~1/config',
  '.git./config',
  '.git::$INDEX_ALLOCATION/x',
  '.g\u200cit/config',
  'a/../b',
])('%s is never written, since some system takes it for another path', (path) =>
  expect(new Disk(scratch(), scratch()).inspect(path)).toBe('blocked'),
);
