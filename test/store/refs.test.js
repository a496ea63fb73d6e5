import { expect, onTestFinished, test } from 'vitest';
import { openRepository } from '../../src/store/open.js';
import { Repo } from '../support/git.js';

test('a ref moves only from where its mover saw it, so a commit that git made meanwhile stays', async () => {
  const repo = await Repo.init({ a: '1' });
  const repository = await openRepository(repo.directory);
  onTestFinished(() => repository.close());
  const [seen, author] = [await repo.head(), { name: 'Ada', email: '' }];
  const write = (message) => repository.writeCommit({ parents: [seen], edits: [], author, message });
  const move = (from, to) => repository.writer.moveRef('refs/heads/main', from, to, author);
  const [one, two] = [await write('One'), await write('Two')];

  const byGit = await repo.commit({ a: '2' });
  expect([await move(seen, one), await move(undefined, one), await repo.head()]).toEqual([false, false, byGit]);
  const moved = await Promise.all([move(byGit, one), move(byGit, two)]);
  expect([moved.toSorted(), await repo.head()]).toEqual([[false, true], moved[0] ? one : two]);
});
