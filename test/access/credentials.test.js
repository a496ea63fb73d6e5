import { createHmac } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Client, PASSWORD } from '../support/client.js';
import { Repo } from '../support/git.js';
import { sheaf } from '../support/process.js';
import { startWiki } from '../support/wiki.js';

const DAY_MS = 24 * 3600_000;
const secretOn = (page) => page.texts('.secret')[0];
const nameOf = async (client) => (await client.get('me')).name;
const basic = (url, name, secret) =>
  new Client(url).request('/api/me', { headers: { authorization: `Basic ${btoa(`${name}:${secret}`)}` } });

function advanceClock(milliseconds) {
  const now = Date.now() + milliseconds;
  vi.useFakeTimers({ toFake: ['Date'], now, shouldAdvanceTime: true });
  onTestFinished(() => vi.useRealTimers());
}

test('links, sign-ins and tokens stop working when their time is up', async () => {
  const { wiki, url, browser, anonymous } = await startWiki();
  const ada = await browser('ada');
  const made = await ada.submit(await ada.open('/profile'), 'Make a token', { days: '7' });
  const script = new Client(url, secretOn(made));
  const reset = `/reset?token=${await wiki.accounts.issue('ada', 'reset')}`;
  const invitation = `/invitation?token=${await wiki.accounts.invite('editor', [])}`;
  const working = async () =>
    [
      await anonymous.open(reset),
      await anonymous.open(invitation),
      await script.api('GET', 'me'),
      await ada.api('GET', 'me'),
    ].map(({ status }) => status === 200);
  expect((await script.request('/profile/tokens', { method: 'POST' })).status).toBe(403);
  expect(await working()).toEqual([true, true, true, true]);
  advanceClock(2 * DAY_MS);
  expect(await working()).toEqual([false, true, true, true]);
  advanceClock(6 * DAY_MS);
  expect(await working()).toEqual([false, false, false, true]);
  advanceClock(23 * DAY_MS);
  expect(await working()).toEqual([false, false, false, false]);
});

test('a secret works only as the kind that it was made as', async () => {
  const { wiki, url, browser } = await startWiki();
  const [[cookie, session]] = (await browser('ada')).cookies;
  const secrets = {
    session,
    token: await wiki.accounts.issue('ada', 'token'),
    reset: await wiki.accounts.issue('ada', 'reset'),
  };
  for (const [kind, secret] of Object.entries(secrets)) {
    const uses = {
      session: await new Client(url).request('/api/me', { headers: { cookie: `${cookie}=${secret}` } }),
      token: await new Client(url, secret).api('GET', 'me'),
      reset: await new Client(url).open(`/reset?token=${secret}`),
    };
    expect(Object.keys(uses).filter((use) => uses[use].status === 200)).toEqual([kind]);
  }
});

test('a read-only token reads and clones, and changes nothing', async () => {
  const { url, browser } = await startWiki();
  const root = await browser('root', 'admin');
  const script = new Client(
    url,
    secretOn(await root.submit(await root.open('/profile'), 'Make a token', { readOnly: '1' })),
  );
  const clone = await Repo.clone(`${url.replace('//', `//root:${script.token}@`)}/wiki.git`);
  await clone.commit({ 'pages/New.md': 'x' });
  expect((await clone.attempt('push')).stderr).toContain('This token is read-only');
  const changes = [
    await script.put('New', { text: 'x' }),
    await script.api('PUT', 'accounts/eve', { role: 'admin' }),
    await script.request('/profile/tokens', { method: 'POST' }),
  ];
  expect([await nameOf(script), ...changes.map(({ status }) => status)]).toEqual(['root', 403, 403, 403]);
});

test('a changed password says that tokens still work, and offers to revoke them', async () => {
  const { browser, as } = await startWiki();
  const [ada, script] = [await browser('ada'), await as('ada')];
  const done = await ada.submit(await ada.open('/profile'), 'Change the password', {
    current: PASSWORD,
    password: 'new password',
  });
  expect([done.main, await nameOf(script)]).toEqual([expect.stringContaining('Your token still works.'), 'ada']);
  await ada.submit(done, 'Revoke all tokens');
  expect([await nameOf(ada), await nameOf(script)]).toEqual(['ada', undefined]);
});

test.each([
  ['removed', 'DELETE', undefined],
  ['demoted', 'PUT', { role: 'editor' }],
  ['blocked', 'PUT', { blocked: true }],
])('the links of an admin who is %s are void, as are those whose maker is unknown', async (_how, method, body) => {
  const { wiki, browser, as, anonymous } = await startWiki();
  const [eve, root] = [await browser('eve', 'admin'), await as('root', 'admin')];
  const links = [
    secretOn(await eve.submit(await eve.open('/admin'), 'Make an invitation link', { role: 'admin' })),
    secretOn(await eve.submit(await eve.open('/admin'), 'Password link', { name: 'root' })),
    `/invitation?token=${await wiki.accounts.invite('admin', [])}`,
    (await root.api('POST', 'invitations', {})).json.url,
  ];
  await root.api(method, 'accounts/eve', body);
  expect(await Promise.all(links.map(async (link) => (await anonymous.open(link)).status))).toEqual([
    404, 404, 404, 200,
  ]);
});

test('an admin lists and ends someone’s credentials, and blocks every way in', async () => {
  const { url, browser, as } = await startWiki({ site: { authHeader: 'X-User', trustedProxies: ['127.0.0.1'] } });
  const [root, ada, script] = [await browser('root', 'admin'), await browser('ada'), await as('ada')];
  const account = () => root.open('/admin/accounts/ada');
  expect([(await ada.open('/admin/accounts/root')).status, (await ada.api('GET', 'credentials/root')).status]).toEqual([
    403, 403,
  ]);
  await root.submit(await account(), 'Revoke');
  expect([await nameOf(ada), await nameOf(script)]).toEqual(['ada', undefined]);
  await root.submit(await account(), 'End it');
  expect(await nameOf(ada)).toBe(undefined);

  const again = await as('ada');
  await root.submit(await account(), 'Block');
  const ways = async () => [
    (await new Client(url).signIn('ada')).status,
    (await basic(url, 'ada', PASSWORD)).status,
    (await new Client(url).request('/api/me', { headers: { 'x-user': 'ada' } })).status,
  ];
  expect(await ways()).toEqual([403, 403, 403]);
  await root.submit(await account(), 'Unblock');
  expect([await ways(), await nameOf(again)]).toEqual([[200, 200, 200], undefined]);
});

test('sheaf user lists, revokes and blocks beside a running server, and prints the audit log', async () => {
  const { repo, url, browser } = await startWiki();
  const user = async (...args) => (await sheaf(['user', ...args, '--wiki', repo.directory])).stdout.trim();
  const ada = await browser('ada');
  const script = new Client(url, await user('token', 'ada', '--label', 'CI', '--days', '30', '--read-only'));
  const rows = (await user('credentials')).split('\n').map((line) => line.split('\t'));
  expect(rows.map((row) => row[2])).toEqual(['read-only token', 'sign-in']);
  await user('revoke', 'ada', rows[0][1]);
  expect([await nameOf(ada), await nameOf(script)]).toEqual(['ada', undefined]);
  await user('block', 'ada');
  expect([await nameOf(ada), await user('list')]).toEqual([undefined, expect.stringMatching(/^ada\t.*blocked$/)]);
  expect(await user('audit', 'ada', '--limit', '1')).toMatch(/^\S+\taccount blocked\tada\t\(command line\)$/);
});

describe('the audit log', () => {
  test('has sign-ins, failures and changes, no secret, and is for admins', async () => {
    const { wiki, url, browser } = await startWiki();
    const [root, ada] = [await browser('root', 'admin'), await browser('ada')];
    await new Client(url).signIn('ada', 'wrong password');
    await new Client(url).signIn('my password', 'in the wrong field');
    const token = secretOn(await ada.submit(await ada.open('/profile'), 'Make a token', { label: '<b>CI' }));
    await root.submit(await root.open('/admin'), 'Save', { name: 'ada', role: 'reviewer' });
    const { entries } = await root.get('audit?limit=5');
    expect(entries.reverse()).toMatchObject([
      { event: 'signed in', account: 'ada', address: '127.0.0.1' },
      { event: 'sign-in failed', account: 'ada', detail: 'wrong password' },
      { event: 'sign-in failed', detail: 'unknown name' },
      { event: 'token made', account: 'ada', by: 'ada' },
      { event: 'account changed', account: 'ada', by: 'root', detail: 'editor → reviewer' },
    ]);
    const stored = readFileSync(join(wiki.stateDirectory, 'audit.jsonl'), 'utf8');
    expect([token, 'my password', PASSWORD].filter((secret) => stored.includes(secret))).toEqual([]);
    expect((await root.open('/admin/audit?account=ada')).main).toContain('<b>CI');
    expect([(await ada.open('/admin/audit')).status, (await ada.api('GET', 'audit')).status]).toEqual([403, 403]);
  });

  test('goes on in a new file when one is full, and past a torn line', async () => {
    const { wiki } = await startWiki();
    await wiki.accounts.add('ada', { role: 'editor' });
    const path = join(wiki.stateDirectory, 'audit.jsonl');
    writeFileSync(path, `${readFileSync(path)}\n{"torn${' '.repeat(4 * 2 ** 20)}`);
    await wiki.accounts.remove('ada');
    const entries = await wiki.accounts.audit.read({ offset: 0, limit: 9 });
    expect([entries.map(({ event }) => event), readFileSync(path).length < 500]).toEqual([
      ['account removed', 'account added'],
      true,
    ]);
  });
});

describe('one-time codes', () => {
  /** RFC 6238, as an authenticator app works it out. */
  function codeFor(secret, steps = 0) {
    const bits = [...secret].map((sign) =>
      'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567'.indexOf(sign).toString(2).padStart(5, '0'),
    );
    const key = Buffer.from(
      bits
        .join('')
        .match(/.{8}/g)
        .map((byte) => Number.parseInt(byte, 2)),
    );
    const counter = Buffer.alloc(8);
    counter.writeUInt32BE(Math.floor(Date.now() / 30_000) + steps, 4);
    const mac = createHmac('sha1', key).update(counter).digest();
    return String((mac.readUInt32BE(mac[19] & 15) & 0x7fffffff) % 1e6).padStart(6, '0');
  }

  async function withCodes() {
    const started = await startWiki();
    const ada = await started.browser('ada');
    const form = await ada.open('/profile/codes');
    const secret = secretOn(form);
    const turnOn = (code) => ada.submit(form, 'Turn one-time codes on', { code, current: PASSWORD });
    expect(secretOn(await turnOn(codeFor(secret, 5)))).toBe(secret);
    return { ...started, ada, secret, recovery: secretOn(await turnOn(codeFor(secret))).split(' ') };
  }

  async function signInWith(url, code) {
    const client = new Client(url);
    const form = await client.signIn('ada');
    expect(await nameOf(client)).toBe(undefined);
    await client.submit(form, 'Continue', { code });
    return nameOf(client);
  }

  test('do not complete a sign-in whose password has been changed meanwhile', async () => {
    const { url, wiki, recovery } = await withCodes();
    const client = new Client(url);
    const form = await client.signIn('ada');
    await wiki.accounts.setPassword('ada', 'another password');
    expect((await client.submit(form, 'Continue', { code: recovery[0] })).status).toBe(401);
    expect(await nameOf(client)).toBe(undefined);
  });

  test('are asked for after the password, and each works once, as does each recovery code', async () => {
    const { url, secret, recovery } = await withCodes();
    const next = codeFor(secret, 1);
    const outcomes = [];
    for (const code of [codeFor(secret, 9), next.replace(/^.../, '$& '), next, recovery[0].toUpperCase(), recovery[0]])
      outcomes.push(await signInWith(url, code));
    expect([outcomes, recovery.length]).toEqual([[undefined, 'ada', undefined, 'ada', undefined], 10]);
  });

  test('leave git and the API only tokens, and neither a reset link nor the editor gets round them', async () => {
    const { url, as, wiki, ada, recovery } = await withCodes();
    const { token } = await as('ada');
    expect([(await basic(url, 'ada', PASSWORD)).json.error.message, (await basic(url, 'ada', token)).status]).toEqual([
      expect.stringContaining('Give a token'),
      200,
    ]);
    const editor = await ada.page('New', '?action=edit');
    ada.cookies.clear();
    const expired = await ada.submit(editor, 'Save', { text: 'typed' });
    const asked = await ada.submit(expired, 'Save', { account: 'ada', password: PASSWORD });
    expect([asked.status, asked.field('text'), await nameOf(ada)]).toEqual([401, 'typed', undefined]);
    expect((await ada.submit(asked, 'Save', { account: 'ada', password: PASSWORD, code: recovery[0] })).article).toBe(
      'typed',
    );

    const other = new Client(url);
    const link = await other.open(`/reset?token=${await wiki.accounts.issue('ada', 'reset')}`);
    const form = await other.submit(link, 'Continue', { password: 'new password' });
    expect(await nameOf(other)).toBe(undefined);
    await other.submit(form, 'Continue', { code: recovery[1] });
    expect(await nameOf(other)).toBe('ada');
  });

  test('cannot be guessed for long, and are turned off with a code or by an admin', async () => {
    const { url, ada, browser, recovery } = await withCodes();
    const turnOff = async (code) =>
      (await ada.submit(await ada.open('/profile'), 'Turn one-time codes off', { code })).status;
    for (let attempt = 0; attempt < 8; attempt++) expect(await turnOff('wrong')).toBe(401);
    expect(await turnOff(recovery[0])).toBe(429);
    const root = await browser('root', 'admin');
    await root.submit(await root.open('/admin/accounts/ada'), 'Turn one-time codes off');
    expect((await basic(url, 'ada', PASSWORD)).status).toBe(200);
  });
});

test('a proxy’s own password neither shuts a browser out nor uses up its attempts, and git still hears of it', async () => {
  const { url, wiki } = await startWiki({ site: { trustedProxies: ['127.0.0.1'] } });
  await wiki.accounts.add('ada', { role: 'editor' }, PASSWORD);
  const browser = new Client(url);
  browser.headers = { authorization: `Basic ${btoa('ada:for the proxy')}` };
  for (let visit = 0; visit < 10; visit++) expect((await browser.page('Home')).status).toBe(200);
  expect((await browser.open('/profile')).url).toContain('/login');
  await browser.signIn('ada');
  expect((await browser.open('/profile')).texts('h1')).toEqual(['ada']);
  expect((await browser.request('/wiki.git/info/refs?service=git-upload-pack')).status).toBe(401);
});
