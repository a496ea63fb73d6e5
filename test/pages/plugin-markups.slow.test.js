import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Client } from '../support/client.js';
import { Repo } from '../support/git.js';
import { blocksIn, userModule } from '../support/library.js';
import { serve, sheaf } from '../support/process.js';

const LINES = blocksIn('library.md', 'js')[1];
const READ_ONLY = `export const markups = [{ name: 'odd', extensions: ['odd'], read(source) {
  if (source.includes('boom')) throw new Error('It blew up');
  return { type: 'root', children: [{ type: 'html', value: source, block: true }] };
} }];`;

async function serveWith(repo, plugin, ...flags) {
  const server = await serve([repo.directory, ...(plugin ? ['--plugin', plugin] : []), ...flags]);
  await server.ready();
  return server;
}

const found = async ({ client }, word) => (await client.get(`search?q=${word}`)).results.map(({ name }) => name);

test('the manual’s markup makes pages that are shown, found, linked, renamed, converted and checked', async () => {
  const plugin = userModule(LINES);
  const repo = await Repo.init({
    'Nile.lines': '---\ntags: [rivers]\n---\n# Course\nflows <b>north</b>\n=> Egypt\n',
    // Large enough to be read on a worker thread.
    'Long.lines': `${'many words in a row\n'.repeat(6000)}cataract\n`,
    'Egypt.md': '## Land\n',
  });
  const server = await serveWith(repo, plugin, '--open');
  const { client } = server;
  const page = await client.page('Nile');
  expect(page.texts('article p')).toEqual(['flows <b>north</b>', 'Egypt']);
  expect([await found(server, 'north'), await found(server, 'cataract')]).toEqual([['Nile'], ['Long']]);
  expect((await client.page('Long')).article.endsWith('cataract')).toBe(true);
  expect((await client.page('Nile', '?action=edit')).field('text')).toContain('=> Egypt');

  expect((await client.api('POST', 'rename/Egypt', { to: 'Misr' })).status).toBe(200);
  expect(readFileSync(repo.path('Nile.lines'), 'utf8')).toContain('=> Misr\n');
  const converted = await sheaf(['convert', repo.path('Misr.md'), '--to', 'lines', '--plugin', plugin]);
  expect(converted.stdout).toBe('# Land\n');
  const checked = await sheaf(['check', '--wiki', repo.directory, '--plugin', plugin]);
  expect(checked.stdout).toBe('No problems in 3 pages.\n');

  await server.stop();
  writeFileSync(plugin, LINES.replace('value: source', "value: source.replace('north', 'south')"));
  expect(await found(await serveWith(repo, plugin), 'south')).toEqual(['Nile']);
});

test('a markup without a writer can be edited, its HTML is sanitised, and a failing reader spoils one page', async () => {
  const repo = await Repo.init({ 'Good.odd': '<p onclick="x()">fine</p>', 'Bad.odd': 'boom <i>' });
  const { client } = await serveWith(repo, userModule(READ_ONLY), '--open');
  expect((await client.page('Good')).all('article p').map(String)).toEqual(['<p>fine</p>']);
  expect((await client.page('Bad')).texts('article pre')).toEqual(['boom <i>']);
  await client.submit(await client.page('Bad', '?action=edit'), 'Save', { text: '<p>mended</p>' });
  expect((await client.page('Bad')).article).toBe('mended');
});

test('a private page in an added markup stays private on a server that lacks the plugin', async () => {
  const rules = 'format: 1\nlayout: plain\naccess:\n  - { pages: Secret, read: admin }\n';
  const repo = await Repo.init({ 'wiki.yaml': rules, 'Secret.lines': 'hush\n', 'Home.md': 'Hello\n' });
  const plugin = userModule(LINES);
  const unlisted = await sheaf(['check', '--wiki', repo.directory, '--plugin', plugin]);
  expect([unlisted.status, unlisted.stdout]).toEqual([1, expect.stringContaining('Add “markups: [lines]”')]);

  await repo.commit({ 'wiki.yaml': `${rules}markups: [lines]\n` });
  const statuses = async (file) => {
    const server = await serve([repo.directory, ...(file ? ['--plugin', file] : [])]);
    await expect.poll(async () => (await server.client.request('/readyz')).status).toBe(200);
    const paths = ['/api/pages/Home', '/api/pages/Secret', '/files/Secret.lines'];
    const answers = await Promise.all(paths.map((path) => new Client(server.url).request(path)));
    await server.stop();
    return [...answers.map(({ status }) => status === 200), /“lines”, which is not loaded/.test(server.output)];
  };
  expect(await statuses(plugin)).toEqual([true, false, false, false]);
  expect(await statuses()).toEqual([false, false, false, true]);
});

test.each([
  ["[{ name: 'x', extensions: ['md'], read() {} }]", '“md” is the name or extension of another markup'],
  ["[{ name: 'x', extensions: ['.x'], read() {} }]", 'markups.0.extensions.0: Expected a word in lower case'],
  ["[{ name: 'x', extensions: ['x'] }]", 'markups.0.read'],
])('the markups %s are refused in one line', async (markups, reason) => {
  const plugin = userModule(`export const markups = ${markups};`);
  const { status, stderr } = await sheaf(['convert', '--list', '--plugin', plugin]);
  expect([status, stderr.trim().split('\n')]).toEqual([1, [expect.stringContaining(reason)]]);
});
