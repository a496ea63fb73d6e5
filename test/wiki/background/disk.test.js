import { existsSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Repo, run, SHARDED, scratch } from '../../support/git.js';
import { pathOf, startWiki, wikiFiles } from '../../support/wiki.js';

const HOME = pathOf('Home');
const onDisk = (repo, path) => readFileSync(repo.path(path), 'utf8');

test('a commit made by hand, a push by path and a rewritten branch all show', async () => {
  const { repo, anonymous } = await startWiki();
  await repo.commit({ [pathOf('Hand')]: 'needle' });
  await expect.poll(() => anonymous.search('needle')).toEqual(['Hand']);

  const other = await Repo.clone(repo.directory);
  await other.commit({ [pathOf('Path')]: 'needle' });
  await other.git('push', '-q');
  await expect.poll(() => anonymous.search('needle')).toEqual(['Hand', 'Path']);

  await repo.git('reset', '-q', '--hard', 'HEAD~2');
  await repo.git('commit', '-q', '--amend', '-m', 'Rewritten');
  await expect
    .poll(async () => (await anonymous.get('history/Home')).revisions)
    .toMatchObject([{ summary: 'Rewritten' }]);
  expect(await anonymous.search('needle')).toEqual([]);
});

test('uncommitted work is committed as an external edit, and a save merges on top', async () => {
  const { repo, as } = await startWiki({ pages: { Home: 'one\ntwo\n', Other: 'x' } });
  repo.write({ [HOME]: 'ONE\ntwo\n', [pathOf('Other')]: 'not involved' });
  expect((await (await as('ada')).save('Home', 'one\nTWO\n')).text).toBe('ONE\nTWO\n');
  expect(await repo.git('log', '--format=%an', '-2')).toBe('ada\nExternal edit');
  expect([onDisk(repo, HOME), await repo.git('status', '--porcelain')]).toEqual([
    'ONE\nTWO\n',
    ` M ${pathOf('Other')}`,
  ]);
});

test('an untracked file and a new page of its name both come back to the editor', async () => {
  const { repo, browser } = await startWiki();
  const ada = await browser('ada');
  const editor = await ada.page('Todo', '?action=edit');
  repo.write({ [pathOf('Todo')]: 'from the disk\n' });
  expect((await ada.submit(editor, 'Save', { text: 'from the browser\n' })).field('text')).toMatch(
    /from the browser\n=======\nfrom the disk/,
  );
  expect(await repo.git('show', `HEAD:${pathOf('Todo')}`)).toBe('from the disk');
});

test('an ignored file is neither published nor overwritten', async () => {
  const { repo, as } = await startWiki({ files: { '.gitignore': 'Secret.md\n' } });
  repo.write({ 'Secret.md': 'mine' });
  expect((await (await as('ada')).put('Secret', { text: 'x' })).json.error.message).toMatch(/ignored file/);
  expect([onDisk(repo, 'Secret.md'), await repo.git('rev-list', '--count', 'HEAD')]).toEqual(['mine', '1']);
});

test('a push over uncommitted work commits that first, and asks for a pull', async () => {
  const { repo, clone } = await startWiki({ pages: { Home: 'one\n\ntwo\n' } });
  const bob = await clone('bob');
  repo.write({ [HOME]: 'ONE\n\ntwo\n' });
  await bob.commit({ [HOME]: 'one\n\nTWO\n' });
  expect((await bob.attempt('push')).stderr).toContain('edited on the server’s disk');
  await bob.git('pull', '-q', '--rebase');
  await bob.git('push', '-q');
  expect(onDisk(repo, HOME)).toBe('ONE\n\nTWO\n');
});

test('line ends that git converted are no external edit', async () => {
  const repo = await Repo.clone((await Repo.init(wikiFiles())).directory, '-c', 'core.autocrlf=true');
  expect(onDisk(repo, HOME)).toBe('Welcome.\r\n');
  await (await (await startWiki({ repo })).as('ada')).save('Home', 'Changed.\n');
  expect([await repo.git('log', '--format=%an'), await repo.git('status', '--porcelain')]).toEqual(['ada\nTess', '']);
});

test('a work tree that a crash left behind is brought forward, and staged work is left alone', async () => {
  const repo = await Repo.init(wikiFiles({ Gone: 'gone', Staged: 'staged' }));
  const behind = await repo.head();
  await repo.commit({ [HOME]: 'second', [pathOf('Gone')]: null, [pathOf('Half')]: 'written' });
  const head = await repo.commit({ [HOME]: 'third', [pathOf('New')]: 'new' });
  await repo.git('read-tree', '-u', '--reset', behind);
  repo.write({ [pathOf('Staged')]: 'my work' });
  await repo.git('add', '-A');
  repo.write({ [pathOf('Half')]: 'written', '.git/index.lock': '' });

  await startWiki({ repo, options: { autocommit: false } });
  expect([await repo.head(), await repo.git('status', '--porcelain')]).toEqual([head, `M  ${pathOf('Staged')}`]);
});

test('a soft reset keeps its work', async () => {
  const repo = await Repo.init(wikiFiles());
  await repo.commit({ [HOME]: 'second' });
  await repo.commit({ [HOME]: 'to be reworked' });
  const { wiki } = await startWiki({ repo });
  await repo.git('reset', '-q', '--soft', 'HEAD~');
  await expect.poll(() => wiki.followedHead).toBe(await repo.head());
  expect(onDisk(repo, HOME)).toBe('to be reworked');
});

test('saves go on while git’s index is locked, and the index follows later', async () => {
  const { repo, as } = await startWiki();
  const ada = await as('ada');
  repo.write({ '.git/index.lock': '' });
  for (const text of ['second', 'third']) await ada.save('Home', text);
  expect([onDisk(repo, HOME), await repo.git('log', '--format=%an')]).toEqual(['third', 'ada\nada\nTess']);
  repo.write({ '.git/index.lock': null });
  await expect.poll(() => repo.git('--no-optional-locks', 'status', '--porcelain')).toBe('');
});

test('symbolic links are never followed, for reading or for writing', async () => {
  const [repo, outside] = [await Repo.init(wikiFiles()), new Repo(scratch())];
  outside.write({ 'secret.md': 'needle' });
  symlinkSync(outside.path('secret.md'), repo.path('pages/ho/Hook.md'));
  await repo.commit({});
  symlinkSync(outside.directory, repo.path('pages/se'));
  const ada = await (await startWiki({ repo })).as('ada');
  expect([await ada.names('pages'), (await ada.open('/files/pages/ho/Hook.md')).status]).toEqual([['Home'], 404]);
  expect((await ada.put('Hook', { text: 'x' })).json.error.message).toMatch(/symbolic link/);
  expect((await ada.save('secret', 'saved')).text).toBe('saved');
  expect([onDisk(outside, 'secret.md'), readdirSync(outside.directory), await ada.search('needle')]).toEqual([
    'needle',
    ['secret.md'],
    [],
  ]);
});

test('autocommit takes settled files and deletions, and leaves ignored and temporary files', async () => {
  const { repo, anonymous } = await startWiki({
    pages: { Old: 'x' },
    files: { '.gitignore': '*.log\n' },
    options: { autocommit: true },
  });
  const junk = ['pages/ho/.Home.md.swp', 'pages/ho/Home.md~', 'pages/ho/#Home.md#', 'pages/ho/4913', 'debug.log'];
  repo.write({
    [pathOf('Fresh')]: 'needle',
    [pathOf('Old')]: null,
    ...Object.fromEntries(junk.map((path) => [path, 'junk'])),
  });
  await expect.poll(() => anonymous.names('pages')).toEqual(['Fresh', 'Home']);
  expect(await repo.git('ls-tree', '-r', '--name-only', 'HEAD')).toBe(
    ['.gitignore', pathOf('Fresh'), HOME, 'wiki.yaml'].join('\n'),
  );
  expect(junk.every((path) => existsSync(repo.path(path)))).toBe(true);
});

test('the server packs loose objects in the background while it answers', async () => {
  const repo = await Repo.init(
    wikiFiles(Object.fromEntries(Array.from({ length: 1500 }, (_, at) => [`P${at}`, `text ${at}`]))),
  );
  await repo.git('config', 'gc.auto', '100');
  const ada = await (await startWiki({ repo })).as('ada');
  let saves = 0;
  const looseObjects = async () => {
    expect((await ada.save(`P${saves++}`, 'saved meanwhile')).version).toBe(2);
    return Number((await run('git', ['count-objects'], { cwd: repo.directory })).stdout.split(' ')[0]);
  };
  await expect.poll(looseObjects).toBeLessThan(1000);
  expect((await ada.read('P1499')).text).toBe('text 1499');
  // fsck objects to the loose objects that vanish under it until git has finished.
  await expect.poll(() => repo.faults()).toBe('');
});

test.each([
  [
    'that may have been meant to restrict closes the wiki to all but admins',
    'acess:\n  - { pages: "**", read: editor }\n',
    404,
  ],
  ['in some other line leaves the last valid one in force', 'title: a: b\n', 200],
])('an invalid wiki.yaml committed on disk %s', async (_case, lines, status) => {
  const repo = await Repo.init(wikiFiles({ Secret: 'x' }, 'access: [{ pages: Secret, read: admin }]\n'));
  await repo.commit({ 'wiki.yaml': SHARDED + lines });
  const { anonymous, as } = await startWiki({ repo });
  expect([(await anonymous.page('Home')).status, (await anonymous.page('Secret')).status]).toEqual([status, 404]);
  expect((await (await as('root', 'admin')).page('Secret')).main).toContain('wiki.yaml is invalid');
});

test('with a large index, git status is clean soon after a run of saves', async () => {
  const folder = `.ballast/${`${'x'.repeat(200)}/`.repeat(4)}`;
  const files = Object.fromEntries(Array.from({ length: 3800 }, (_, at) => [folder + at, '']));
  const { as, repo } = await startWiki({ files });
  expect(statSync(repo.path('.git/index')).size).toBeGreaterThan(3 * 2 ** 20);
  const ada = await as('ada');
  for (const name of ['Home', 'Nile', 'Nile']) await ada.save(name, `${await repo.head()}\n`);
  await expect.poll(() => repo.git('--no-optional-locks', 'status', '--short')).toBe('');
  expect(await repo.faults()).toBe('');
});
