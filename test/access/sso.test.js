import { generateKeyPair } from 'jose';
import { describe, expect, test } from 'vitest';
import { personFromClaims } from '../../src/web/routes/sso/open-id.js';
import { Client, PASSWORD } from '../support/client.js';
import { scratch } from '../support/git.js';
import { serve, sheaf } from '../support/process.js';
import { CLIENT, startGitHub, startOpenId } from '../support/providers.js';
import { startWiki } from '../support/wiki.js';

const verified = (email) => ({ email, email_verified: true });

async function through(url) {
  const browser = new Client(url);
  const landing = await browser.open('/login/openid');
  const me = await browser.get('me');
  return Object.assign(browser, { landing, me: me.name && me });
}

async function withProvider({ sso, openId, provider: options, setupSecret, ...wiki } = {}) {
  const provider = await startOpenId(options);
  const started = await startWiki({
    ...wiki,
    site: { sso, setupSecret, openId: { ...CLIENT, issuer: provider.issuer, ...openId } },
  });
  function signIn(sub, claims, userInfo) {
    Object.assign(provider, { claims: { sub, preferred_username: sub, ...claims }, userInfo });
    return through(started.url);
  }
  return { ...started, provider, signIn };
}

describe('the client’s secret', () => {
  test.each([
    [false, 'body'],
    [true, 'header'],
  ])('reaches a provider that holds the client to HTTP Basic (%s) in the %s', async (onlyBasic, where) => {
    const { provider, signIn } = await withProvider({ provider: { onlyBasic } });
    expect([(await signIn('ada')).me.name, provider.secretCameIn]).toEqual(['ada', where]);
  });

  test('that is wrong shows and logs the provider’s own words', async () => {
    const { signIn, warnings, wiki } = await withProvider({ openId: { clientSecret: 'wrong' } });
    const { landing } = await signIn('ada');
    const [entry] = await wiki.accounts.audit.read({ offset: 0, limit: 1 });
    for (const text of [landing.main, warnings.join(), entry.detail])
      expect(text).toContain('invalid_client: The OAuth client was not found.');
  });
});

test('a valid ID token is enough when userinfo fails, and the cause is logged', async () => {
  const { signIn, warnings } = await withProvider();
  expect((await signIn('ada', verified('ada@example.org'))).me.email).toBe('ada@example.org');
  expect(warnings.join()).toMatch(/userinfo failed.*401/);
});

test('only a verified address admits anyone to a domain, and an unverified one is not stored', async () => {
  const { signIn, wiki } = await withProvider({ sso: { domains: ['Example.org'] } });
  const outsiders = [
    { email: 'a@example.org', email_verified: false },
    { email: 'a@example.org' },
    verified('a@example.org.evil.example'),
    verified('a@notexample.org'),
    {},
  ];
  for (const claims of outsiders) expect((await signIn('eve', claims)).landing.status).toBe(403);
  expect((await signIn('eve', verified('eve@evil.example'), { email: 'eve@example.org' })).landing.status).toBe(403);
  expect([wiki.accounts.list(), (await signIn('ada', verified('ada@example.org'))).me.name]).toEqual([[], 'ada']);
  expect((await (await withProvider()).signIn('eve', outsiders[0])).me.email).toBe('');
});

test.each([
  [
    'Google, for a Workspace account',
    { iss: 'https://accounts.google.com', hd: 'a.org', ...verified('x@a.org') },
    {},
    { domain: 'a.org' },
  ],
  [
    'Google, for a private account',
    { iss: 'https://accounts.google.com', ...verified('x@a.org') },
    {},
    { domain: undefined },
  ],
  [
    'Entra',
    { email: 'x@a.org', xms_edov: true, roles: ['Writer'] },
    { email: 'x@a.org' },
    { domain: 'a.org', groups: ['Writer'] },
  ],
  ['Entra, without its optional claim', { email: 'x@a.org' }, {}, { email: 'x@a.org', verifiedEmail: undefined }],
  ['Keycloak', { groups: ['/board'], realm_access: { roles: ['writer'] } }, {}, { groups: ['/board', 'writer'] }],
  ['GitLab', { groups_direct: ['a'] }, { groups: ['a', 'a/b'] }, { groups: ['a', 'a/b'], hasPublicGroups: true }],
])('the claims of %s are read as its documents say', (_provider, token, userInfo, person) => {
  expect(personFromClaims({ sub: '1', ...token }, userInfo, ['groups', 'roles', 'realm_access.roles'])).toMatchObject(
    person,
  );
});

describe('at each sign-in', () => {
  const board = { pages: { 'Board/Plan': 'x' }, settings: 'access: [{ pages: "Board/**", read: "@board" }]\n' };

  test('groups come and go with the provider’s, and those that an admin gave stay', async () => {
    const { signIn, wiki } = await withProvider(board);
    expect((await (await signIn('ada', { groups: ['/board', '<odd>'] })).page('Board/Plan')).status).toBe(200);
    await wiki.accounts.setProfile('ada', { groups: ['board', 'local'] });
    const ada = await signIn('ada', { groups: ['staff'] });
    expect([ada.me.groups, (await ada.page('Board/Plan')).status]).toEqual([['local', 'staff'], 404]);
    expect((await signIn('eve', { groups_direct: ['board'], groups: ['board'] })).me.groups).toEqual([]);
  });

  test('mapped groups and roles are given and taken back, and whoever has left is turned away', async () => {
    const sso = {
      groups: ['staff'],
      groupMap: [['directors', 'board']],
      roleMap: [
        ['staff', 'editor'],
        ['it', 'admin'],
      ],
    };
    const { signIn, as } = await withProvider({ ...board, sso });
    const rightsWith = async (...groups) => (await signIn('ada', { groups })).me;
    expect(await rightsWith('staff', 'IT', 'board')).toMatchObject({ role: 'admin', groups: [] });
    expect(await rightsWith('staff', 'directors')).toMatchObject({ role: 'editor', groups: ['board'] });
    const script = await as('ada');
    expect([await rightsWith('directors'), await script.get('me')]).toMatchObject([
      undefined,
      { role: 'reader', groups: [] },
    ]);
  });
});

describe('an account that an admin has prepared', () => {
  const settings = 'access: [{ pages: Home, edit: carol }]\n';

  test('goes to whoever has its address, verified, and to nobody by its name', async () => {
    const { signIn, wiki } = await withProvider({ settings });
    await wiki.accounts.add('carol', { role: 'reviewer', email: 'carol@example.org' });
    expect((await signIn('1', { preferred_username: 'carol', email: 'carol@example.org' })).me.name).toMatch(/^carol-/);
    expect((await signIn('2', verified('Carol@example.org'))).me).toMatchObject({ name: 'carol', role: 'reviewer' });
    expect((await signIn('3', verified('carol@example.org'))).me.name).toBe('3');
  });

  test('is not one whose owner has typed in someone else’s address', async () => {
    const { signIn, browser } = await withProvider();
    const eve = await browser('eve');
    await eve.submit(await eve.open('/profile'), 'Save', { email: 'ada@example.org' });
    expect((await signIn('ada', verified('ada@example.org'))).me.name).toBe('ada');
  });

  test('goes by name where names are trusted', async () => {
    const { signIn, wiki } = await withProvider({ settings, sso: { trustNames: true } });
    await wiki.accounts.add('dan', { role: 'editor' });
    await wiki.accounts.add('root', { role: 'admin' }, PASSWORD);
    const names = [await signIn('carol'), await signIn('dan'), await signIn('root')].map(({ me }) => me.name);
    expect(names).toEqual(['carol', 'dan', expect.stringMatching(/^root-/)]);
  });

  test('can be linked to an address beforehand, or to a second account afterwards', async () => {
    const { signIn, wiki, browser, repo } = await withProvider();
    const root = await browser('root', 'admin');
    await root.submit(await root.open('/admin/accounts/root'), 'Link the account', { who: 'boss@example.org' });
    expect((await signIn('boss', verified('boss@example.org'))).me.name).toBe('root');
    await wiki.accounts.add('dan', { role: 'editor' });
    await sheaf(['user', 'link', 'dan', (await signIn('dan')).me.name, '--wiki', repo.directory]);
    expect([(await signIn('dan')).me.name, wiki.accounts.list().length]).toEqual(['dan', 2]);
  });
});

test('a blocked account does not come back, not even under a new subject', async () => {
  const { signIn, wiki } = await withProvider();
  await signIn('eve', verified('eve@example.org'));
  await wiki.accounts.setBlocked('eve', true);
  for (const sub of ['eve', 'eve2'])
    expect((await signIn(sub, verified('eve@example.org'))).landing.main).toContain('is blocked');
});

test.each(['किताब घर', 'สมชาย ใจดี', 'علی\u200cرضا', 'Seán O’Brien', 'ジョン・スミス', '𠮷田'])(
  'the name %s stays as given',
  async (name) => {
    expect((await (await withProvider()).signIn('1', { preferred_username: undefined, name })).me.name).toBe(name);
  },
);

test('the link for the first admin lives until there is one, and can promote whoever came through the provider', async () => {
  const { signIn, anonymous } = await withProvider({ setupSecret: 'first' });
  const ada = await signIn('ada');
  expect((await anonymous.open('/setup?token=first')).status).toBe(200);
  await ada.submit(await ada.open('/setup?token=first'), 'Continue');
  expect([(await ada.get('me')).role, (await anonymous.open('/setup?token=first')).status]).toEqual(['admin', 404]);
});

describe('signing out', () => {
  test('here goes on to the provider', async () => {
    const ada = await (await withProvider({ provider: { canSignOut: true } })).signIn('ada');
    expect([(await ada.submit(ada.landing, 'Sign out')).json, (await ada.get('me')).name]).toEqual([
      { signedOut: true },
      undefined,
    ]);
  });

  test('there ends that sign-in here, on the provider’s word alone', async () => {
    const { signIn, provider, anonymous } = await withProvider();
    const browsers = [
      await signIn('ada', { sid: 'one' }),
      await signIn('ada', { sid: 'two' }),
      await signIn('bob', { sid: 'three' }),
    ];
    const events = { 'http://schemas.openid.net/event/backchannel-logout': {} };
    async function tell(claims, key) {
      const body = new URLSearchParams({ logout_token: await provider.sign(claims, key) });
      const { status } = await anonymous.request('/logout/callback', { method: 'POST', body });
      return [status, ...(await Promise.all(browsers.map(async (one) => (await one.get('me')).name)))];
    }
    const refused = [400, 'ada', 'ada', 'bob'];
    expect(await tell({ events, sub: 'ada' }, (await generateKeyPair('RS256')).privateKey)).toEqual(refused);
    expect([await tell({ events, sub: 'ada', aud: 'another' }), await tell({ sub: 'ada' })]).toEqual([
      refused,
      refused,
    ]);
    expect(await tell({ events, sid: 'one' })).toEqual([200, undefined, 'ada', 'bob']);
    expect(await tell({ events, sub: 'ada' })).toEqual([200, undefined, undefined, 'bob']);
  });
});

describe('GitHub', () => {
  const emails = [
    { email: 'ada@home.example', primary: true, verified: true },
    { email: 'ada@example.org', primary: false, verified: true },
  ];

  test('admits the members of an organisation, and maps its teams, by the flags of serve', async () => {
    const github = await startGitHub();
    const flags = [
      '--github-client-id',
      CLIENT.clientId,
      '--github-url',
      github.url,
      '--sso-group',
      'Acme',
      '--sso-domain',
      'example.org',
    ];
    const mappings = ['--sso-map-group', 'acme/directors=board', '--sso-map-role', 'acme=editor'];
    const { url } = await serve([scratch(), ...flags, ...mappings], {
      env: { SHEAF_GITHUB_CLIENT_SECRET: CLIENT.clientSecret },
    });
    Object.assign(github, { user: { id: 1, login: 'ada' }, emails, orgs: [{ login: 'board' }] });
    expect((await through(url)).landing.status).toBe(403);
    const teams = [...Array(150).keys(), 'directors'].map((slug) => ({
      slug: String(slug),
      organization: { login: 'acme' },
    }));
    Object.assign(github, { orgs: [{ login: 'acme' }, { login: 'other' }], teams });
    expect((await through(url)).me).toEqual({
      name: 'ada',
      email: 'ada@example.org',
      role: 'editor',
      groups: ['board'],
    });
    github.user.login = 'renamed';
    expect((await through(url)).me.name).toBe('ada');
  });

  test('without limits admits only prepared accounts, and names a wrong secret', async () => {
    const github = Object.assign(await startGitHub(), { user: { id: 1, login: 'ada' }, emails });
    const { url, wiki } = await startWiki({ site: { github: { ...CLIENT, url: github.url } } });
    expect((await through(url)).landing.main).toContain('no account for you');
    await wiki.accounts.add('Ada L', { role: 'editor', email: 'ada@home.example' });
    expect((await through(url)).me.name).toBe('Ada L');
    const wrong = await startWiki({ site: { github: { ...CLIENT, clientSecret: 'wrong', url: github.url } } });
    expect((await through(wrong.url)).landing.main).toContain('incorrect_client_credentials');
  });
});
