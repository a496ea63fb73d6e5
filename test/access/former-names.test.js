import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { allAdmit } from '../../src/access/grants.js';
import { ANONYMOUS } from '../../src/access/person.js';
import { ReadAccess } from '../../src/access/read-access.js';
import { Repo, SHARDED, scratch } from '../support/git.js';
import { pathOf, setRules, startWiki, upload } from '../support/wiki.js';

const BOARD = 'access: [{ pages: "Board/**", read: "@board" }]\n';
const statusOf = async (client, path) => (await client.request(path)).status;

/** Board/Old is deleted, Board is renamed to Directors, and then the rule goes. */
async function reorganised(rulesAfter = '') {
  const started = await startWiki({ settings: BOARD, pages: { Board: 'first draft', 'Board/Old': 'old secret' } });
  const root = await started.as('root', 'admin');
  await root.save('Board', 'fit to print');
  await root.api('PUT', 'reviews/Board/Old', { rating: 1, comment: 'old secret' });
  await root.api('POST', 'proposals', { name: 'Board/Idea', text: 'old secret' });
  await upload(root, 'Board/Old', 'kept.txt', 'old secret');
  await root.api('DELETE', 'pages/Board/Old');
  await root.api('POST', 'rename/Board', { to: 'Directors', acceptRules: true });
  await setRules(started, rulesAfter);
  return { ...started, root };
}

const FORMER = [
  '/wiki/Board/Old?version=1',
  '/wiki/Board/Old?action=history',
  '/wiki/Directors?version=1',
  '/files/pages/bo/Board/Old/kept.txt',
  '/files/reviews/Board/Old/root.review.md',
];
const statusesOf = (client) => Promise.all(FORMER.map((path) => statusOf(client, path)));
const all = (status) => FORMER.map(() => status);

describe('what was deleted or renamed away stays under its last rule', () => {
  test.each([
    ['is removed', ''],
    ['gives way to a catch-all', 'access: [{ pages: "**", read: anyone }]\n'],
    ['is opened to anyone', 'access: [{ pages: "Board/**", read: anyone }]\n'],
    ['is opened to a role', 'access: [{ pages: "Board/**", read: reader }]\n'],
  ])('when the rule %s', async (_how, rules) => {
    const { as, url } = await reorganised(rules);
    const [ed, member] = [await as('ed'), await as('member', 'editor', ['board'])];
    expect([await statusesOf(ed), await statusesOf(member)]).toEqual([all(404), all(200)]);
    expect([(await ed.page('Directors')).article, await statusOf(ed, '/proposals/1')]).toEqual(['fit to print', 404]);
    await expect(Repo.clone(`${url.replace('//', `//x:${ed.token}@`)}/wiki.git`)).rejects.toThrow('deleted ones too');
    await Repo.clone(`${url.replace('//', `//x:${member.token}@`)}/wiki.git`);
  });

  test('and follows an edit of that rule to another group', async () => {
    const started = await reorganised('access: [{ pages: "Board/**", read: "@directors" }]\n');
    await setRules(started, '');
    const [former, present] = [
      await started.as('a', 'editor', ['board']),
      await started.as('b', 'editor', ['directors']),
    ];
    expect([await statusesOf(former), await statusesOf(present)]).toEqual([all(404), all(200)]);
  });

  test('with the cache deleted, from the first request on, and on a mirror', async () => {
    const { repo, stop, wiki, root, url } = await reorganised();
    const address = `${url.replace('//', `//x:${root.token}@`)}/wiki.git`;
    const mirror = await startWiki({ repo: new Repo(scratch()), options: { mirror: address } });
    expect([await statusesOf(mirror.anonymous), await statusOf(mirror.anonymous, '/wiki/Directors')]).toEqual([
      all(404),
      200,
    ]);
    await mirror.stop();
    await stop();
    rmSync(join(wiki.stateDirectory, 'cache'), { recursive: true });
    const { anonymous } = await startWiki({ repo, waits: false });
    const cloning = statusOf(anonymous, '/wiki.git/info/refs?service=git-upload-pack');
    expect([await statusesOf(anonymous), await cloning]).toEqual([all(404), 401]);
  });

  test('and nobody can register a name that such a rule admits', async () => {
    const started = await startWiki({ settings: 'access: [{ pages: Old, read: carol }]\n', pages: { Old: 'x' } });
    await (await started.as('root', 'admin')).api('DELETE', 'pages/Old');
    await setRules(started, 'registration: reader\n');
    const { anonymous } = started;
    const form = await anonymous.open('/register');
    expect((await anonymous.submit(form, 'Continue', { name: 'Carol', password: 'long enough' })).status).toBe(409);
  });

  test('and while the history of the rules is unknown, every revision is for admins alone', async () => {
    const { rules, indexes } = (await startWiki()).wiki;
    const access = new ReadAccess(rules, indexes.timeline, undefined);
    const [revision] = indexes.timeline.historyAt(pathOf('Home')).revisions;
    expect([allAdmit(access.grantsForRevision(revision), ANONYMOUS), access.mayReadAll(ANONYMOUS)]).toEqual([
      false,
      false,
    ]);
  });

  test('when one commit deletes the page and the rule', async () => {
    const { clone, anonymous } = await startWiki({ settings: BOARD, pages: { 'Board/Old': 'x' } });
    const repo = await clone('root', 'admin');
    await repo.commit({ 'wiki.yaml': SHARDED, [pathOf('Board/Old')]: null });
    await repo.git('push', '-q');
    expect(await statusOf(anonymous, '/wiki/Board/Old?version=1')).toBe(404);
  });

  test('when someone makes a new page of that name', async () => {
    const started = await startWiki({ settings: BOARD, pages: { 'Board/Old': 'old secret' } });
    await (await started.as('root', 'admin')).api('DELETE', 'pages/Board/Old');
    await setRules(started, '');
    const ed = await started.as('ed');
    await ed.save('Board/Old', 'new');
    expect([(await ed.get('history/Board/Old')).total, (await ed.page('Board/Old', '?action=diff')).text]).toEqual([
      1,
      expect.not.stringContaining('old secret'),
    ]);
  });
});

test('only an admin publishes it: by restoring it, or on the admin page, which mirrors follow', async () => {
  const { as, browser, anonymous, clone, url } = await reorganised();
  const member = await as('member', 'editor', ['board']);
  for (const name of ['Board/Old', 'Directors'])
    expect((await member.api('POST', `revert/${name}`, { version: 1 })).json.error.message).toContain('Ask an admin');
  const repo = await clone('member');
  await repo.commit({}, `Publish\n\nSheaf-Publish: ${JSON.stringify([pathOf('Board/Old')])}`);
  expect(await repo.attempt('push')).toMatchObject({ status: 1, stderr: expect.stringContaining('Ask an admin') });

  const admin = await browser('admin', 'admin');
  expect((await admin.page('Board/Old', '?action=revert&version=1')).main).toContain('lets more people read it');
  const list = await admin.open('/admin/history');
  expect(list.texts('.records .check')).toEqual(['Board', 'Board/Old']);
  const rest = await admin.submit(list, 'Publish the ticked ones', { 'publish-1': '1' });
  expect([rest.texts('.records .check'), await statusesOf(anonymous)]).toEqual([
    ['Board/Old'],
    [404, 404, 200, 404, 404],
  ]);
  await admin.submit(rest, 'Publish all in this list');
  const mirror = await startWiki({ repo: new Repo(scratch()), options: { mirror: `${url}/wiki.git` } });
  expect([await statusesOf(anonymous), await statusesOf(mirror.anonymous)]).toEqual([all(200), all(200)]);
});

describe('an attachment', () => {
  test('that was deleted follows its page to a private name, and back', async () => {
    const { as, anonymous } = await startWiki({ settings: BOARD, pages: { Plan: 'x' } });
    const root = await as('root', 'admin');
    const old = '/files/pages/pl/Plan/a.txt?version=1';
    await upload(root, 'Plan', 'a.txt', 'secret');
    await root.request('/files/pages/pl/Plan/a.txt?action=delete', { method: 'POST' });
    expect(await statusOf(anonymous, old)).toBe(200);
    await root.api('POST', 'rename/Plan', { to: 'Board/Plan', acceptRules: true });
    await root.save('Plan', 'Another plan');
    expect([await statusOf(anonymous, old), await statusOf(root, old)]).toEqual([404, 200]);
    await root.api('POST', 'rename/Board/Plan', { to: 'Open plan', acceptRules: true });
    expect(await statusOf(anonymous, old)).toBe(200);
  });

  const nested = {
    settings: 'access: [{ pages: [Salaries, Pay], read: admin }]\n',
    pages: { Salaries: '![](Salaries/img/a.txt)', 'Salaries/Policy': 'x' },
    files: { 'pages/sa/Salaries/img/a.txt': 'secret', 'pages/sa/Salaries/Policy/img/b.txt': 'open' },
  };

  test('follows the nearest page above it, also when that is renamed or deleted', async () => {
    const { as, anonymous } = await startWiki(nested);
    const root = await as('root', 'admin');
    expect(await statusOf(anonymous, '/files/pages/sa/Salaries/img/a.txt')).toBe(404);
    expect(await statusOf(anonymous, '/files/pages/sa/Salaries/Policy/img/b.txt')).toBe(200);
    await root.api('POST', 'rename/Salaries', { to: 'Pay' });
    await root.api('DELETE', 'pages/Pay');
    const moved = '/files/pages/pa/Pay/img/a.txt';
    expect([await statusOf(anonymous, moved), await statusOf(root, moved)]).toEqual([404, 200]);
  });

  test('cannot be taken out from under its rule by a new page', async () => {
    const { as } = await startWiki(nested);
    const [ed, root] = [await as('ed'), await as('root', 'admin')];
    expect((await ed.put('Salaries/img', { text: 'mine now' })).status).toBe(403);
    await root.request('/files/pages/sa/Salaries/img/a.txt?action=delete', { method: 'POST' });
    await ed.save('Salaries/img', 'mine now');
    expect(await statusOf(ed, '/files/pages/sa/Salaries/img/a.txt?version=1')).toBe(404);
  });
});

test('the gate judges where a file comes from, whether or not the old path is among the changes', async () => {
  const { clone, anonymous } = await startWiki({
    settings: 'access: [{ pages: "Policy/**", edit: admin }]\n',
    pages: { 'Policy/Leave': 'Thirty days of leave.\n' },
  });
  // Only on a branch does no sum of the changes show the removal by itself.
  const repo = await clone('ed');
  await repo.commit({ [pathOf('Policy/Leave')]: null, [pathOf('Mine')]: 'Thirty days of leave.\n' });
  for (const ref of ['main', 'refs/heads/side', 'refs/heads/proposals/move'])
    expect((await repo.attempt('push', 'origin', `HEAD:${ref}`)).stderr).toContain('You may not change “Policy/Leave”');
  expect((await anonymous.page('Mine')).status).toBe(404);
});

test('a rendering that was cached for one audience is not shown to another', async () => {
  const pages = { List: '<<AllPages>>', 'Board/Merger': 'x' };
  const { as, anonymous } = await startWiki({ settings: BOARD, pages });
  expect((await (await as('member', 'reader', ['board'])).page('List')).article).toContain('Board/Merger');
  expect((await anonymous.page('List')).article).toBe('2 pages Home List');
});
