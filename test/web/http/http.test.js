import { expect, test } from 'vitest';
import { Repo, scratch } from '../../support/git.js';
import { serve, sheaf } from '../../support/process.js';
import { startWiki, wikiFiles } from '../../support/wiki.js';

test.each([
  ['bytes=-100', 206, '0123456789'],
  ['bytes=-3', 206, '789'],
  ['bytes=8-100', 206, '89'],
  ['bytes=10-', 416, undefined],
  ['items=0-1', 200, '0123456789'],
  ['nonsense', 200, '0123456789'],
])('the range %s of ten bytes gives %i', async (range, status, text) => {
  const { anonymous } = await startWiki({ files: { 'ten.txt': '0123456789' } });
  const answer = await anonymous.request('/files/ten.txt', { headers: { range } });
  expect([answer.status, text && answer.text]).toEqual([status, text]);
});

test('a method that an address lacks gives 405 and the ones that it has', async () => {
  const { anonymous } = await startWiki();
  for (const path of ['/wiki/Home', '/wiki/Missing', '/api/status']) {
    const { status, headers } = await anonymous.request(path, { method: 'PATCH' });
    expect([status, headers.get('allow')]).toEqual([405, expect.stringMatching(/^GET, HEAD/)]);
  }
  expect((await anonymous.request('/nothing', { method: 'PATCH' })).status).toBe(404);
});

test('a batch that is too large is refused as a request, not as a page', async () => {
  const ed = await (await startWiki({ settings: 'limits: { page: 20 KB }\n' })).as('ed');
  const pages = Array.from({ length: 300 }, (_, at) => ({ name: `Page ${at}`, text: 'x'.repeat(1000) }));
  expect((await ed.api('POST', 'pages', { pages })).json.error.message).toBe(
    'A request is limited to 120 KB. Send it in parts.',
  );
});

test('under the prefix /wiki, pages may be called like the built-in addresses', async () => {
  const pages = { search: 'The page on searching', changes: 'The page on changes', admin: 'The page on admins' };
  const start = async () => (await startWiki({ pages, site: { baseUrl: '/wiki/' } })).anonymous;
  const stripped = await start();
  for (const [name, text] of Object.entries(pages))
    expect((await stripped.request(`/wiki/${name}`)).article).toBe(text);
  expect((await stripped.request('/search?q=admins')).main).toContain('The page on admins');
  await stripped.request('/wiki/Home');
  expect((await stripped.request('/wiki/login')).status).toBe(404);

  const passed = await start();
  expect((await passed.request('/wiki/wiki/search')).article).toBe(pages.search);
  expect((await passed.request('/wiki/search?q=admins')).main).toContain('The page on admins');
  expect((await passed.request('/wiki/search', { headers: { 'x-forwarded-prefix': '/wiki' } })).article).toBe(
    pages.search,
  );
});

test('probes need no account or host name, and /readyz waits for the index', async () => {
  const pages = Object.fromEntries(Array.from({ length: 400 }, (_, at) => [`Page ${at}`, `word${at} `.repeat(500)]));
  const settings = 'access:\n  - { pages: "**", read: admin }\n';
  const { anonymous, wiki } = await startWiki({ pages, settings, waits: false, site: { baseUrl: '/team/' } });
  const statuses = async (prefix) => [
    (await anonymous.request(`${prefix}/healthz`)).status,
    (await anonymous.request(`${prefix}/readyz`)).status,
  ];
  expect(await statuses('')).toEqual([200, 503]);
  await wiki.whenReady();
  expect([await statuses(''), await statuses('/team')]).toEqual([
    [200, 200],
    [200, 200],
  ]);
});

test('every flag of serve can come from the environment, and the command line wins', async () => {
  const repo = await Repo.init(wikiFiles());
  const env = {
    SHEAF_WIKI: repo.directory,
    SHEAF_STATE: scratch(),
    SHEAF_PORT: 'ignored',
    SHEAF_BASE_URL: 'https://example.org/team/',
  };
  const open = await serve([], {
    env: { ...env, SHEAF_OPEN: 'true', SHEAF_TRUST_PROXY: '10.0.0.0/8, 127.0.0.1', SHEAF_AUTH_HEADER: 'X-User' },
  });
  expect(open.output).toContain('as https://example.org/team/');
  expect((await open.client.put('A', { text: 'a' })).status).toBe(201);
  await open.client.request('/wiki/Home', { headers: { 'x-user': 'ada' } });
  expect((await sheaf(['user', 'list'], { env })).stdout).toContain('ada');

  const closed = await serve([], { env: { ...env, SHEAF_OPEN: 'false' } });
  expect((await closed.client.put('B', { text: 'b' })).status).toBe(401);
  for (const [name, value] of Object.entries({ SHEAF_PORT: 'x', SHEAF_OPEN: 'maybe', SHEAF_OUTSIDE_ROLE: 'king' }))
    expect((await sheaf(['serve'], { env: { ...env, SHEAF_PORT: '0', [name]: value } })).stderr).toContain(
      `${name} is invalid`,
    );
});
