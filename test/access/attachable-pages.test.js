/** Files in AsciiDoc, reStructuredText, Org and MDX were attachments in the first release, and are no more public now. */

import { expect, test } from 'vitest';
import { sheaf } from '../support/process.js';
import { PLAIN } from '../support/sites.js';
import { setRules, startWiki, upload } from '../support/wiki.js';

const FILE = 'pages/bo/Board/plan.rst';
const files = { [FILE]: 'secret', 'pages/bo/Board/plan/scan.txt': 'secret' };

/** The statuses of the page, its file, a file under it and its reviews, and how many lists have it. */
async function answersTo(client) {
  const paths = [
    '/wiki/Board/plan',
    `/files/${FILE}`,
    '/files/pages/bo/Board/plan/scan.txt',
    '/api/reviews/Board/plan',
  ];
  const statuses = await Promise.all(paths.map(async (path) => (await client.request(path)).status));
  const lists = [await client.search('secret'), await client.names('pages')].filter((names) =>
    names.includes('Board/plan'),
  );
  return [...statuses, lists.length];
}
const [SHOWN, HIDDEN] = [
  [200, 200, 200, 200, 2],
  [404, 404, 404, 404, 0],
];

test.each(['Board', 'Board/**', 'Board/plan'])(
  'a rule for %s covers such a page and what is under it',
  async (pages) => {
    const { as } = await startWiki({
      settings: `access: [{ pages: "${pages}", read: admin }]\n`,
      pages: { Board: 'x' },
      files,
    });
    const root = await as('root', 'admin');
    await root.api('PUT', 'reviews/Board/plan', { rating: 5, comment: 'secret' });
    const ed = await as('ed');
    expect([await answersTo(ed), await answersTo(root)]).toEqual([HIDDEN, SHOWN]);
    expect((await ed.request('/files/reviews/Board/plan/root.review.md')).status).toBe(404);
  },
);

test('a rule for an extension covers such files alone, whether it closes or opens', async () => {
  const start = (access) => startWiki({ settings: `access: [${access}]\n`, files });
  const statuses = async ({ anonymous }) => [
    (await anonymous.request(`/files/${FILE}`)).status,
    (await anonymous.api('GET', 'pages/Home')).status,
  ];
  expect(await statuses(await start('{ pages: "**/*.rst", read: admin }'))).toEqual([404, 200]);
  expect(await statuses(await start('{ pages: "**", read: admin }, { pages: "**/*.rst", read: anyone }'))).toEqual([
    200, 404,
  ]);
});

test('it stays as private as the deleted page that it was attached to', async () => {
  const started = await startWiki({
    settings: 'access: [{ pages: Board, read: admin }]\n',
    pages: { Board: 'x' },
    files,
  });
  await (await started.as('root', 'admin')).api('DELETE', 'pages/Board');
  await setRules(started, '');
  expect(await answersTo(await started.as('ed'))).toEqual(HIDDEN);
});

test('it cannot be converted out from under its rule', async () => {
  const { as, wiki } = await startWiki({
    settings: 'access: [{ pages: Board, read: editor }]\n',
    pages: { Board: 'x' },
    files,
  });
  const body = new URLSearchParams({ to: 'markdown', blob: wiki.fullIndex.catalog.file(FILE).oid });
  expect((await (await as('ed')).request('/wiki/Board/plan?action=convert', { method: 'POST', body })).main).toContain(
    'More people could then read',
  );
});

test('it can still be uploaded, replaced, linked, renamed and deleted as a file', async () => {
  const { as } = await startWiki({ pages: { A: '[[notes.rst]] [[example.org]]', example: 'x' } });
  const ed = await as('ed');
  const act = (path, action, fields) =>
    ed.request(`/files/pages/a/A/${path}?action=${action}`, { method: 'POST', body: new URLSearchParams(fields) });
  await upload(ed, 'A', 'notes.rst', 'one');
  expect((await upload(ed, 'A', 'notes.rst', 'two')).json.files[0].name).toBe('notes-2');
  await upload(ed, 'A', 'notes.rst', 'three', 'files');
  expect((await ed.page('A')).attributes('article a', 'href')).toEqual([
    '/wiki/A/notes',
    '/wiki/example.org?action=edit',
  ]);
  await act('notes.rst', 'rename', { to: 'A/more.rst' });
  expect([
    (await ed.request('/files/pages/a/A/more.rst')).text,
    (await ed.request('/files/pages/a/A/notes.rst')).headers.get('location'),
  ]).toEqual(['three', '/files/pages/a/A/more.rst']);
  await act('more.rst', 'delete', {});
  expect((await ed.request('/files/pages/a/A/more.rst?version=1')).text).toBe('one');
});

test('the attributes of a private file reach no page', async () => {
  const site = {
    'antora.yml': 'name: a\n',
    'modules/board/partials/_attributes.adoc': ':price: 9000\n',
    'modules/ROOT/pages/a.adoc': '{price}',
  };
  const { anonymous } = await startWiki({
    files: { ...site, 'wiki.yaml': `${PLAIN}access: [{ pages: "modules/board/**", read: admin }]\n` },
  });
  expect((await anonymous.page('modules/ROOT/pages/a')).article).toBe('price');
});

test('it has an attachment’s size limit and its page’s lock, and is no stray page outside pages/', async () => {
  const { as, repo } = await startWiki({
    settings: 'limits: { page: 1 KB }\n',
    pages: { A: 'x', Board: '---\nlocked: true\n---\n' },
    files: { ...files, 'notes/todo.org': 'x' },
  });
  expect((await sheaf(['check', '--wiki', repo.directory])).status).toBe(0);
  const ed = await as('ed');
  const answers = [await upload(ed, 'A', 'large.rst', 'x'.repeat(2000)), await ed.api('DELETE', 'pages/Board/plan')];
  expect(answers.map(({ status }) => status)).toEqual([200, 403]);
});
