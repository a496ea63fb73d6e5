import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { openRepository } from '../../src/store/open.js';
import { Repo, run, SHARDED, scratch } from '../support/git.js';
import { sheaf } from '../support/process.js';
import { lacks } from '../support/programs.js';
import { pathOf, startWiki, upload, wikiFiles } from '../support/wiki.js';

const ROT13 = 'tr A-Za-z N-ZA-Mn-za-m';
const SECRETS = 'pages/se/Secret* filter=rot\npages/se/Secret/** filter=rot\n';
const blob = (repo, path) => repo.git('cat-file', 'blob', `HEAD:${path}`);

async function configureFilter(repo, command = ROT13) {
  for (const direction of ['clean', 'smudge']) await repo.git('config', `filter.rot.${direction}`, command);
}

async function filteredRepo(files = {}) {
  const repo = await Repo.init();
  await configureFilter(repo);
  await repo.commit({ '.gitattributes': SECRETS, ...wikiFiles({ Secret: 'otter [[Home]]\n' }), ...files });
  return repo;
}

describe('line ends', () => {
  test('a one-line edit changes one line, and leaves git status clean', async () => {
    const { repo, as } = await startWiki({
      files: { '.gitattributes': '*.md text eol=crlf\n', ...wikiFiles({ Nile: 'one\r\ntwo\r\nthree\r\n' }) },
    });
    const ed = await as('ed');
    await ed.save('Nile', 'one\r\n2\r\nthree\r\n');
    await ed.save('New', 'a\nb\n');
    expect(await repo.git('show', '--numstat', '--format=', 'HEAD^')).toMatch(/^1\t1\t/);
    expect(readFileSync(repo.path(pathOf('Nile')), 'utf8')).toBe('one\r\n2\r\nthree\r\n');
    expect(readFileSync(repo.path(pathOf('New')), 'utf8')).toBe('a\r\nb\r\n');
    expect(await repo.git('status', '--porcelain')).toBe('');
  });

  test('are stored as git add stores them, and checked out as git checkout writes them', async () => {
    const rules = [
      '',
      'text',
      '-text',
      'text=auto',
      'eol=crlf',
      'eol=lf',
      'text=auto eol=crlf',
      'crlf=input',
      'binary eol=crlf',
      'ident text',
    ];
    const piece = fc.constantFrom('word', 'more words', '\n', '\r\n', '\r\n', '\r', '\0', '\x01', 'é', '$Id$');
    const content = fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join(''));
    const samples = fc.sample(fc.tuple(content, content), { seed: 14, numRuns: 25 });
    const files = (version) =>
      Object.fromEntries(samples.flatMap((pair, at) => rules.map((_, rule) => [`${at}.r${rule}`, pair[version]])));
    for (const setting of ['core.autocrlf=false', 'core.autocrlf=true', 'core.autocrlf=input', 'core.eol=crlf']) {
      const repo = await Repo.init(files(0));
      await repo.git('config', ...setting.split('='));
      const attributes = rules.map((rule, at) => (rule ? `*.r${at} ${rule}\n` : '')).join('');
      repo.write({ '.git/info/attributes': attributes, ...files(1) });
      const repository = await openRepository(repo.directory);
      const edits = Object.entries(files(1)).map(([path, text]) => ({ path, content: Buffer.from(text) }));
      const author = { name: 'Tess', email: '' };
      const ours = await repository.writeCommit({ parents: [await repo.head()], edits, author, message: 'Ours' });
      await repo.git(
        'rm',
        '-q',
        '--cached',
        '--force',
        '--',
        ...edits.filter(({ path }) => !/r[036]$/.test(path)).map(({ path }) => path),
      );
      await repo.commit({});
      expect(await repo.git('diff', '--name-only', ours, 'HEAD'), setting).toBe('');

      const checkout = scratch();
      await repo.git('checkout-index', '--all', `--prefix=${checkout}/`);
      for (const { path } of edits) {
        const written = await repository.blobs.forWorkTree({ path, ...(await repository.entryAt(ours, path)) });
        expect(written.toString(), `${setting} ${path}`).toBe(readFileSync(join(checkout, path), 'utf8'));
      }
      await repository.close();
    }
  });
});

test('working-tree-encoding holds on disk, and a character that it lacks is refused', async () => {
  const { repo, as } = await startWiki({
    files: {
      '.gitattributes': '*.md working-tree-encoding=CP1251\n',
      ...wikiFiles({ Volga: iconv.encode('Река\n', 'cp1251') }),
    },
  });
  const ed = await as('ed');
  expect(await ed.read('Volga')).toMatchObject({ text: 'Река\n' });
  const { commit } = await ed.save('Volga', 'Река Волга\n');
  expect(await blob(repo, pathOf('Volga'))).toBe('Река Волга');
  expect(readFileSync(repo.path(pathOf('Volga')))).toEqual(iconv.encode('Река Волга\n', 'cp1251'));
  expect(await repo.git('status', '--porcelain')).toBe('');
  expect((await ed.put('Volga', { text: '河\n', base: commit })).json.error.message).toContain('must be in CP1251');
});

describe('a filter', () => {
  test('is applied to every way of writing, and undone for every way of reading', async () => {
    const repo = await filteredRepo();
    const { as, anonymous } = await startWiki({ repo });
    const admin = await as('root', 'admin');
    expect(await admin.search('otter')).toEqual(['Secret']);
    await admin.save('Secret', 'otter beaver [[Home]]\n');
    await upload(admin, 'Secret', 'note.txt', 'weasel');
    await admin.api('POST', 'rename/Home', { to: 'Start' });
    expect(await blob(repo, pathOf('Secret'))).toBe('bggre ornire [[Fgneg]]');
    expect(await blob(repo, 'pages/se/Secret/note.txt')).toBe('jrnfry');
    expect((await anonymous.request('/files/pages/se/Secret/note.txt')).text).toBe('weasel');
    expect((await anonymous.page('Secret', '?action=diff&from=1&to=2')).main).toContain('beaver');
    expect(readFileSync(repo.path(pathOf('Secret')), 'utf8')).toBe('otter beaver [[Start]]\n');
    expect(await repo.git('status', '--porcelain')).toBe('');
    expect(await repo.git('log', '--oneline', '-G', 'otter|beaver|weasel')).toBe('');
  });

  test('is applied to a page that is renamed into its reach, and lets none out of it', async () => {
    const repo = await filteredRepo({ [pathOf('Open')]: 'badger\n' });
    const admin = await (await startWiki({ repo })).as('root', 'admin');
    await admin.api('POST', 'rename/Open', { to: 'Secret/Open' });
    const refused = await admin.api('POST', 'rename/Secret', { to: 'Told' });
    expect(await blob(repo, pathOf('Secret/Open'))).toBe('onqtre');
    expect([refused.status, refused.text]).toEqual([409, expect.stringContaining('no longer be stored through')]);
    expect(await repo.git('status', '--porcelain')).toBe('');
  });

  test('holds for a pattern with a # in it, and is not done without while .gitattributes is missing on disk', async () => {
    const repo = await filteredRepo({ '.gitattributes': '# Notes\nC#* filter=rot\n' });
    const ed = await (await startWiki({ repo })).as('ed');
    await ed.save('C# keys', 'otter\n');
    expect(await blob(repo, pathOf('C# keys'))).toBe('bggre');
    repo.write({ '.gitattributes': null });
    expect((await ed.put('C# locks', { text: 'otter\n' })).status).toBe(503);
  });

  test('is applied in a bare repository, to an import and to what was edited on disk', async () => {
    const source = await filteredRepo();
    const bare = await Repo.clone(source.directory, '--bare');
    await configureFilter(bare);
    const ed = await (await startWiki({ repo: bare })).as('ed');
    await ed.save('Secret', `${(await ed.read('Secret')).text}more\n`);
    expect(await blob(bare, pathOf('Secret'))).toBe('bggre [[Ubzr]]\nzber');

    const folder = scratch();
    writeFileSync(join(folder, 'Secrets.md'), 'stoat\n');
    expect((await sheaf(['import', 'files', folder, '--wiki', source.directory])).stderr).toBe('');
    expect(await blob(source, pathOf('Secrets'))).toBe('fgbng');

    await startWiki({ repo: source, options: { autocommit: true } });
    source.write({ [pathOf('Secret')]: 'mink\n' });
    await expect.poll(() => blob(source, pathOf('Secret'))).toBe('zvax');
  });

  test.each([
    ['is not configured', undefined, /git filter “rot”, which is not set up/],
    ['fails', 'false', /git filter “rot” failed/],
  ])('that %s is named, and nothing is written through it', async (_, command, message) => {
    const repo = await Repo.clone((await filteredRepo()).directory);
    if (command) await configureFilter(repo, command);
    const { as } = await startWiki({ repo });
    const [ed, head] = [await as('ed'), await repo.head()];
    expect((await ed.page('Secret')).main).toMatch(message);
    for (const name of ['Secret', 'Secret/New'])
      expect((await ed.put(name, { text: 'plain\n', base: head })).json.error.message).toMatch(message);
    expect((await upload(ed, 'Secret', 'a.txt', 'plain')).status).toBe(503);
    expect(await repo.head()).toBe(head);
    await ed.save('Home', 'Other pages work.\n');
    expect((await sheaf(['check', '--wiki', repo.directory])).stdout).toMatch(/Secret\.md:1: .*filter “rot”/);
  });

  test('cannot be switched off by an editor, nor used to put the rules out of force', async () => {
    const rules = `${SHARDED}access:\n  - { pages: Secret, read: editor }\n`;
    const repo = await filteredRepo({ 'wiki.yaml': rules });
    const { clone, anonymous, wiki } = await startWiki({ repo });
    const ed = await clone('ed');
    await ed.commit({ '.gitattributes': '' });
    expect((await ed.attempt('push')).stderr).toContain('Only admins may change “.gitattributes”');

    repo.write({ '.git/info/attributes': 'wiki.yaml filter=rot\n' });
    await wiki.catchUp();
    expect([wiki.indexStatus.effectiveSettings.problem, (await anonymous.page('Secret')).status]).toEqual([
      undefined,
      404,
    ]);
  });

  test.skipIf(lacks('git-crypt'))('git-crypt keeps its secrets, and a locked clone stays shut', async () => {
    const repo = await Repo.init();
    await run('git-crypt', ['init'], { cwd: repo.directory });
    const attributes = 'wiki.yaml filter=git-crypt\npages/se/** filter=git-crypt diff=git-crypt\n';
    const settings = 'access:\n  - { pages: Home, read: editor }\n';
    await repo.commit({ '.gitattributes': attributes, ...wikiFiles({ Secret: 'otter\n' }, settings) });
    const { as, anonymous } = await startWiki({ repo });
    await (await as('ed')).save('Secret', 'otter beaver\n');
    expect(await blob(repo, pathOf('Secret'))).toMatch(/^\0GITCRYPT/);
    expect([(await anonymous.page('Secret')).article, (await anonymous.page('Home')).status]).toEqual([
      'otter beaver',
      404,
    ]);
    expect(await repo.git('status', '--porcelain')).toBe('');

    const locked = await startWiki({ repo: await Repo.clone(repo.directory) });
    expect((await locked.anonymous.page('Home')).status).toBe(404);
    expect((await (await locked.as('root', 'admin')).page('Secret')).main).toContain('git filter “git-crypt”');
  });
});

test('nothing in the repository’s content chooses a program', async () => {
  const marker = join(scratch(), 'ran');
  const script = `#!/bin/sh\ntouch ${marker}\n`;
  const remote = await Repo.clone((await Repo.init(wikiFiles({}, 'sync: { remote: origin }\n'))).directory, '--bare');
  const repo = await Repo.clone(remote.directory);
  mkdirSync(repo.path('hooks'));
  for (const hook of ['pre-receive', 'pre-push', 'reference-transaction', 'post-index-change'])
    writeFileSync(repo.path(`hooks/${hook}`), script, { mode: 0o755 });
  await repo.commit({
    '.gitattributes': `*.txt filter=own diff=own merge=own\n`,
    '.gitconfig': `[filter "own"]\n clean = touch ${marker}\n smudge = touch ${marker}\n`,
    'pages/ho/Home/a.txt': 'a',
  });
  await repo.git('config', 'core.hooksPath', repo.path('hooks'));
  const { as, clone } = await startWiki({ repo });
  const ed = await clone('ed');
  await ed.commit({ [pathOf('Pushed')]: 'x\n' });
  await ed.git('push');
  const client = await as('ed');
  const { commit } = await client.save('Home', 'Saved.\n');
  expect((await client.request('/files/pages/ho/Home/a.txt')).text).toBe('a');
  await expect.poll(() => remote.head()).toBe(commit);
  expect(existsSync(marker)).toBe(false);
});
