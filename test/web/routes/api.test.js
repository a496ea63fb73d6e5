import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Client, PASSWORD } from '../../support/client.js';
import { Repo } from '../../support/git.js';
import { pathOf, startWiki, wikiFiles } from '../../support/wiki.js';

describe('saving', () => {
  test('is one commit by its author, on disk and in every index when it is acknowledged', async () => {
    const { as, repo } = await startWiki();
    const ada = await as('ada');
    const text = '---\ntags: [rivers]\n---\nFlows past [[Home]].\n';
    const answer = await ada.put('Nile River', { text, summary: 'Describe the Nile' });

    const commit = await repo.head();
    expect([answer.status, answer.json]).toEqual([
      201,
      { name: 'Nile River', path: 'pages/ni/Nile River.md', text, meta: { tags: ['rivers'] }, version: 1, commit },
    ]);
    expect(await repo.git('log', '--format=%an <%ae> %s', '-1')).toBe('ada <ada@example.org> Describe the Nile');
    expect(readFileSync(repo.path('pages/ni/Nile River.md'), 'utf8')).toBe(text);
    expect(await repo.git('status', '--porcelain')).toBe('');
    expect(await ada.search('flows')).toEqual(['Nile River']);
    expect(await ada.names('backlinks/Home')).toEqual(['Nile River']);
    expect(await ada.get('status')).toEqual({ head: commit, pages: 2, ready: true });
    expect(await repo.faults()).toBe('');
  });

  test('works in a bare repository whose branch is called trunk', async () => {
    const repo = await Repo.clone((await Repo.init(wikiFiles(), { branch: 'trunk' })).directory, '--bare');
    const { as } = await startWiki({ repo });
    await (await as('ada')).save('Home', 'Bare.\n');
    expect(await repo.git('show', 'trunk:pages/ho/Home.md')).toBe('Bare.');
    expect(await repo.faults()).toBe('');
  });

  test('merges edits of different lines, even neighbouring ones, and refuses those of the same line', async () => {
    const { as } = await startWiki({ pages: { List: 'one\ntwo\nthree\n' } });
    const ada = await as('ada');
    const { commit: base } = await ada.read('List');
    await ada.put('List', { text: 'ONE\ntwo\nthree\n', base });
    expect((await ada.put('List', { text: 'one\nTWO\nthree\n', base })).json.text).toBe('ONE\nTWO\nthree\n');

    const clash = await ada.put('List', { text: 'uno\ntwo\nthree\n', base });
    expect([clash.status, clash.json.error.code]).toEqual([409, 'conflict']);
    expect((await ada.read('List')).text).toBe('ONE\nTWO\nthree\n');
  });

  test('without a base makes only a new page, whatever the spelling of its name', async () => {
    const { as } = await startWiki({ pages: { 'Wi-Fi setup': 'x\n' } });
    const ada = await as('ada');
    expect((await ada.put('wi fi_Setup', { text: 'y\n' })).status).toBe(409);
    expect(await ada.names('pages')).toEqual(['Home', 'Wi-Fi setup']);
  });

  test('of unchanged text commits nothing', async () => {
    const { as, repo } = await startWiki();
    const head = await repo.head();
    expect((await (await as('ada')).save('Home', 'Welcome.\n')).commit).toBe(head);
  });

  test('follows a rename made meanwhile, even when a new page has taken the old name', async () => {
    const { as } = await startWiki({ pages: { Old: 'a\nb\n' } });
    const ada = await as('ada');
    const { commit: base } = await ada.read('Old');
    await ada.api('POST', 'rename/Old', { to: 'New' });
    await ada.put('Old', { text: 'another page\n' });
    expect((await ada.put('Old', { text: 'a\nb\nc\n', base })).json).toMatchObject({ name: 'New', text: 'a\nb\nc\n' });
    expect((await ada.read('Old')).text).toBe('another page\n');
  });

  test('of a page that was deleted meanwhile is a conflict', async () => {
    const { as } = await startWiki({ pages: { Gone: 'a\n' } });
    const ada = await as('ada');
    const { commit: base } = await ada.read('Gone');
    expect((await ada.api('DELETE', 'pages/Gone')).status).toBe(204);
    expect((await ada.put('Gone', { text: 'b\n', base })).json.error.message).toMatch(
      /was deleted while you were editing/,
    );
  });

  test('keeps a stray where it lies, and puts its subpages beside it', async () => {
    const { as } = await startWiki({ pages: {}, files: { 'pages/Notes.md': 'x\n', 'pages/zz/Misfiled.md': 'x\n' } });
    const ada = await as('ada');
    const paths = [];
    for (const name of ['Notes', 'Misfiled', 'notes/Sub']) paths.push((await ada.save(name, 'y\n')).path);
    expect(paths).toEqual(['pages/Notes.md', 'pages/zz/Misfiled.md', 'pages/Notes/Sub.md']);
  });

  test('never writes two folders that differ only by case', async () => {
    const { as } = await startWiki({ pages: { 'Course/Week1': 'x\n' } });
    expect((await (await as('ada')).save('course/Week2', 'y\n')).path).toBe('pages/co/Course/Week2.md');
  });

  test('takes several pages in one commit, or none of them', async () => {
    const { as, repo } = await startWiki();
    const ada = await as('ada');
    const fresh = [
      { name: 'A', text: 'a' },
      { name: 'B', text: 'b' },
    ];
    expect((await ada.api('POST', 'pages', { pages: [...fresh, { name: 'Home', text: 'no base' }] })).status).toBe(409);
    expect(await ada.names('pages')).toEqual(['Home']);
    expect((await ada.api('POST', 'pages', { pages: fresh, summary: 'Two' })).json.commit).toBe(await repo.head());
    expect(await repo.git('show', '--name-only', '--format=%s')).toBe('Two\n\npages/a/A.md\npages/b/B.md');
  });

  test('passes fsck whatever the summary holds, and a summary cannot pose as a trailer', async () => {
    const { as, repo } = await startWiki();
    const ada = await as('ada');
    await ada.save('Home', 'x', { summary: '--amend\0 $(id)\n\nSheaf-Minor: true' });
    expect((await ada.get('history/Home')).revisions[0]).toMatchObject({
      summary: '--amend  $(id) Sheaf-Minor: true',
      minor: false,
    });
    expect(await repo.faults()).toBe('');
  });

  test('keeps the bytes of neighbours whose names have a backslash or are not UTF-8', async () => {
    const repo = await Repo.init(wikiFiles());
    writeFileSync(
      Buffer.concat([Buffer.from(repo.path('pages/ho/Ho')), Buffer.of(0xe9), Buffer.from('.md')]),
      'latin\n',
    );
    await repo.commit({ 'pages/ho/a\\b.md': 'slash\n' });
    const ada = await (await startWiki({ repo })).as('ada');
    await ada.save('Home', 'x\n');
    await ada.save('Hoé', 'edited\n');
    expect(await repo.git('diff', '--name-status', 'HEAD~2')).toMatch(/^M\tpages\/ho\/Home.md\nM\t[^\n]+$/);
    expect((await ada.read('a\\b')).text).toBe('slash\n');
    expect(await repo.git('status', '--porcelain')).toBe('');
  });
});

describe('history', () => {
  test('numbers revisions through deletion, restoration and revert, front matter included', async () => {
    const { as } = await startWiki();
    const ada = await as('ada');
    const first = await ada.save('P', '---\ntitle: One\n---\n1\n');
    await ada.save('P', '2\n', { summary: 'Second' });
    await ada.api('DELETE', 'pages/P');
    expect((await ada.api('GET', 'pages/P')).status).toBe(404);
    expect((await ada.api('POST', 'revert/P', { version: 1 })).json).toMatchObject({
      version: 4,
      text: first.text,
      meta: { title: 'One' },
    });

    const { total, revisions } = await ada.get('history/P?limit=2&offset=1');
    expect([total, revisions.map(({ version, summary, author }) => [version, summary, author])]).toEqual([
      4,
      [
        [3, 'Delete P', 'ada'],
        [2, 'Second', 'ada'],
      ],
    ]);
    expect(revisions[0].date).toMatch(/^\d{4}-\d\d-\d\dT/);
    expect((await ada.get(`pages/P?version=${first.commit.slice(0, 10)}`)).version).toBe(1);
    expect((await ada.api('GET', 'pages/P?version=9')).status).toBe(404);
  });

  test('is right across a merge in which one side renamed the page and the other edited it', async () => {
    const lines = 'a\nb\nc\nd\ne\nf\ng\nh\n';
    const repo = await Repo.init({ 'Old.md': lines });
    await repo.git('checkout', '-qb', 'side');
    await repo.commit({ 'Old.md': `${lines}side\n` }, 'Edit on the side');
    await repo.git('checkout', '-q', 'main');
    await repo.commit({ 'Old.md': null, 'New.md': lines }, 'Rename');
    await repo.git('merge', '-q', 'side', '-m', 'Join');
    const { anonymous } = await startWiki({ repo });
    expect((await anonymous.get('history/New')).revisions.map(({ summary }) => summary)).toEqual([
      'Join',
      'Edit on the side',
      'Rename',
      'Start',
    ]);
    expect((await anonymous.get('pages/New?version=3')).text).toBe(`${lines}side\n`);
  });

  test('keeps its numbers when older work arrives through git pull', async () => {
    const { as, clone } = await startWiki({ pages: { P: 'a\nb\nc\nd\ne\n' } });
    const [ada, bob] = [await as('ada'), await clone('bob')];
    await bob.commit({ [pathOf('P')]: 'A\nb\nc\nd\ne\n' }, 'Older');
    await ada.save('P', 'a\nb\nc\nd\nE\n', { summary: 'Published first' });
    await bob.git('pull', '-q', '--no-rebase');
    await bob.git('push', '-q');
    const summaries = (await ada.get('history/P')).revisions.map(({ summary }) => summary.slice(0, 15));
    expect(summaries).toEqual(["Merge branch 'm", 'Older', 'Published first', 'Start']);
  });

  test('is a feed that can be resumed from any commit', async () => {
    const { as, repo } = await startWiki();
    const ada = await as('ada');
    const start = await repo.head();
    for (const name of ['A', 'B', 'C']) await ada.save(name, 'x');
    const first = await ada.get(`changes?since=${start}&limit=2`);
    const second = await ada.get(`changes?since=${first.next}`);
    const names = ({ changes, more }) => [changes.map(({ files }) => files[0].name), more];
    expect([names(first), names(second)]).toEqual([
      [['A', 'B'], true],
      [['C'], false],
    ]);
    expect(await ada.get(`changes?since=${second.next}`)).toEqual({ changes: [], next: second.next, more: false });
    expect((await ada.api('GET', `changes?since=${'f'.repeat(40)}`)).status).toBe(404);
  });
});

describe('refusals', () => {
  test.each([
    ['a body that is not JSON', 'P', '{', 400, /not JSON/],
    ['a body without text', 'P', '{}', 400, /text/],
    ['a base that is no commit', 'Home', '{"text":"x","base":"--all"}', 400, /not the id of a commit/],
    ['a name that climbs', 'a%2F..%2Fb', '{"text":"x"}', 400, /cannot be a name/],
    ['a long name', 'é'.repeat(101), '{"text":"x"}', 400, /200 bytes/],
    ['a large page', 'P', JSON.stringify({ text: 'x'.repeat(2 ** 21 + 1) }), 413, /2 MB/],
    ['a huge body', 'P', JSON.stringify({ text: 'x'.repeat(2 ** 24) }), 413, /2 MB/],
    ['large front matter', 'P', JSON.stringify({ text: `---\na: ${'x'.repeat(70_000)}\n---\n` }), 413, /64 KB/],
    ['an editor’s lock', 'P', JSON.stringify({ text: '---\nlocked: true\n---\n' }), 403, /Only admins may lock/],
  ])('%s is refused with its cause', async (_case, name, body, status, message) => {
    const { as, repo } = await startWiki();
    const head = await repo.head();
    const answer = await (await as('ada')).request(`/api/pages/${name}`, { method: 'PUT', body });
    expect([answer.status, answer.json.error.message]).toEqual([status, expect.stringMatching(message)]);
    expect(await repo.head()).toBe(head);
  });

  test('visitors are asked to sign in, readers are forbidden, and an open wiki lets anyone edit', async () => {
    const { anonymous, as } = await startWiki();
    const refused = await anonymous.put('P', { text: 'x' });
    expect([refused.status, refused.headers.get('www-authenticate')]).toEqual([401, expect.stringContaining('Basic')]);
    expect((await (await as('rita', 'reader')).put('P', { text: 'x' })).status).toBe(403);
    const open = await startWiki({ options: { open: true } });
    expect((await open.anonymous.put('P', { text: 'x' })).status).toBe(201);
  });

  test('only admins change a locked page', async () => {
    const { as } = await startWiki({ pages: { Rules: '---\nlocked: true\n---\nx\n' } });
    const [ada, root] = [await as('ada'), await as('root', 'admin')];
    const { commit: base } = await ada.read('Rules');
    const attempts = [
      ada.put('Rules', { text: 'y', base }),
      ada.api('DELETE', 'pages/Rules'),
      ada.api('POST', 'rename/Rules', { to: 'R' }),
    ];
    expect((await Promise.all(attempts)).map(({ status }) => status)).toEqual([403, 403, 403]);
    expect((await root.api('POST', 'lock/Rules', { locked: false })).json.text).toBe('x\n');
    expect((await ada.save('Rules', 'y\n')).version).toBe(3);
  });
});

test('HTTP Basic takes a password or a token, and guessing is throttled', async () => {
  const { wiki, url } = await startWiki();
  await wiki.accounts.add('ada', { role: 'editor' }, PASSWORD);
  const me = async (secret) =>
    (await new Client(url).request('/api/me', { headers: { authorization: `Basic ${btoa(`ada:${secret}`)}` } })).status;
  const token = await wiki.accounts.issue('ada', 'token');
  expect(await Promise.all(Array.from({ length: 30 }, () => me(PASSWORD)))).toEqual(Array(30).fill(200));
  const guesses = [];
  for (let guess = 0; guess < 9; guess++) guesses.push(await me(`guess ${guess}`));
  expect(guesses).toEqual([...Array(8).fill(401), 429]);
  expect([await me(PASSWORD), await me(token)]).toEqual([429, 200]);
});
