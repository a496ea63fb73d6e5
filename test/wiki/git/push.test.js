import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, readFileSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Repo, run, SHARDED } from '../../support/git.js';
import { pathOf, startWiki } from '../../support/wiki.js';

const LOCKED = '---\nlocked: true\n---\nrules\n';
const guarded = {
  pages: { Rules: LOCKED, 'Policy/A': 'a\n' },
  settings: 'access: [{ pages: "Policy/**", edit: reviewer }]\nlimits: { page: 1 KB, attachment: 2 KB }\n',
};

describe('the ordinary client', () => {
  test.each([0, 2])('clones, fetches shallowly and pushes with protocol version %i', async (version) => {
    const { url, clone, as, repo } = await startWiki();
    const ada = await as('ada');
    await ada.save('Home', 'second\n');
    const shallow = await Repo.clone(`${url}/wiki.git`, '-c', `protocol.version=${version}`, '--depth=1');
    expect(await shallow.git('rev-list', '--count', 'HEAD')).toBe('1');
    await shallow.git('fetch', '-q', '--unshallow');
    expect(await shallow.git('rev-list', '--count', 'HEAD')).toBe('2');

    const bob = await clone('bob');
    await bob.commit({ [pathOf('Nile')]: 'pushed [[Home]]\n' });
    await bob.git('-c', `protocol.version=${version}`, 'push', '-q');
    expect([await ada.search('pushed'), await ada.names('backlinks/Home')]).toEqual([['Nile'], ['Nile']]);
    expect([readFileSync(repo.path(pathOf('Nile')), 'utf8'), await repo.git('status', '--porcelain')]).toEqual([
      'pushed [[Home]]\n',
      '',
    ]);
  });

  test('sends chunked and gzipped bodies', async () => {
    const { clone, as, anonymous } = await startWiki();
    const bob = await clone('bob');
    const bytes = randomBytes(3 * 2 ** 20);
    await bob.commit({ 'pages/ho/Home/big.bin': bytes });
    const traced = (...args) =>
      run('git', args, { cwd: bob.directory, env: { GIT_TRACE_CURL: '1', GIT_TRACE_CURL_NO_DATA: '1' } });
    expect(await traced('push')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('Transfer-Encoding: chunked'),
    });
    expect((await anonymous.open('/files/pages/ho/Home/big.bin')).bytes.equals(bytes)).toBe(true);

    for (let count = 0; count < 40; count++) await bob.git('commit', '-q', '--allow-empty', '-m', `Local ${count}`);
    await (await as('ada')).save('Home', 'moved\n');
    expect(await traced('fetch')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('Content-Encoding: gzip'),
    });
  });

  test('needs an account to push, unless the wiki is open', async () => {
    for (const open of [false, true]) {
      const visitor = await Repo.clone(`${(await startWiki({ options: { open } })).url}/wiki.git`);
      await visitor.commit({ [pathOf('Home')]: 'x' });
      expect((await visitor.attempt('push')).status === 0).toBe(open);
    }
  });

  test('can neither force nor delete the wiki’s branch, even as an admin', async () => {
    const root = await (await startWiki()).clone('root', 'admin');
    await root.git('commit', '-q', '--amend', '-m', 'Rewritten');
    expect((await root.attempt('push', '--force')).stderr).toContain('force pushes are refused');
    expect((await root.attempt('push', 'origin', ':main')).stderr).toContain('cannot be deleted');
    expect((await root.attempt('push', 'origin', 'HEAD:refs/replace/x')).status).not.toBe(0);
  });

  test('is told of links, warnings and nothing else, and the pusher shows beside another author', async () => {
    const { clone, url, anonymous } = await startWiki();
    const bob = await clone('bob');
    bob.author = 'Someone Else';
    await bob.commit({ [pathOf('Nile River')]: 'one\n\n[[Nowhere]]\n', [pathOf('Bad')]: '---\ntitle: a: b\n---\n' });
    const { stderr } = await bob.attempt('push');
    expect(stderr).toContain(`${url}/wiki/Nile_River`);
    expect(stderr).toContain('pages/ni/Nile River.md:3: broken link to “Nowhere”');
    expect(stderr).toContain('pages/ba/Bad.md:2: bad front matter');
    expect((await anonymous.page('Bad', '?action=history')).main).toMatch(/Someone Else · pushed by bob/);
  });
});

describe('the gate', () => {
  async function expectRefusal(prepare, ...reasons) {
    const started = await startWiki(guarded);
    const bob = await started.clone('bob');
    await prepare(bob, started);
    const head = await started.repo.head();
    const { status, stderr } = await bob.attempt('push');
    for (const reason of reasons) expect(stderr).toMatch(reason);
    expect([status, await started.repo.head(), await started.repo.faults()]).toEqual([1, head, '']);
  }

  test('refuses a whole push, and names each file with its reason', () =>
    expectRefusal(
      (bob) =>
        bob.commit({
          [pathOf('Fine')]: 'fine',
          [pathOf('Rules')]: 'unlocked',
          'pages/Rules.creole': 'a twin',
          'pages/ru/Rules/x.png': 'png',
          [pathOf('Mine')]: LOCKED,
          'pages/zz/policy/B.md': 'misfiled',
          [pathOf('Big')]: 'x'.repeat(1025),
          'pages/bi/Big/x.bin': 'x'.repeat(2049),
          'wiki.yaml': SHARDED,
          'pages/wh/Why?.md': 'x',
          'pages/co/con.md': 'x',
          'pages/ho/HOME.md': 'x',
        }),
      /Rules\.md: .*is locked/,
      /Rules\.creole: .*is locked/,
      /x\.png: .*is locked/,
      /Mine\.md: Only admins may lock/,
      /policy\/B\.md: You may not change/,
      /Big\.md: A page is limited to 1 KB/,
      /x\.bin: An attachment is limited to 2 KB/,
      /wiki\.yaml: Only admins/,
      /Why\?\.md: Windows or macOS cannot/,
      /con\.md: Windows or macOS cannot/,
      /HOME\.md: .*differs only by case/,
    ));

  test.each([
    ['that arrives as a pack', Object.fromEntries(Array.from({ length: 120 }, (_, at) => [pathOf(`P${at}`), `${at}`]))],
    ['that is small only while it is compressed', { 'pages/ho/Home/zeros.bin': Buffer.alloc(2 ** 20) }],
  ])('reads the pages of a push %s', (_name, files) =>
    expectRefusal((bob) => bob.commit({ ...files, [pathOf('Mine')]: LOCKED }), /Mine\.md: Only admins may lock/),
  );

  test('sees a change that a later commit takes back', () =>
    expectRefusal(async (bob) => {
      await bob.commit({ [pathOf('Policy/A')]: 'defaced' });
      await bob.git('revert', '--no-edit', 'HEAD');
    }, /Policy\/A\.md: You may not/));

  test('sees a revision that only a trailer would add', () =>
    expectRefusal(
      (bob) => bob.git('commit', '--allow-empty', '-m', `Mine\n\nSheaf-Unchanged: ["${pathOf('Rules')}"]`),
      /Rules\.md: .*is locked/,
    ));

  test('sees a change that hides in a merge', () =>
    expectRefusal(async (bob) => {
      await bob.git('checkout', '-qb', 'side');
      await bob.commit({ [pathOf('Side')]: 'side' });
      await bob.git('checkout', '-q', 'main');
      await bob.git('merge', '--no-ff', '--no-commit', 'side');
      await bob.commit({ [pathOf('Policy/A')]: 'defaced' });
      await bob.commit({ [pathOf('Policy/A')]: 'a\n' });
    }, /Policy\/A\.md: You may not/));

  test('sees a merge that drops someone else’s change', () =>
    expectRefusal(async (bob, { as }) => {
      await bob.commit({ [pathOf('Mine')]: 'mine' });
      await (await as('rev', 'reviewer')).save('Policy/A', 'new policy');
      await bob.git('pull', '-q', '--no-rebase', '-s', 'ours');
    }, /Policy\/A\.md: You may not/));

  test('refuses symbolic links and submodules', () =>
    expectRefusal(
      async (bob) => {
        symlinkSync('/etc/passwd', bob.path('pages/Link.md'));
        await bob.git('add', '-A');
        await bob.git('update-index', '--add', '--cacheinfo', `160000,${await bob.head()},module`);
        await bob.git('commit', '-qm', 'Links');
      },
      /Link\.md: Symbolic links/,
      /module: Symbolic links and submodules/,
    ));

  test('refuses a malformed object', () =>
    expectRefusal(async (bob) => {
      const input = `tree ${await bob.git('rev-parse', 'HEAD^{tree}')}\nparent ${await bob.head()}\nauthor nobody\ncommitter nobody\n\nBad\n`;
      const { stdout } = await run('git', ['hash-object', '-t', 'commit', '-w', '--literally', '--stdin'], {
        cwd: bob.directory,
        input,
      });
      await bob.git('update-ref', 'HEAD', stdout.trim());
    }, /missingEmail/));

  test('lets a pull of changes that the pusher could not make pass', async () => {
    const { clone, as } = await startWiki(guarded);
    const bob = await clone('bob');
    await bob.commit({ [pathOf('Mine')]: 'mine' });
    await (await as('rev', 'reviewer')).save('Policy/A', 'new policy');
    await bob.git('pull', '-q', '--no-rebase');
    expect((await bob.attempt('push')).status).toBe(0);
  });

  test('refuses an invalid wiki.yaml even from an admin, and puts a valid one in force at once', async () => {
    const { clone, anonymous } = await startWiki();
    const root = await clone('root', 'admin');
    await root.commit({ 'wiki.yaml': `${SHARDED}acess: []\n` });
    expect((await root.attempt('push')).stderr).toMatch(/wiki\.yaml is invalid: .*acess/);
    await root.git('reset', '-q', '--hard', 'HEAD~');
    await root.commit({ 'wiki.yaml': `${SHARDED}access: [{ pages: "**", read: reader }]\n` });
    await root.git('push', '-q');
    expect((await anonymous.page('Home')).status).toBe(404);
  });

  test('names the limit of a push that is too large', async () => {
    const bob = await (await startWiki({ settings: 'limits: { push: 100 KB }\n' })).clone('bob');
    await bob.commit({ 'pages/ho/Home/big.bin': randomBytes(2 ** 21) });
    expect(await bob.attempt('push')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('A push is limited to 100 KB'),
    });
  });
});

test('the repository’s own hooks stay in place and still run', async () => {
  const { clone, repo, anonymous } = await startWiki();
  const hooks = {
    '.git/hooks/pre-receive': '#!/bin/sh\nread a b c\n! git log -1 --format=%s "$b" | grep Veto\n',
    '.git/hooks/post-receive': '#!/bin/sh\ncat > received\n',
  };
  repo.write(hooks);
  for (const hook of Object.keys(hooks)) chmodSync(repo.path(hook), 0o755);
  const bob = await clone('bob');
  await bob.commit({ [pathOf('Home')]: 'vetoed' }, 'Veto');
  expect([(await bob.attempt('push')).status, existsSync(repo.path('.git/received'))]).toEqual([1, false]);
  await bob.git('commit', '-q', '--amend', '-m', 'Fine');
  await bob.git('push', '-q');
  expect(readFileSync(repo.path('.git/received'), 'utf8')).toContain(`${await bob.head()} refs/heads/main`);
  expect((await anonymous.page('Home')).article).toBe('vetoed');
  for (const [hook, script] of Object.entries(hooks)) expect(readFileSync(repo.path(hook), 'utf8')).toBe(script);
});

test('an update hook has its say from the moment that it is installed', async () => {
  const { clone, repo } = await startWiki();
  const bob = await clone('bob');
  await bob.commit({ [pathOf('Home')]: 'first' });
  await bob.git('push', '-q');
  repo.write({ '.git/hooks/update': '#!/bin/sh\necho Not today\nexit 1\n' });
  chmodSync(repo.path('.git/hooks/update'), 0o755);
  await bob.commit({ [pathOf('Home')]: 'second' });
  expect(await bob.attempt('push')).toMatchObject({ status: 1, stderr: expect.stringContaining('Not today') });
});
