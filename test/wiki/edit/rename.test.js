import { expect, test } from 'vitest';
import { startWiki } from '../../support/wiki.js';

test('every way of linking is rewritten in the same commit, and nothing else is touched', async () => {
  const links = (name, address, path) =>
    `---\nparents: [${name}] # kept\n---\n` +
    `Old name in prose. [[${name}]], [[${name}#Part|a label]], [[Gollum's label|${name}]], ![[${name}#Part]]\r\n\r\n` +
    `| cell |\n|--|\n| [[${name}|Old name]] |\n\n> - [text](${address}.md#part "Old name") [ref][r] <a href="${address}">raw</a>\n\n[r]: ${path}\n\n` +
    '`[[Old name]]`\n\n```\n[[Old name]]\n```\n\n[[Old name longer]]\n';
  const { as, repo } = await startWiki({
    pages: { 'Old name': '# Part\n', Links: links('Old name', 'Old%20name', '../ol/Old%20name.md') },
  });
  const ada = await as('ada');
  const answer = await ada.api('POST', 'rename/Old name', { to: 'New (one)' });

  expect(answer.json).toMatchObject({ name: 'New (one)', version: 2, relinked: ['Links'], left: [] });
  const expected = links('New (one)', 'New%20%28one%29', '../ne/New%20%28one%29.md');
  expect((await ada.read('Links')).text).toBe(expected);
  expect(await repo.git('rev-list', '--count', 'HEAD')).toBe('2');
  expect([await repo.faults(), await repo.git('status', '--porcelain')]).toEqual(['', '']);
});

test('attachments move along, subpages by choice, and history and the old names follow', async () => {
  const pages = {
    Nile: '![](Nile/map.png) ![[map.png]] [[/Delta]]',
    'Nile/Delta': '![](map.png)',
    Other: '![](../ni/Nile/map.png) [[Nile/Delta]]',
  };
  const { as } = await startWiki({ pages, files: { 'pages/ni/Nile/map.png': 'png' } });
  const ada = await as('ada');
  await ada.api('POST', 'rename/Nile', { to: 'Rivers/An Nil', subpages: true });
  const texts = await Promise.all(
    ['Rivers/An Nil', 'Rivers/An Nil/Delta', 'Other'].map(async (name) => (await ada.read(name)).text),
  );
  expect(texts).toEqual([
    '![](An%20Nil/map.png) ![[map.png]] [[/Delta]]',
    '![](map.png)',
    '![](../ri/Rivers/An%20Nil/map.png) [[Rivers/An Nil/Delta]]',
  ]);
  expect((await ada.get('pages/Rivers/An Nil?version=1')).text).toBe(pages.Nile);
  expect((await ada.page('Nile/Delta')).texts('h1')).toEqual(['Delta']);
  expect((await ada.open('/files/pages/ni/Nile/map.png')).text).toBe('png');

  await ada.api('POST', 'rename/Rivers/An Nil', { to: 'Alone' });
  expect(await ada.names('pages')).toEqual(['Alone', 'Home', 'Other', 'Rivers/An Nil/Delta']);
  expect((await ada.read('Alone')).text).toBe('![](Alone/map.png) ![[map.png]] [[Rivers/An Nil/Delta]]');
});

test('a change of case works with its history, and a taken name is refused', async () => {
  const { as, repo } = await startWiki({
    pages: { faq: 'q', 'faq/Sub': 's', B: 'b' },
    files: { 'pages/fa/faq/a.png': 'png' },
  });
  const ada = await as('ada');
  expect((await ada.api('POST', 'rename/faq', { to: 'FAQ', subpages: true })).json).toMatchObject({
    name: 'FAQ',
    version: 2,
  });
  expect(await repo.git('ls-files', 'pages/fa')).toBe('pages/fa/FAQ.md\npages/fa/FAQ/Sub.md\npages/fa/FAQ/a.png');
  expect((await ada.api('POST', 'rename/FAQ', { to: 'b' })).status).toBe(409);
  expect([(await ada.read('FAQ')).text, (await ada.read('B')).text]).toEqual(['q', 'b']);
});

test('a page that the person may not edit is left and reported, and its link still counts', async () => {
  const { as } = await startWiki({ pages: { A: 'a', Locked: '---\nlocked: true\n---\n[[A]]' } });
  const ada = await as('ada');
  expect((await ada.api('POST', 'rename/A', { to: 'B' })).json).toMatchObject({ relinked: [], left: ['Locked'] });
  expect((await ada.page('Locked')).attributes('article a', 'href')).toEqual(['/wiki/B']);
  expect(await ada.names('backlinks/B')).toEqual(['Locked']);
});

test('calls, WikiWords and link definitions that are named like their page are rewritten too', async () => {
  const text =
    '{{Film|a=1}} <<Template page=Film>> <<IncludePage page=OldWord>> OldWord [OldWord]\n\n[OldWord]: OldWord\n';
  const { as } = await startWiki({
    pages: { 'Template:Film': 'f', OldWord: 'w', Uses: text },
    settings: 'wikiwords: true\n',
  });
  const ada = await as('ada');
  await ada.api('POST', 'rename/Template:Film', { to: 'Template:Silent film' });
  await ada.api('POST', 'rename/OldWord', { to: 'NewWord' });
  expect((await ada.read('Uses')).text).toBe(
    '{{Silent film|a=1}} <<Template page=Silent_film>> <<IncludePage page=NewWord>> NewWord [OldWord]\n\n[OldWord]: NewWord\n',
  );
});

test('a rename into other access rules has to be confirmed', async () => {
  const { as, anonymous } = await startWiki({
    pages: { 'Board/Plan': 'old secret' },
    settings: 'access: [{ pages: "Board/**", read: editor }]\n',
  });
  const ada = await as('ada');
  await ada.save('Board/Plan', 'fit to publish');
  expect((await ada.api('POST', 'rename/Board/Plan', { to: 'Plan' })).json.error.message).toMatch(
    /Other access rules apply/,
  );
  expect((await ada.api('POST', 'rename/Board/Plan', { to: 'Plan', acceptRules: true })).status).toBe(200);
  expect((await anonymous.get('history/Plan')).revisions).toMatchObject([{ version: 3, summary: '' }]);
  expect((await anonymous.api('GET', 'pages/Plan?version=1')).status).toBe(404);
});
