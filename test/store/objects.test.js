import { expect, test } from 'vitest';
import { startProcess } from '../support/process.js';
import { startWiki } from '../support/wiki.js';

test('saves succeed while git keeps removing the empty object directories', async () => {
  const { as, repo } = await startWiki();
  const ada = await as('ada');
  const pruner = startProcess('sh', ['-c', 'while :; do git -C "$0" prune-packed; done', repo.directory]);
  const statuses = new Set();
  for (let at = 0; at < 60; at++) statuses.add((await ada.put(`Page ${at}`, { text: `${at}` })).status);
  await pruner.kill();
  expect([[...statuses], await repo.faults()]).toEqual([[201], '']);
});
