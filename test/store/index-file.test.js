import { readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { patchIndex } from '../../src/store/work-tree/index-file.js';
import { Repo, run } from '../support/git.js';

const PATHS = ['a', 'a-b', 'a/b', 'a/b/c', 'a.md', 'ab', 'pages/北京.md', 'x'.repeat(90), 'z'];
const ENTRIES = [undefined, { mode: '100644', oid: '1'.repeat(40) }, { mode: '100755', oid: '2'.repeat(40) }];

test('a patched index lists what git’s own update of it does', async () => {
  const repo = await Repo.init({ 'a.md': 'a', z: 'z' });
  const [ours, theirs] = [repo.path('.git/index'), repo.path('.git/theirs')];
  const git = (index, args, input) => run('git', args, { cwd: repo.directory, env: { GIT_INDEX_FILE: index }, input });
  const update = fc.record({ path: fc.constantFrom(...PATHS), after: fc.constantFrom(...ENTRIES) });
  // The files of one commit never stand in each other's way.
  const fitTogether = (updates) => !updates.some((a) => updates.some((b) => b.path.startsWith(`${a.path}/`)));
  const rounds = fc
    .uniqueArray(update, { selector: ({ path }) => path, minLength: 1, maxLength: 4 })
    .filter(fitTogether);
  const outcomes = new Set();
  for (const updates of fc.sample(rounds, { seed: 1, numRuns: 60 })) {
    writeFileSync(theirs, readFileSync(ours));
    const lines = updates.map(({ path, after }) => `${after?.mode ?? 0} ${after?.oid ?? '0'.repeat(40)}\t${path}\n`);
    await git(theirs, ['update-index', '--index-info'], lines.join(''));
    const isPatched = await patchIndex(ours, updates);
    outcomes.add(isPatched);
    if (isPatched) expect(await git(ours, ['ls-files', '-s'])).toEqual(await git(theirs, ['ls-files', '-s']));
    else writeFileSync(ours, readFileSync(theirs));
  }
  expect(outcomes.size).toBe(2);
});

test('git still sees an edit that was made in the second in which it wrote the index', async () => {
  const repo = await Repo.init({ a: 'one', b: 'b' });
  await repo.git('config', 'core.trustCtime', 'false');
  const index = repo.path('.git/index');
  const backdate = (path) => utimesSync(path, 1e9, 1e9);
  backdate(repo.path('a'));
  await repo.git('update-index', '--refresh');
  repo.write({ a: 'two' });
  [repo.path('a'), index].forEach(backdate);

  expect(await patchIndex(index, [{ path: 'b', after: undefined }])).toBe(true);
  expect(statSync(index).mtimeMs).toBeGreaterThan(1e12);
  expect([await repo.git('diff', '--name-only'), await repo.faults()]).toEqual(['a', '']);
});

test.each([
  ['of version 4', ['update-index', '--index-version', '4']],
  ['that is split', ['update-index', '--split-index']],
  ['with extended flags', ['update-index', '--skip-worktree', 'a']],
])('an index %s is left to git', async (_kind, command) => {
  const repo = await Repo.init({ a: 'a' });
  await repo.git(...command);
  const before = readFileSync(repo.path('.git/index'));
  expect(await patchIndex(repo.path('.git/index'), [{ path: 'a', after: undefined }])).toBe(false);
  expect(readFileSync(repo.path('.git/index'))).toEqual(before);
  await repo.commit({ b: 'its lock is gone' });
});
