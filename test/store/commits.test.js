import { writeFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { openRepository } from '../../src/store/open.js';
import { pathToBytes } from '../../src/store/path-bytes.js';
import { Repo, run } from '../support/git.js';

// Other systems cannot have such names on disk.
test.runIf(process.platform === 'linux')('a commit gets the id that git gives it, whatever its names', async () => {
  const repo = await Repo.init({ 'a/b': '1' });
  const repository = await openRepository(repo.directory);
  onTestFinished(() => repository.close());
  const paths = ['a/back\\slash', 'a/latin-\udce9', 'a.md', '\uff5e', '\u{1f600}'];
  const edits = paths.map((path) => ({ path, content: Buffer.from(path) }));
  const author = { name: 'Zoë', email: 'zoe@example.org', time: 1_700_000_000 };
  const committer = { name: 'Sheaf', email: '', time: 1_700_000_060 };
  const message = 'Résumé\r\n\r\nSheaf-Minor: true\n\n';
  const ours = await repository.writeCommit({ parents: [await repo.head()], edits, author, committer, message });
  expect(await repo.git('log', '-1', '--format=%s', ours)).toBe('Résumé');
  expect(await repo.faults()).toBe('');

  for (const { path, content } of edits) writeFileSync(pathToBytes(repo.path(path)), content);
  await repo.git('add', '-A');
  const identity = (role, { name, email, time }) => ({
    [`GIT_${role}_NAME`]: name,
    [`GIT_${role}_EMAIL`]: email,
    [`GIT_${role}_DATE`]: `${time} +0000`,
  });
  const env = { ...identity('AUTHOR', author), ...identity('COMMITTER', committer) };
  await run('git', ['commit', '-q', '-m', message], { cwd: repo.directory, env });
  expect(ours).toBe(await repo.head());
});
