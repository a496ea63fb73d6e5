/** Real processes under the worst conditions. Each time, what was acknowledged is in the history and fsck is clean. */
import { randomBytes } from 'node:crypto';
import { cpSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Client, PASSWORD } from '../../support/client.js';
import { Repo, run, scratch } from '../../support/git.js';
import { serve, sheaf } from '../../support/process.js';
import { lacks } from '../../support/programs.js';
import { pathOf, wikiFiles } from '../../support/wiki.js';

const LONG = 600_000;
const count = (length) => [...Array(length).keys()];
const serveOpen = (repo, options) => serve([repo.directory, '--open', '--quiet'], options);

async function expectIntact(repo, acknowledged) {
  const history = new Set((await repo.git('rev-list', 'HEAD')).split('\n'));
  expect(acknowledged.filter((commit) => !history.has(commit))).toEqual([]);
  expect(await repo.faults()).toBe('');
  await expect.poll(() => repo.git('--no-optional-locks', 'status', '--porcelain')).toBe('');
  expect(await repo.git('log', '--format=%an')).not.toContain('External edit');
}

/** Commits a new page on top of the wiki and pushes it. Gives the commit if the push was acknowledged. */
async function pushPage(clone, url, name) {
  if ((await clone.attempt('fetch', '-q', `${url}/wiki.git`)).status !== 0) return undefined;
  await clone.git('reset', '-q', '--hard', 'FETCH_HEAD');
  const commit = await clone.commit({ [pathOf(name)]: `${name}\n` });
  return (await clone.attempt('push', '-q', `${url}/wiki.git`, 'main')).status === 0 ? commit : undefined;
}

test('200 saves from 20 clients race pushes and git gc', { timeout: LONG }, async () => {
  const repo = await Repo.init(
    wikiFiles({
      Shared: count(20)
        .map((at) => `line ${at}\n`)
        .join(''),
    }),
  );
  const { client, url } = await serveOpen(repo);
  const acknowledged = [];
  let [saving, hasEnded] = [true, false];
  onTestFinished(() => {
    hasEnded = true;
  });

  const savers = count(20).map(async (saver) => {
    for (const round of count(10)) {
      const { text, commit: base } = await client.read('Shared');
      const answer = await client.put('Shared', {
        base,
        text: text.replace(new RegExp(`^line ${saver}\\b.*`, 'm'), `$& ${round}`),
      });
      expect(answer.status, answer.text).toBe(200);
      acknowledged.push(answer.json.commit);
      await sleep(round % 3 === 2 ? 1500 : 0);
    }
  });
  const pushers = count(2).map(async (pusher) => {
    const clone = await Repo.clone(`${url}/wiki.git`);
    for (let pushed = 0; saving || (pushed === 0 && !hasEnded); ) {
      const commit = await pushPage(clone, url, `Pushed ${pusher} ${pushed}`);
      if (commit) pushed = acknowledged.push(commit);
    }
  });
  const collector = (async () => {
    while (saving) await repo.attempt('gc', '-q');
  })();
  await Promise.all(savers).finally(() => {
    saving = false;
  });
  await Promise.all([...pushers, collector]);

  expect(acknowledged.length).toBeGreaterThan(201);
  expect((await client.read('Shared')).text).toBe(
    count(20)
      .map((at) => `line ${at} ${count(10).join(' ')}\n`)
      .join(''),
  );
  await expectIntact(repo, acknowledged);
});

test('kill -9 at 50 random moments of saves and pushes', { timeout: LONG }, async () => {
  const repo = await Repo.init(wikiFiles());
  const clone = await Repo.clone(repo.directory);
  const [saves, pushes] = [[], []];
  const moments = fc.sample(fc.noBias(fc.integer({ min: 0, max: 120 })), { seed: 1, numRuns: 50 });
  for (const [round, moment] of moments.entries()) {
    const server = await serveOpen(repo);
    const save = async () =>
      saves.push(
        (await server.client.save(`Page ${saves.length % 3}`, `round ${round}, save ${saves.length}\n`)).commit,
      );
    const push = async () =>
      pushes.push(
        (await pushPage(clone, server.url, `Pushed ${pushes.length}`)) ?? expect.unreachable('The push failed'),
      );
    const work = round % 3 === 2 ? push : save;
    // The first one shows that the server works after the last crash. The rest run until this one's.
    await work();
    const working = (async () => {
      for (;;) await work();
    })().catch(() => {});
    await sleep(work === push ? 2 * moment : moment);
    await server.kill();
    await working;
    if (round % 17 === 0) repo.write({ '.git/refs/heads/main.lock': '', '.git/HEAD.lock': '', '.git/index.lock': '' });
  }
  await serveOpen(repo);
  await expectIntact(repo, [...saves, ...pushes]);
});

test.skipIf(lacks('unshare'))(
  'a full disk refuses saves with its cause, serves pages, and needs only room to go on',
  async () => {
    // A small file system of its own, in a mount namespace that needs no privileges.
    const [seed, mount] = [await Repo.init(wikiFiles()), scratch()];
    const script =
      'mount -t tmpfs -o size=2m tmpfs "$1" && git clone -q "$2" "$1/wiki" && head -c 1000000 /dev/zero > "$1/ballast" && shift 2 && exec "$@"';
    const wrapper = ['unshare', '--map-root-user', '--mount', 'sh', '-c', script, 'sh', mount, seed.directory];
    const { client, url, child } = await serve([join(mount, 'wiki'), '--open'], { wrapper });
    const inside = `/proc/${child.pid}/root${mount}`;

    const acknowledged = [];
    let answer;
    do {
      answer = await client.put(`Page ${acknowledged.length}`, { text: randomBytes(30_000).toString('base64') });
      if (answer.status === 201) acknowledged.push(answer.json.commit);
    } while (answer.status === 201);
    expect([answer.status, answer.json.error.message, acknowledged.length > 3]).toEqual([
      507,
      expect.stringContaining('disk is full'),
      true,
    ]);
    expect((await client.page('Page 0')).status).toBe(200);
    const clone = await Repo.clone(`${url}/wiki.git`);
    await clone.commit({ 'pages/ho/Home/big.bin': randomBytes(300_000) });
    expect((await clone.attempt('push')).status).not.toBe(0);

    rmSync(`${inside}/ballast`);
    acknowledged.push((await client.save('Home', 'room again\n')).commit);
    const copy = new Repo(scratch());
    await run('cp', ['-a', `${inside}/wiki/.`, copy.directory]);
    await expectIntact(copy, acknowledged);
  },
);

test('a corrupt, cut, deleted or outdated cache only costs time', async () => {
  const repo = await Repo.init(wikiFiles({ Nile: 'needle [[Home]]' }));
  const cache = repo.path('.git/sheaf/cache/index');
  const damages = [
    () => {},
    () => writeFileSync(cache, readFileSync(cache, 'latin1').replaceAll('needle', 'noodle'), 'latin1'),
    () => truncateSync(cache, statSync(cache).size - 30),
    () => writeFileSync(cache, randomBytes(5000)),
    () => rmSync(repo.path('.git/sheaf/cache'), { recursive: true }),
    async () => {
      await repo.git('commit', '-q', '--amend', '-m', 'Rewritten');
      await repo.git('reflog', 'expire', '--expire=now', '--all');
      await repo.git('gc', '-q', '--prune=now');
    },
  ];
  for (const damage of damages) {
    await damage();
    const { client, ready, stop } = await serveOpen(repo);
    await ready();
    const known = [
      await client.search('needle'),
      await client.names('backlinks/Home'),
      (await client.read('Nile')).commit,
    ];
    expect([known, await stop()]).toEqual([[['Nile'], ['Nile'], await repo.head()], 0]);
  }
});

test('two servers share one repository', { timeout: LONG }, async () => {
  const repo = await Repo.init(wikiFiles());
  const servers = await Promise.all([serveOpen(repo), serveOpen(repo)]);
  const saves = count(40).map(async (at) => (await servers[at % 2].client.save(`Page ${at}`, 'needle\n')).commit);
  await expectIntact(repo, await Promise.all(saves));
  for (const { client } of servers) await expect.poll(async () => (await client.get('search?q=needle')).total).toBe(40);
});

test('the backup and restore in the manual keep pages, history, accounts, drafts and proposals', async () => {
  const home = scratch();
  const manual = readFileSync(new URL('../../../docs/backup.md', import.meta.url), 'utf8');
  const [backUp, restore] = [...manual.matchAll(/```sh\n([^`]+)```/g)].map(([, script]) => script);
  const follow = async (script) => expect(await run('sh', ['-ec', script], { cwd: home })).toMatchObject({ status: 0 });
  const wiki = join(home, 'wiki');
  cpSync((await Repo.init(wikiFiles())).directory, wiki, { recursive: true });
  await sheaf(['user', 'add', 'ada', '--wiki', wiki, '--password-stdin'], { input: PASSWORD });
  const token = (await sheaf(['user', 'token', 'ada', '--wiki', wiki])).stdout.trim();
  const server = await serve([wiki]);
  const ada = new Client(server.url, token);
  await ada.save('Home', 'second\n');
  await ada.api('PUT', 'drafts/Idea', { text: 'draft' });
  for (const name of ['Open', 'Closed']) await ada.api('POST', 'proposals', { name, text: name });
  await ada.api('POST', 'proposals/2', { verdict: 'withdraw' });
  const everything = (client) =>
    Promise.all(
      ['history/Home', 'drafts/Idea', 'proposals/1', 'proposals/2'].map(async (path) => ({
        ...(await client.get(path)),
        url: '',
      })),
    );
  const before = await everything(ada);

  await follow(backUp);
  await server.kill();
  rmSync(wiki, { recursive: true });
  await follow(restore);
  const { url } = await serve([wiki]);
  expect(await everything(new Client(url, token))).toEqual(before);
  expect(before.map(({ error }) => error)).toEqual(Array(4).fill(undefined));
  await expectIntact(new Repo(wiki), [before[0].revisions[0].commit]);
});
