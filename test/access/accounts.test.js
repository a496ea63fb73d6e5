import { once } from 'node:events';
import { createServer } from 'node:http';
import Provider from 'oidc-provider';
import { expect, onTestFinished, test } from 'vitest';
import { Client, PASSWORD } from '../support/client.js';
import { Repo } from '../support/git.js';
import { startWiki } from '../support/wiki.js';

const secretOn = (page) => page.texts('.secret')[0];

test('an admin invites, regroups, resets and removes, and each link works once', async () => {
  const { browser, url } = await startWiki({
    pages: { 'Board/Plan': 'x' },
    settings: 'access: [{ pages: "Board/**", read: "@board" }]\n',
  });
  const [root, ada] = [await browser('root', 'admin'), new Client(url)];
  const admin = () => root.open('/admin');
  const invitation = secretOn(
    await root.submit(await admin(), 'Make an invitation link', { role: 'reviewer', groups: '@board' }),
  );
  await ada.submit(await ada.open(invitation), 'Continue', { name: 'ada', password: PASSWORD });
  expect([await ada.get('me'), (await ada.page('Board/Plan')).status]).toMatchObject([
    { role: 'reviewer', groups: ['board'] },
    200,
  ]);
  expect([(await new Client(url).open(invitation)).status, (await ada.open('/admin')).status]).toEqual([404, 403]);

  await root.submit(await admin(), 'Save', { name: 'ada', role: 'editor', groups: '' });
  expect((await ada.page('Board/Plan')).status).toBe(404);
  expect((await root.submit(await admin(), 'Save', { role: 'reader' })).main).toContain('Ask another admin');

  const [reset, elsewhere] = [
    secretOn(await root.submit(await admin(), 'Password link', { name: 'ada' })),
    new Client(url),
  ];
  await elsewhere.submit(await elsewhere.open(reset), 'Continue', { password: 'another password' });
  const signedIn = () => Promise.all([ada, elsewhere].map(async (client) => (await client.get('me')).name));
  expect([await signedIn(), (await ada.open(reset)).status]).toEqual([[undefined, 'ada'], 404]);
  await root.submit(await admin(), 'Remove ada and their drafts');
  expect(await signedIn()).toEqual([undefined, undefined]);
});

test('a profile changes the password and makes and revokes tokens, and signing out ends the cookie', async () => {
  const { browser, url } = await startWiki();
  const [ada, other] = [await browser('ada'), new Client(url)];
  await other.signIn('ada');
  const profile = () => ada.open('/profile');
  expect(
    (await ada.submit(await profile(), 'Change the password', { current: 'wrong', password: 'new password' })).status,
  ).toBe(401);
  await ada.submit(await profile(), 'Change the password', { current: PASSWORD, password: 'new password' });
  expect([(await ada.get('me')).name, (await other.get('me')).name]).toEqual(['ada', undefined]);

  const script = new Client(url, secretOn(await ada.submit(await profile(), 'Make a token', { label: 'CI' })));
  expect((await script.get('me')).name).toBe('ada');
  await ada.submit(await profile(), 'Revoke');
  other.cookies = new Map(ada.cookies);
  await ada.submit(await profile(), 'Sign out');
  expect([(await script.get('me')).name, (await other.get('me')).name]).toEqual([undefined, undefined]);
});

test('signing in returns only to an address within the wiki', async () => {
  const { browser } = await startWiki();
  const ada = await browser('ada');
  ada.cookies.clear();
  const after = async (next) =>
    (
      await new Client(ada.url).request('/login', {
        method: 'POST',
        body: new URLSearchParams({ name: 'ada', password: PASSWORD, next }),
      })
    ).location;
  expect(
    await Promise.all(['/wiki/A?b=c', '//evil.example', '/\\evil.example', 'https://evil.example'].map(after)),
  ).toEqual(['/wiki/A?b=c', '/', '/', '/']);
});

test('registration is off until it is switched on, and gives no name that the rules mention', async () => {
  expect((await (await startWiki()).anonymous.open('/register')).status).toBe(404);
  const { anonymous } = await startWiki({
    settings: 'registration: reader\naccess: [{ pages: Secret, read: alice }]\n',
  });
  const register = async (name) =>
    (await anonymous.submit(await anonymous.open('/register'), 'Continue', { name, password: PASSWORD })).status;
  expect([
    await register('Alice'),
    await register('editor'),
    await register('bob'),
    (await anonymous.get('me')).role,
  ]).toEqual([409, 400, 200, 'reader']);
});

test('a header signs in only from a trusted proxy', async () => {
  const me = async (trustedProxies) => {
    const { anonymous } = await startWiki({
      site: { authHeader: 'X-Remote-User', trustedProxies, outsideRole: 'editor' },
    });
    return (await anonymous.request('/api/me', { headers: { 'x-remote-user': 'ada', 'x-forwarded-for': '192.0.2.1' } }))
      .json;
  };
  expect([await me(['127.0.0.0/8']), await me(['192.0.2.1'])]).toMatchObject([
    { name: 'ada', role: 'editor' },
    { error: { code: 'unauthenticated' } },
  ]);
});

test('OpenID Connect signs in through a real provider, takes over no account, and pushes with a token', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const issuer = `http://127.0.0.1:${server.address().port}`;
  const { url, as } = await startWiki({
    site: { openId: { issuer, clientId: 'wiki', clientSecret: 'client secret' }, outsideRole: 'editor' },
  });
  const provider = new Provider(issuer, {
    clients: [{ client_id: 'wiki', client_secret: 'client secret', redirect_uris: [`${url}/login/callback`] }],
    claims: { profile: ['preferred_username'], email: ['email'] },
    findAccount: (_context, sub) => ({
      accountId: sub,
      claims: () => ({ sub, preferred_username: sub, email: `${sub}@example.org` }),
    }),
  });
  server.on('request', provider.callback());

  async function signIn(login) {
    const browser = new Client(url);
    const form = await browser.open((await browser.open('/login?next=/pages')).attributes('main a.button', 'href')[0]);
    const landing = await browser.submit(await browser.submit(form, 'Sign-in', { login, password: 'any' }), 'Continue');
    expect(landing.url).toBe(`${url}/pages`);
    return browser;
  }

  await as('root', 'admin');
  expect(await (await signIn('root')).get('me')).toMatchObject({
    name: expect.stringMatching(/^root-/),
    role: 'editor',
  });
  await signIn('ada');
  const ada = await signIn('ada');
  expect(await ada.get('me')).toMatchObject({ name: 'ada', email: 'ada@example.org' });
  expect((await ada.open('/login/callback?code=x&state=y')).status).toBe(403);

  const token = secretOn(await ada.submit(await ada.open('/profile'), 'Make a token'));
  const clone = await Repo.clone(`${url.replace('//', `//ada:${token}@`)}/wiki.git`);
  await clone.commit({ 'pages/Pushed.md': 'x' });
  expect((await clone.attempt('push')).status).toBe(0);
});
