import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import Koa from 'koa';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openWiki, wikiMiddleware } from '../../src/index.js';
import { Client, PASSWORD } from '../support/client.js';
import { Repo, scratch } from '../support/git.js';
import { freePort, serve, sheaf, startProcess } from '../support/process.js';
import { lacks } from '../support/programs.js';
import { pathOf, wikiFiles } from '../support/wiki.js';

const NGINX = '/usr/sbin/nginx';

const oneLine = (pattern) => ({
  status: 1,
  stderr: expect.stringMatching(new RegExp(`^sheaf: [^\\n]*${pattern}[^\\n]*\\n$`)),
});

test('a new wiki goes round: first admin, browser edit, clone, push, revert, pull, restart', async () => {
  const directory = join(scratch(), 'new');
  const port = await freePort();
  const server = await serve([directory, '--port', port]);
  const { client: browser, url } = server;
  await expect.poll(() => server.output).toMatch(/setup\?token=/);
  const link = /http\S+setup\S+/.exec(server.output)[0];
  await browser.submit(await browser.open(link), 'Continue', { name: 'ada', password: PASSWORD });
  expect((await new Client(url).open(link)).status).toBe(404);
  await browser.submit(await browser.page('Home', '?action=edit'), 'Save', { text: 'From the browser\n' });

  const clone = await Repo.clone(`${url.replace('//', `//ada:${encodeURIComponent(PASSWORD)}@`)}/wiki.git`);
  await clone.commit({ [pathOf('Home')]: 'From the clone\n' });
  await clone.git('push', '-q');
  expect((await browser.page('Home')).article).toBe('From the clone');
  await browser.submit(await browser.page('Home', '?action=revert&version=2'), 'Revert');
  await clone.git('pull', '-q');
  expect(readFileSync(clone.path(pathOf('Home')), 'utf8')).toBe('From the browser\n');

  expect(await server.stop()).toBe(0);
  expect(server.output).toMatch(/"method":"POST","path":"\/wiki\/Home","status":303.*"account":"ada"/);
  expect(server.output.match(/token=/g)).toHaveLength(1);
  const again = await serve([directory, '--port', port]);
  expect([
    (await browser.get('me')).role,
    again.output.includes('setup'),
    await new Repo(directory).git('status', '--porcelain'),
  ]).toEqual(['admin', false, '']);
});

describe('what keeps it from starting gets one line with the remedy', () => {
  test('a busy port', async () => {
    const { url } = await serve([scratch()]);
    const directory = join(scratch(), 'second');
    expect(await sheaf(['serve', directory, '--port', new URL(url).port])).toMatchObject(oneLine('is in use.*--port'));
    expect(existsSync(directory)).toBe(false);
  });

  test('a missing git', async () => {
    expect(await sheaf(['serve', scratch(), '--port', '0'], { env: { PATH: scratch() } })).toMatchObject(
      oneLine('git program was not found. Install git'),
    );
  });

  test('a folder that is no repository, which init then turns into a wiki', async () => {
    const folder = new Repo(scratch());
    folder.write({ 'notes/Idea.md': 'needle' });
    expect(await sheaf(['serve', folder.directory, '--port', '0'])).toMatchObject(oneLine('sheaf init'));
    expect((await sheaf(['init', folder.directory])).status).toBe(0);
    expect(await sheaf(['init', folder.directory])).toMatchObject(oneLine('already is a wiki'));
    expect(await (await serve([folder.directory])).client.names('pages')).toEqual(['notes/Idea']);
    expect([await folder.faults(), await folder.git('status', '--porcelain')]).toEqual(['', '']);
  });

  test('a repository that it cannot handle', async () => {
    const [sha256, later, damaged] = [
      new Repo(scratch()),
      await Repo.init({ 'wiki.yaml': 'format: 2\n' }),
      await Repo.init(wikiFiles()),
    ];
    await sha256.git('init', '-q', '--object-format=sha256');
    damaged.write({ '.git/sheaf/accounts.json': '{' });
    const start = ({ directory }) => sheaf(['serve', directory, '--port', '0']);
    expect(await Promise.all([sha256, later, damaged].map(start))).toMatchObject([
      oneLine('SHA-256'),
      oneLine('Upgrade Sheaf'),
      oneLine('accounts.json is damaged'),
    ]);
  });

  test('a wrong option or plugin', async () => {
    expect(await sheaf(['serve', '--port', 'many'])).toMatchObject(oneLine('A port is a number'));
    expect(await sheaf(['serve', scratch(), '--plugin', 'absent.mjs'])).toMatchObject(
      oneLine('plugin absent.mjs cannot be loaded'),
    );
    expect(await sheaf(['serve', scratch(), '--port', '0', '--auth-header', 'X-User'])).toMatchObject(
      oneLine('--trust-proxy'),
    );
  });
});

test('accounts that are changed beside a running server lose their sign-ins at once', async () => {
  const [directory, state] = [scratch(), scratch()];
  const { url } = await serve([directory, '--state', state]);
  const user = (...args) =>
    sheaf(['user', ...args, '--wiki', directory, '--state', state], { input: `${PASSWORD}\r\n` });
  await user('add', 'ada', '--role', 'reviewer', '--email', 'ada@example.org', '--groups', 'board', '--password-stdin');
  expect((await user('list')).stdout).toBe('ada\treviewer\tada@example.org\t@board\n');
  expect(await user('add', 'ADA')).toMatchObject(oneLine('already is an account'));
  const [browser, script] = [new Client(url), new Client(url, (await user('token', 'ada')).stdout.trim())];
  const statuses = () => Promise.all([browser, script].map(async (client) => (await client.api('GET', 'me')).status));
  await browser.signIn('ada');
  expect(await statuses()).toEqual([200, 200]);
  expect(readFileSync(join(state, 'tables/accounts.jsonl'), 'utf8')).not.toMatch(
    new RegExp([PASSWORD, script.token, ...browser.cookies.values()].join('|')),
  );

  await user('password', 'ada', '--password-stdin');
  expect(await statuses()).toEqual([401, 200]);
  await browser.signIn('ada');
  await user('remove', 'ada');
  expect(await statuses()).toEqual([401, 401]);
});

test('several wikis each have their own path and accounts', async () => {
  const [a, b] = ['a', 'b'].map((name) => join(scratch(), name));
  await sheaf(['user', 'add', 'ada', '--wiki', a, '--password-stdin'], { input: PASSWORD });
  const { url } = await serve([a, b]);
  const [first, second] = [new Client(url), new Client(url.replace(/a$/, 'b'))];
  expect((await first.open(new URL(url).origin)).attributes('a', 'href')).toEqual(['/a/', '/b/']);
  expect([(await first.signIn('ada')).url, (await second.signIn('ada')).status]).toEqual([`${url}/wiki/Home`, 401]);
  second.cookies = first.cookies;
  expect((await second.api('GET', 'me')).status).toBe(401);
  expect(await (await Repo.clone(`${second.url}/wiki.git`)).head()).toBe(await new Repo(b).head());
});

test('an open wiki on loopback answers no other name', async () => {
  const { url } = await serve([scratch(), '--open']);
  const statusAs = (host) =>
    new Promise((resolve) =>
      request(`${url}/api/status`, { headers: { host } }, (answer) => resolve(answer.resume().statusCode)).end(),
    );
  expect([await statusAs('localhost'), await statusAs('rebound.example')]).toEqual([200, 403]);
});

test('the library embeds a wiki in another Koa app', async () => {
  const wiki = await openWiki(scratch());
  const app = new Koa()
    .use(wikiMiddleware(wiki, { baseUrl: '/handbook/' }))
    .use((ctx) => Object.assign(ctx, { body: 'the host' }));
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections() ?? wiki.close());
  const client = new Client(`http://127.0.0.1:${server.address().port}`);
  expect([(await client.open('/handbook')).texts('h1'), (await client.open('/wiki/Home')).text]).toEqual([
    ['Home'],
    'the host',
  ]);
});

/** Runs nginx with the manual's location, and given `passwords`, with its lines for nginx's own password too. */
function startNginx(port, url, passwords) {
  const folder = scratch();
  const manual = readFileSync(new URL('../../docs/running.md', import.meta.url), 'utf8');
  const [plain, guard] = [...manual.matchAll(/```nginx\n([^`]+)```/g)].map(([, lines]) => lines);
  writeFileSync(join(folder, 'htpasswd'), passwords ?? '');
  const location = passwords ? plain.replace('}', `${guard.replace('/etc/nginx', folder)}}`) : plain;
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi']
    .map((kind) => `${kind}_temp_path ${folder}/${kind};`)
    .join(' ');
  const site = `server { listen 127.0.0.1:${port}; ${location.replace('127.0.0.1:3000', new URL(url).host)} }`;
  mkdirSync(join(folder, 'logs'));
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid ${folder}/pid; events {} http { access_log off; ${temporary} ${site} }`,
  );
  startProcess(NGINX, ['-p', folder, '-e', 'stderr', '-c', join(folder, 'nginx.conf')], {
    PATH: `${process.env.PATH}:/usr/sbin`,
  });
}

test.skipIf(lacks(NGINX))('behind nginx with its own password, as in the manual, that signs people in', async () => {
  const port = await freePort();
  const base = `http://127.0.0.1:${port}/docs`;
  const flags = ['--trust-proxy', '127.0.0.1', '--auth-header', 'X-Remote-User', '--outside-role', 'editor'];
  startNginx(port, (await serve([scratch(), '--base-url', `${base}/`, ...flags])).url, 'ada:{PLAIN}secret\n');
  const browser = new Client(base);
  await expect.poll(async () => (await browser.page('Home')).status).toBe(401);
  browser.headers = { authorization: `Basic ${btoa('ada:secret')}`, 'x-remote-user': 'root' };
  expect([(await browser.page('Home')).status, (await browser.get('me')).name]).toEqual([200, 'ada']);
  const clone = await Repo.clone(`${base.replace('//', '//ada:secret@')}/wiki.git`);
  await clone.commit({ [pathOf('Pushed')]: 'x' });
  expect((await clone.attempt('push')).status).toBe(0);
});

test.skipIf(lacks(NGINX))('behind nginx, configured as in the manual, everything carries the prefix once', async () => {
  const [directory, port] = [scratch(), await freePort()];
  const base = `http://127.0.0.1:${port}/docs`;
  await sheaf(['user', 'add', 'ada', '--wiki', directory, '--password-stdin'], { input: PASSWORD });
  const server = await serve([directory, '--base-url', `${base}/`, '--trust-proxy', '127.0.0.1']);
  startNginx(port, server.url);
  const browser = new Client(base);
  await expect.poll(() => browser.open('/').then(({ url }) => url)).toBe(`${base}/wiki/Home`);

  const login = await browser.request('/login', {
    method: 'POST',
    body: new URLSearchParams({ name: 'ada', password: PASSWORD }),
  });
  expect([login.location, login.headers.get('set-cookie')]).toEqual([
    '/docs/',
    expect.stringMatching(/path=\/docs\/;.*samesite=lax; httponly/),
  ]);
  const page = await browser.submit(await browser.page('Why? Q&A', '?action=edit'), 'Save', {
    text: '[[Home]] [[Missing]] [search](/search?q=x)',
  });
  for (const view of [page, await browser.page('Home', '?action=history'), await browser.open('/changes')]) {
    const addresses = ['href', 'src', 'action'].flatMap((name) => view.attributes(`[${name}]`, name));
    expect(addresses.filter((address) => !/^(#|(http:\/\/[\d.:]+)?\/docs\/(?!docs))/.test(address))).toEqual([]);
  }
  expect((await browser.open('/feed.atom')).text).toContain(`href="${base}/commit/`);

  const clone = await Repo.clone(
    page.texts('.colophon code')[0].replace('git clone http://', `http://ada:${encodeURIComponent(PASSWORD)}@`),
  );
  await clone.commit({ [pathOf('Pushed')]: 'x', 'pages/pu/Pushed/big.bin': randomBytes(3_000_000) });
  expect((await clone.attempt('push')).stderr).toContain(`${base}/wiki/Pushed`);
});

test('an https base URL makes the cookie secure, and a proxy may strip the prefix', async () => {
  const directory = scratch();
  await sheaf(['user', 'add', 'ada', '--wiki', directory, '--password-stdin'], { input: PASSWORD });
  const { url } = await serve([directory, '--base-url', 'https://example.org/wiki/']);
  const stripped = new Client(new URL(url).origin);
  const login = await stripped.request('/login', {
    method: 'POST',
    body: new URLSearchParams({ name: 'ada', password: PASSWORD }),
    headers: { origin: 'https://example.org' },
  });
  expect(login.headers.get('set-cookie')).toMatch(/; secure/);
  for (const path of ['/wiki/Home', '/wiki/wiki/Home']) {
    expect((await stripped.request(path)).attributes('[rel=canonical]', 'href')).toEqual([
      'https://example.org/wiki/wiki/Home',
    ]);
  }
});
