import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { signature } from '../../../src/access/secrets.js';
import { Repo, SHARDED, scratch } from '../../support/git.js';
import { freePort, serve, sheaf } from '../../support/process.js';
import { pathOf, startWiki, wikiFiles } from '../../support/wiki.js';

test('two mirrors follow a primary, send editors there, and go on serving while it is down', async () => {
  const env = { SHEAF_WEBHOOK_SECRET: 'shared secret' };
  const repo = await Repo.init(wikiFiles(), { branch: 'trunk' });
  const [port, notifiedPort] = [await freePort(), await freePort()];
  const startPrimary = () =>
    serve([repo.directory, '--open', '--port', port, '--notify', `http://127.0.0.1:${notifiedPort}/api/webhook`], {
      env,
    });
  let primary = await startPrimary();
  const pollingFolder = join(scratch(), 'mirror');
  const startPolling = () => serve([pollingFolder, '--mirror', `${primary.url}/wiki.git`]);
  const notified = await serve([scratch(), '--mirror', `${primary.url}/wiki.git`, '--port', notifiedPort, '--open'], {
    env,
  });
  let polling = await startPolling();

  const { commit } = await primary.client.save('Nile', 'needle\n');
  for (const { client, url } of [notified, polling]) {
    await expect.poll(() => client.search('needle')).toEqual(['Nile']);
    expect((await client.get('history/Nile')).revisions[0].commit).toBe(commit);
    expect((await client.request('/wiki/Nile?action=edit')).location).toBe(`${primary.url}/wiki/Nile?action=edit`);
    expect((await client.put('Other', { text: 'x' })).json.error.message).toContain('read-only mirror');
    const clone = await Repo.clone(`${url}/wiki.git`);
    expect([await clone.head(), await clone.git('branch', '--show-current')]).toEqual([commit, 'trunk']);
    await clone.commit({ 'a.md': 'x' });
    expect((await clone.attempt('push')).stderr).toContain('read-only mirror');
  }
  await expect.poll(() => notified.output).toMatch(/"path":"\/api\/webhook","status":204/);
  const call = async (secret) =>
    (
      await notified.client.request('/api/webhook', {
        method: 'POST',
        body: '{}',
        headers: { 'x-hub-signature-256': signature(secret, '{}') },
      })
    ).status;
  expect([await call('shared secret'), await call('guess')]).toEqual([204, 403]);

  await Promise.all([primary.stop(), polling.stop()]);
  polling = await startPolling();
  await expect
    .poll(async () => (await polling.client.page('Nile')).main)
    .toMatch(/cannot reach its primary\. It was last up to date: \w+.*needle/);

  await repo.git('commit', '-q', '--amend', '-m', 'Rewritten');
  primary = await startPrimary();
  await expect
    .poll(async () => await polling.client.get('status'), { timeout: 40_000 })
    .toMatchObject({ head: await repo.head(), upstream: { ok: true } });
}, 180_000);

test('a mirror never drops commits of its own, and its credentials reach no output or file', async () => {
  const { url, as, repo } = await startWiki({ settings: 'access: [{ pages: Secret, read: reader }]\n' });
  const { token } = await as('mirror', 'reader');
  const source = (secret) => `${url.replace('//', `//mirror:${secret}@`)}/wiki.git`;
  const refused = await sheaf(['serve', scratch(), '--port', '0', '--mirror', source('wrong-secret')]);
  expect(refused).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^sheaf: .*Authentication failed[^\n]*\n$/),
  });
  expect(refused.stderr).not.toContain('wrong-secret');

  const own = await Repo.clone(repo.directory);
  const commit = await own.commit({ 'pages/Mine.md': 'x' });
  const mirror = await serve([own.directory, '--mirror', source(token)]);
  await expect.poll(() => mirror.output).toContain('commits that the primary lacks');
  expect(await own.head()).toBe(commit);
  expect(
    mirror.output + (await mirror.client.page('Home')).text + readFileSync(own.path('.git/config'), 'utf8'),
  ).not.toContain(token);
});

describe('sync with a remote', () => {
  async function synced(pages, files) {
    const repo = await Repo.init({ ...wikiFiles(pages, 'sync: { remote: hub, seconds: 1 }\n'), ...files });
    const hub = await Repo.clone(repo.directory, '--bare');
    return {
      repo,
      hub,
      elsewhere: await Repo.clone(hub.directory),
      connect: () => repo.git('remote', 'add', 'hub', hub.directory),
    };
  }

  test('retries until the remote is there, merges both sides, and keeps both versions of a conflict', async () => {
    const lines = 'a\nb\nc\nd\ne\nf\n';
    const { repo, hub, elsewhere, connect } = await synced(
      { Clash: 'one\n', Moved: lines, Kept: 'x\n' },
      { 'pages/cl/Clash/a.bin': '\0base' },
    );
    await repo.commit({ 'pages/cl/Clash/a.bin': '\0here' });
    const { as } = await startWiki({ repo });
    const [ada, root] = [await as('ada'), await as('root', 'admin')];
    await ada.save('Clash', 'here\n');
    await ada.api('POST', 'rename/Moved', { to: 'Renamed' });
    await ada.api('DELETE', 'pages/Kept');
    const theirs = await elsewhere.commit({
      [pathOf('Clash')]: 'there\n',
      [pathOf('Moved')]: `${lines}g\n`,
      [pathOf('Kept')]: 'edited\n',
      'pages/cl/Clash/a.bin': '\0there',
    });
    await elsewhere.git('push', '-q');
    await expect.poll(async () => (await root.open('/admin')).main).toContain('git remote add hub');

    await connect();
    await expect.poll(async () => await hub.git('log', '-1', '--format=%s'), { timeout: 40_000 }).toMatch(/^Merge hub/);
    expect((await ada.read('Clash')).text).toBe('<<<<<<< this wiki\nhere\n=======\nthere\n>>>>>>> hub\n');
    expect([(await ada.read('Renamed')).text, (await ada.read('Kept')).text]).toEqual([`${lines}g\n`, 'edited\n']);
    expect((await ada.open(`/files/pages/cl/Clash/a (conflict ${theirs.slice(0, 7)}).bin`)).text).toBe('\0there');
    expect((await ada.page('Clash')).main).toContain('Both versions were kept');
    expect((await ada.open('/changes')).texts('.notice li').sort()).toEqual(['Clash', 'Clash/a.bin', 'Kept']);

    const { commit } = await ada.save('Clash', 'settled\n');
    await expect.poll(() => hub.head()).toBe(commit);
    expect([
      (await ada.page('Clash')).main.includes('Both versions'),
      await repo.faults(),
      await repo.git('status', '--porcelain'),
    ]).toEqual([false, '', '']);
  });

  test('never forces, and takes no URL from the settings', async () => {
    const { repo, hub, elsewhere, connect } = await synced();
    await connect();
    await elsewhere.git('commit', '-q', '--amend', '-m', 'Rewritten there');
    await elsewhere.git('push', '-qf');
    const [ours, theirs] = [await repo.head(), await elsewhere.head()];
    const { clone } = await startWiki({ repo });
    await expect.poll(() => hub.git('log', '-1', '--format=%P')).toBe(`${ours} ${theirs}`);

    const root = await clone('root', 'admin');
    await root.commit({ 'wiki.yaml': `${SHARDED}sync: { remote: "https://me:secret@example.org/x.git" }\n` });
    expect((await root.attempt('push')).stderr).toContain('Expected the name of a git remote');
  });
});
