import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { startWiki } from '../../support/wiki.js';

test('a file is uploaded, replaced, renamed, deleted and restored, and its page tells where it is used', async () => {
  const { browser } = await startWiki({ pages: { Nile: '[data](Nile/flow.txt)' } });
  const ada = await browser('ada');
  const upload = async (content) =>
    ada.submit(await ada.page('Nile', '?action=files'), 'Upload', { file: new File([content], 'flow.txt') });
  let info = await ada.open((await upload('one')).attributes('.files a', 'href')[0]);
  expect(info.texts('.facts dd')).toEqual([
    'pages/ni/Nile/flow.txt',
    '3 B',
    expect.stringMatching(/^ada/),
    'Nile',
    'Nile',
  ]);
  expect((await upload('other')).main).toContain('already exists');

  info = await ada.submit(info, 'Replace', { file: new File(['two'], 'whatever.txt') });
  info = await ada.submit(info, 'Rename', { to: 'Nile/débit.txt' });
  expect((await ada.read('Nile')).text).toBe('[data](Nile/débit.txt)');
  expect([
    (await ada.open('/files/pages/ni/Nile/débit.txt')).text,
    (await ada.open('/files/pages/ni/Nile/débit.txt?version=1')).text,
  ]).toEqual(['two', 'one']);

  info = await ada.submit(info, 'Delete');
  expect((await ada.open('/files/pages/ni/Nile/débit.txt')).status).toBe(404);
  await ada.submit(info, 'Restore 1');
  expect((await ada.open('/files/pages/ni/Nile/débit.txt')).text).toBe('one');
});

test.each([
  ['a page’s extension', 'notes.md', 10, /would be a page/],
  ['too many bytes', 'big.bin', 3_000_000, /limited to 1 KB/],
])('an upload with %s is refused', async (_case, name, size, message) => {
  const { browser } = await startWiki({ settings: 'limits: { attachment: 1 KB }\n' });
  const ada = await browser('ada');
  const answer = await ada.submit(await ada.page('Home', '?action=files'), 'Upload', {
    file: new File([Buffer.alloc(size)], name),
  });
  expect(answer.main).toMatch(message);
});

test('no file is served so that it could run script as the wiki', async () => {
  const { anonymous } = await startWiki({
    files: { 'a.html': '<script>', 'a.svg': '<svg/>', 'a.js': 'x', 'a.xhtml': '<x/>' },
  });
  const served = async (file) => {
    const { headers } = await anonymous.open(`/files/${file}`);
    return [
      headers.get('content-type').split(';')[0],
      headers.get('content-disposition').split(';')[0],
      headers.get('content-security-policy').split(';')[0],
    ];
  };
  expect(await Promise.all(['a.html', 'a.svg', 'a.js', 'a.xhtml'].map(served))).toEqual([
    ['text/html', 'attachment', 'sandbox'],
    ['image/svg+xml', 'inline', 'sandbox'],
    ['text/plain', 'inline', 'sandbox'],
    ['application/xhtml+xml', 'attachment', 'sandbox'],
  ]);
});

test.each([1000, 5_000_000])('a file of %i bytes is served whole, in ranges and conditionally', async (size) => {
  const bytes = randomBytes(size);
  const { anonymous } = await startWiki({ files: { 'film.mp4': bytes } });
  const get = (headers) => anonymous.request('/files/film.mp4', { headers });
  const [whole, part] = [await get(), await get({ range: `bytes=${size - 500}-${size - 2}` })];
  expect([whole.headers.get('content-type'), whole.bytes.equals(bytes)]).toEqual(['video/mp4', true]);
  expect([part.status, part.bytes]).toEqual([206, bytes.subarray(size - 500, size - 1)]);
  expect((await get({ range: `bytes=${size}-` })).status).toBe(416);
  expect((await get({ 'if-none-match': whole.headers.get('etag'), 'cache-control': 'max-age=0' })).status).toBe(304);
});
