import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Repo, scratch } from '../../support/git.js';
import { startWiki, wikiFiles } from '../../support/wiki.js';

const SETTINGS = 'sync: { remote: origin, seconds: 1 }\naccess:\n  - { pages: "**", propose: reader }\n';
const hasSecret = async (repo) => (await repo.git('log', '--oneline', '-S', 'hunter2', 'main')) !== '';

/** A wiki that has synced a secret, and a clone from which to purge it. */
async function syncedWithSecret() {
  const remote = await Repo.clone((await Repo.init(wikiFiles({}, SETTINGS))).directory, '--bare');
  const started = await startWiki({ repo: await Repo.clone(remote.directory) });
  const ed = await started.as('ed');
  const { commit } = await ed.save('Keys', 'password: hunter2\n');
  await expect.poll(() => remote.head()).toBe(commit);
  const paused = () =>
    expect.poll(async () => (await ed.get('status')).upstream).toMatchObject({ ok: false, paused: true });
  async function purgeRemote() {
    const other = await Repo.clone(remote.directory);
    await other.git('reset', '-q', '--hard', 'HEAD^');
    await other.git('push', '-q', '--force');
  }
  return { ...started, remote, ed, paused, purgeRemote };
}

async function choose({ browser, ed }, label) {
  const admin = await browser('root', 'admin');
  const answer = await admin.submit(await admin.open('/admin/sync'), label);
  await expect.poll(async () => (await ed.get('status')).upstream.ok).toBe(true);
  return answer;
}

test('after the remote is purged, sync pauses, also across a restart, and the admin takes its side', async () => {
  const first = await syncedWithSecret();
  const { remote, repo } = first;
  await (await first.as('rita', 'reader')).api('POST', 'proposals', { name: 'Idea', text: 'x' });
  await first.purgeRemote();
  await first.paused();
  await first.ed.save('Meanwhile', 'Written during the pause\n');
  await first.ed.save('Keys', 'password: hunter2\nuser: ed\n');
  await first.stop();

  const second = await startWiki({ repo });
  const ed = await second.as('ed');
  await expect.poll(async () => (await ed.get('status')).upstream.paused).toBe(true);
  const body = new URLSearchParams({ side: 'wiki' });
  expect([(await ed.request('/admin/sync', { method: 'POST', body })).status, await hasSecret(remote)]).toEqual([
    403,
    false,
  ]);

  const answer = await choose({ ...second, ed }, 'Keep the remote’s history');
  expect(answer.main).toMatch(/left out:.*Keys\.md.*refs\/sheaf\/set-aside\//s);
  await expect.poll(() => remote.git('log', '-1', '--format=%an %s')).toBe('ed Create Meanwhile');
  expect([await ed.search('hunter2'), await repo.git('status', '--porcelain')]).toEqual([[], '']);

  const verdict = new URLSearchParams({ verdict: 'accept', tip: second.wiki.proposals.all()[0].tip });
  const accepted = await (await second.as('rev', 'reviewer')).request('/proposals/1', {
    method: 'POST',
    body: verdict,
  });
  expect([accepted.status, await hasSecret(repo), await hasSecret(remote)]).toEqual([409, false, false]);
});

test('after the wiki is purged, sync does not fetch the secret back, and the admin forces the wiki’s side', async () => {
  const started = await syncedWithSecret();
  const { repo, remote, paused } = started;
  await repo.git('reset', '-q', '--hard', 'HEAD^');
  await paused();
  expect(await hasSecret(repo)).toBe(false);
  await choose(started, 'Keep this wiki’s history');
  expect([await remote.head(), await repo.git('for-each-ref', 'refs/sheaf/set-aside')]).toEqual([
    await repo.head(),
    '',
  ]);
});

test('a wiki that last synced with the first release notices a rewrite too', async () => {
  const { repo, remote, stop, purgeRemote } = await syncedWithSecret();
  await stop();
  for (const ref of (await repo.git('for-each-ref', '--format=%(refname)', 'refs/sheaf/synced')).split('\n'))
    await repo.git('update-ref', '-d', ref);
  await repo.git('update-ref', 'refs/sheaf/upstream', 'HEAD');
  await purgeRemote();
  const { wiki } = await startWiki({ repo });
  await expect.poll(() => wiki.upstream.rewritten).toBe('remote');
  expect(await hasSecret(remote)).toBe(false);
});

test('an ssh that never answers times out, is ended, and health says so', { timeout: 90_000 }, async () => {
  const repo = await Repo.init(wikiFiles({}, SETTINGS));
  const ssh = join(scratch(), 'ssh');
  writeFileSync(ssh, `#!/bin/sh\necho $$ >> ${ssh}.pids\nexec sleep 600\n`, { mode: 0o755 });
  await repo.git('config', 'core.sshCommand', ssh);
  await repo.git('remote', 'add', 'origin', 'ssh://silent.invalid/wiki.git');
  const { as, wiki, stop } = await startWiki({ repo });
  const ed = await as('ed');
  expect((await ed.get('status')).upstream.ok).toBe(false);
  await ed.save('Home', 'Saves go on.\n');
  await expect.poll(() => wiki.upstream.error, { timeout: 40_000 }).toMatch(/timed out: no answer for 20 seconds/);
  const pids = () => readFileSync(`${ssh}.pids`, 'utf8').trim().split('\n');
  await expect.poll(() => pids().length).toBe(2);
  await stop();
  const isRunning = (pid) => {
    try {
      return !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
    } catch {
      return false;
    }
  };
  await expect.poll(() => pids().filter(isRunning)).toEqual([]);
});
