import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import readExif from 'exif-reader';
import sharp from 'sharp';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { startWiki, upload } from '../../support/wiki.js';

/** The editor as its script works it: files are staged, and their ids and markup go into the form. */
async function openEditor(client, name, query = '') {
  const page = await client.page(name, `?action=edit${query}`);
  const editor = { ids: [], text: page.field('text') };
  editor.drop = async (file, content, format = 'markdown') => {
    const body = new FormData();
    body.append('uploads', editor.ids.join(' '));
    body.append('file', new File([content], file));
    const address = `/wiki/Home?${new URLSearchParams({ action: 'stage', name, format, csrf: page.attributes('[name=csrf]', 'value')[0] ?? '' })}`;
    const answer = await client.request(address, { method: 'POST', body });
    for (const { id, markup } of answer.json.files ?? [])
      Object.assign(editor, { ids: [...editor.ids, id], text: `${editor.text}\n\n${markup}` });
    return answer;
  };
  editor.press = (label, values) =>
    client.submit(page, label, { text: editor.text, uploads: editor.ids.join(' '), ...values });
  return editor;
}

const waitingIn = ({ stateDirectory }) =>
  readdirSync(join(stateDirectory, 'uploads'), { recursive: true }).filter((path) => /[/\\](?!index\.json)/.test(path));
const lastCommit = (repo) => repo.git('show', '--name-only', '--format=').then((files) => files.split('\n'));
const shown = async (client, page) =>
  Promise.all(page.attributes('article img', 'src').map(async (src) => (await client.open(src)).text));

test('a dropped file is its owner’s alone until the page is saved, and then lands in that commit under the final name', async () => {
  const { browser, as, anonymous, repo, wiki } = await startWiki({
    settings: 'access: [{ pages: "Board/**", read: editor }]\n',
  });
  const [ada, head] = [await browser('ada'), await repo.head()];
  const editor = await openEditor(ada, 'New plan');
  await editor.drop('my map.png', 'first');
  await editor.drop('my map.png', 'second');
  const text = editor.text;
  await editor.drop('mistake.png', 'third');
  const statuses = await Promise.all(
    [ada, await as('root', 'admin'), anonymous].map(
      async (one) => (await one.open(`/uploads/${editor.ids[0]}`)).status,
    ),
  );
  expect([await repo.head(), statuses]).toEqual([head, [200, 404, 404]]);
  expect(await shown(ada, await editor.press('Preview'))).toEqual(['first', 'second', 'third']);

  const page = await editor.press('Save', { name: 'Board/Merger', text });
  const folder = 'pages/bo/Board/Merger';
  expect(await lastCommit(repo)).toEqual([`${folder}.md`, `${folder}/my map-2.png`, `${folder}/my map.png`]);
  expect([await shown(ada, page), (await ada.read('Board/Merger')).text]).toEqual([
    ['first', 'second'],
    text.replaceAll('New%20plan', 'Merger'),
  ]);
  expect([await repo.git('rev-parse', 'HEAD^'), waitingIn(wiki)]).toEqual([head, []]);
});

test.each([
  ['markdown', 'md'],
  ['mediawiki', 'mediawiki'],
  ...['dokuwiki', 'phpwiki', 'twiki', 'tracwiki', 'confluence', 'creole', 'textile'].map((name) => [name, name]),
])(
  'two people who drop files of one name into a %s page both keep theirs, even through a conflict',
  async (format, extension) => {
    const { browser } = await startWiki({ files: { [`P.${extension}`]: 'start' } });
    const [ada, bob] = [await browser('ada'), await browser('bob')];
    const [hers, his] = [await openEditor(ada, 'P'), await openEditor(bob, 'P')];
    await hers.drop('50% map #1.png', 'hers', format);
    await his.drop('50% map #1.png', 'his', format);
    await hers.press('Save');
    const conflict = await his.press('Save');
    const text = conflict.field('text').replace(/^([<=>])\1{6}.*$/gm, '');
    expect((await shown(bob, await bob.submit(conflict, 'Save', { text }))).sort()).toEqual(['hers', 'his']);
  },
);

test('a draft keeps its pictures however old it is, and publishes or discards them with itself', async () => {
  const { browser, as, repo, wiki } = await startWiki();
  const ada = await browser('ada');
  for (const name of ['Kept', 'Dropped', 'Abandoned']) {
    const editor = await openEditor(ada, name);
    await editor.drop('a.png', name);
    if (name !== 'Abandoned') await editor.press('Save draft');
  }
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 8 * 24 * 3600_000, shouldAdvanceTime: true });
  onTestFinished(() => vi.useRealTimers());
  await wiki.uploads.removeExpired();
  expect(waitingIn(wiki)).toHaveLength(2);
  expect(await shown(ada, await ada.submit(await ada.page('Kept', '?action=edit&draft=0.1'), 'Preview'))).toEqual([
    'Kept',
  ]);
  const script = await as('ada');
  await script.api('DELETE', 'drafts/Dropped');
  await script.api('POST', 'publish/Kept', {});
  expect([await lastCommit(repo), waitingIn(wiki)]).toEqual([['pages/ke/Kept.md', 'pages/ke/Kept/a.png'], []]);
});

test('a save whose file is gone says so, keeps the text, and works the second time', async () => {
  const ada = await (await startWiki()).browser('ada');
  const editor = await openEditor(ada, 'Home');
  const refused = await editor.press('Save', { text: 'typed', uploads: 'gone' });
  expect([refused.status, refused.main]).toEqual([409, expect.stringContaining('has expired')]);
  expect((await ada.submit(refused, 'Save')).article).toBe('typed');
});

test('a proposal carries pictures, which show to its reviewers and reach the wiki when it is accepted', async () => {
  const { browser, anonymous } = await startWiki({ settings: 'access: [{ pages: "**", propose: reader }]\n' });
  const [rita, rev] = [await browser('rita', 'reader'), await browser('rev', 'reviewer')];
  const editor = await openEditor(rita, 'Home');
  await editor.drop('a.png', 'first');
  await editor.press('Propose');
  const revising = await openEditor(rita, 'Home', '&proposal=1');
  await revising.drop('b.png', 'second');
  expect(await shown(rita, await revising.press('Preview'))).toEqual(['first', 'second']);
  await revising.press('Propose');
  const proposal = await rev.open('/proposals/1');
  expect(await shown(rev, proposal)).toEqual(['first', 'second']);
  for (const path of [proposal.attributes('article img', 'src')[0], '/files/pages/ho/Home/a.png'])
    expect((await anonymous.open(path)).status).toBe(404);
  await rev.submit(proposal, 'Accept');
  expect(await shown(anonymous, await anonymous.page('Home'))).toEqual(['first', 'second']);
});

test('waiting files have a quota, and need the right to propose', async () => {
  const { browser, as } = await startWiki({ settings: 'limits: { uploads: 1 KB }\n' });
  const editor = await openEditor(await browser('ada'), 'Home');
  expect((await editor.drop('a.bin', randomBytes(700))).status).toBe(200);
  expect((await editor.drop('b.bin', randomBytes(700))).json.error).toMatchObject({
    code: 'too_large',
    message: expect.stringContaining('1 KB'),
  });
  expect((await upload(await as('rita', 'reader'), 'Home', 'a.png', 'x', 'stage')).status).toBe(403);
});

describe('a photo', () => {
  const GPS = { IFD0: { Make: 'Camera' }, IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 30/1 3230/100' } };
  const XMP =
    '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description xmlns:exif="http://ns.adobe.com/exif/1.0/" exif:GPSLatitude="51,30N"/></rdf:RDF></x:xmpmeta>';
  const picture = () => sharp({ create: { width: 40, height: 20, channels: 3, background: 'teal' } });
  async function stored(name, content, action = 'upload') {
    const ada = await (await startWiki()).as('ada');
    const { json } = await upload(ada, 'Home', name, content, action);
    return (
      json.error ??
      (await ada.open(action === 'stage' ? `/uploads/${json.files[0].id}` : `/files/pages/ho/Home/${name}`)).bytes
    );
  }

  test.each([
    ['jpeg', 'stage'],
    ['jpeg', 'upload'],
    ['png', 'stage'],
    ['webp', 'stage'],
    ['avif', 'stage'],
  ])('in %s, sent to %s, is upright and has lost its location', async (format, action) => {
    const original = await picture().withMetadata({ orientation: 6 }).withExifMerge(GPS).toFormat(format).toBuffer();
    expect(readExif((await sharp(original).metadata()).exif).GPSInfo.GPSLatitude).toEqual([51, 30, 32.3]);
    const bytes = await stored(`a.${format}`, original, action);
    const { exif, orientation = 1 } = await sharp(bytes).metadata();
    const { info } = await sharp(bytes).raw().toBuffer({ resolveWithObject: true });
    expect([info.width, info.height, orientation, exif && readExif(exif).GPSInfo]).toEqual([20, 40, 1, undefined]);
  });

  test('loses a location in XMP, is refused if it is damaged, and stays byte for byte without a location', async () => {
    expect(String(await stored('a.jpg', await picture().withXmp(XMP).jpeg().toBuffer()))).not.toContain('GPS');
    const located = await picture().withExif(GPS).jpeg().toBuffer();
    expect((await stored('a.jpg', located.subarray(0, located.indexOf('\xff\xdb', 0, 'latin1')))).message).toContain(
      'cannot be removed',
    );
    const harmless = await picture().withExif({ IFD0: GPS.IFD0 }).jpeg().toBuffer();
    expect(await stored('a.jpg', harmless)).toEqual(harmless);
  });
});

test('a large picture is shown through a smaller copy under its own access, and exported whole', async () => {
  const noise = { type: 'gaussian', mean: 128, sigma: 30 };
  const large = await sharp({ create: { width: 2400, height: 300, channels: 3, background: 'teal', noise } })
    .jpeg()
    .toBuffer();
  const broken = randomBytes(40_000);
  const { as, anonymous } = await startWiki({
    settings: 'access: [{ pages: Plan, read: reader }]\n',
    pages: { Plan: '![](Plan/a.jpg) ![](Plan/b.jpg)' },
    files: { 'pages/pl/Plan/a.jpg': large, 'pages/pl/Plan/b.jpg': broken },
  });
  const ada = await as('ada');
  const [address, other] = (await ada.page('Plan')).attributes('article img', 'src');
  const copy = await ada.open(address);
  expect([copy.headers.get('content-type'), (await sharp(copy.bytes).metadata()).width]).toEqual(['image/webp', 1600]);
  expect([(await anonymous.open(address)).status, (await ada.open(other)).bytes.equals(broken)]).toEqual([404, true]);
  expect((await ada.open(address.split('?')[0])).bytes.equals(large)).toBe(true);
  expect((await ada.page('Plan', '?action=download&format=html')).text).toContain(large.toString('base64'));
});
