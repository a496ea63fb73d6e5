import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { decodeText, encodeLikeOriginal } from '../../../src/pages/text.js';
import { Repo, SHARDED, scratch } from '../../support/git.js';
import { sheaf } from '../../support/process.js';
import { pathOf, startWiki, wikiFiles } from '../../support/wiki.js';

const TEXTS = {
  gbk: '长江是中国最长的河流，发源于青藏高原，最后流入东海。',
  big5: '長江是中國最長的河流，發源於青藏高原，最後流入東海。',
  shift_jis: '信濃川は日本でいちばん長い川で、新潟県を流れています。',
  'euc-kr': '한강은 서울의 한가운데를 지나서 바다로 흘러가는 강입니다.',
  cp1251: 'Волга — самая длинная река в Европе, она впадает в Каспийское море.',
  'koi8-r': 'Волга является самой длинной рекой в Европе и впадает в море.',
  cp1250: 'Wisła jest najdłuższą rzeką w Polsce i płynie przez Kraków oraz Warszawę.',
  cp1252: 'La Loire, fleuve célèbre, coule près des châteaux jusqu’à l’océan.',
};
const textIn = (encoding) => `# River\n\n${TEXTS[encoding]}\n\nSee [[Other]].\n`;
const bytesIn = (encoding, text = textIn(encoding)) => iconv.encode(text, encoding);
const stored = (repo, name) => readFileSync(repo.path(pathOf(name)));

test.each(Object.keys(TEXTS))('a page in %s is detected', (encoding) => {
  expect(decodeText(bytesIn(encoding))).toBe(textIn(encoding));
});

test('a stray byte in UTF-8 is one odd character, and survives an edit elsewhere', () => {
  const bytes = Buffer.concat([Buffer.from('Grüße, it'), Buffer.of(0x92), Buffer.from('s 日本\nend\n')]);
  expect(decodeText(bytes)).toBe('Grüße, it’s 日本\nend\n');
  expect(encodeLikeOriginal(bytes, 'Grüße, it’s 日本\nend\n☺\n')).toEqual(Buffer.concat([bytes, Buffer.from('☺\n')]));
});

test('whatever is guessed, the lines that an edit leaves alone keep their bytes', () => {
  const line = fc.array(fc.oneof(fc.integer({ min: 32, max: 126 }), fc.integer({ min: 128, max: 253 })), {
    maxLength: 30,
  });
  const property = fc.property(
    fc.array(line, { minLength: 1, maxLength: 6 }),
    fc.constantFrom('\n', '\r\n'),
    (lines, end) => {
      const original = Buffer.concat(lines.flatMap((one) => [Buffer.from(one), Buffer.from(end)]));
      const edited = encodeLikeOriginal(original, `${decodeText(original)}An added line of the edit.\n`);
      expect(edited).toEqual(Buffer.concat([original, Buffer.from(`An added line of the edit.${end}`)]));
    },
  );
  fc.assert(property, { seed: 14, numRuns: 300 });
});

describe('a page whose encoding is guessed', () => {
  test('is found, and says so in the editor and in check', async () => {
    const { repo, browser } = await startWiki({ pages: { River: bytesIn('cp1251'), Other: 'x' } });
    const ed = await browser('ed');
    expect(await ed.search('Волга')).toEqual(['River']);
    expect((await ed.page('River', '?action=edit')).main).toContain('guessed to be windows-1251');
    expect((await ed.page('Other', '?action=edit')).main).not.toContain('guessed');
    expect((await sheaf(['check', '--wiki', repo.directory])).stdout).toMatch(
      /River\.md:3: .*guessed to be windows-1251/,
    );
  });

  test('keeps its bytes through an edit and a rename, until someone confirms the guess', async () => {
    const { repo, as, browser } = await startWiki({ pages: { River: bytesIn('gbk'), Other: 'x' } });
    const [admin, ed] = [await as('root', 'admin'), await browser('ed')];
    const text = `${textIn('gbk')}黄河\n`;
    await admin.save('River', text);
    expect(stored(repo, 'River')).toEqual(bytesIn('gbk', text));
    await admin.api('POST', 'rename/Other', { to: 'Andere Seite' });
    expect(stored(repo, 'River')).toEqual(bytesIn('gbk', text));

    await ed.submit(await ed.page('River', '?action=edit&section=1'), 'Save', { toUtf8: 'on' });
    expect(stored(repo, 'River').toString()).toBe(text);
  });

  test('refuses a character that the encoding lacks, and keeps the typed text', async () => {
    const { repo, browser } = await startWiki({ pages: { River: bytesIn('cp1250') } });
    const ed = await browser('ed');
    const text = `${textIn('cp1250')}Волга\n`;
    const refused = await ed.submit(await ed.page('River', '?action=edit'), 'Save', { text });
    expect([refused.status, refused.field('text'), stored(repo, 'River')]).toEqual([400, text, bytesIn('cp1250')]);
    expect(refused.main).toContain('windows-1250, which has no “В”');
    await ed.submit(refused, 'Save', { toUtf8: 'on' });
    expect(stored(repo, 'River').toString()).toBe(text);
  });

  test('is merged by its bytes', async () => {
    const base = bytesIn('shift_jis');
    const files = wikiFiles({ River: base }, 'sync: { remote: origin }\n');
    const other = await Repo.init(files);
    const remote = await Repo.clone(other.directory, '--bare');
    const repo = await Repo.clone(remote.directory);
    const [before, after] = [Buffer.of(0x87, 0x90, 0xfa, 0x5c, 10), bytesIn('shift_jis', '終わり\n')];
    await other.commit({ [pathOf('River')]: Buffer.concat([before, base]) });
    await other.git('push', '-q', remote.directory, 'main');
    await repo.commit({ [pathOf('River')]: Buffer.concat([base, after]) });
    await startWiki({ repo });
    await expect.poll(() => stored(repo, 'River')).toEqual(Buffer.concat([before, base, after]));
  });
});

test('an encoding that wiki.yaml states is no guess, and Unicode pages stay what they are', async () => {
  const pages = { River: bytesIn('iso-8859-5', 'Да [[Other]]\n'), Other: 'Grüße\n' };
  const { repo, as } = await startWiki({ pages, settings: 'encoding: ISO-8859-5\n' });
  const ed = await as('ed');
  expect([await ed.read('River'), (await ed.read('Other')).text]).toEqual([
    expect.not.objectContaining({ guessedEncoding: expect.anything() }),
    'Grüße\n',
  ]);
  await ed.api('POST', 'rename/Other', { to: 'Нет' });
  expect(stored(repo, 'River')).toEqual(bytesIn('iso-8859-5', 'Да [[Нет]]\n'));
  await ed.save('River', 'Да ☺\n');
  expect(stored(repo, 'River').toString()).toBe('Да ☺\n');
});

test('an access rule never rests on a guessed encoding', async () => {
  const rules = 'access:\n  - { pages: 秘密, read: editor }\n';
  const start = (settings) =>
    startWiki({ files: { ...wikiFiles({ 秘密: 'x' }), 'wiki.yaml': bytesIn('gbk', SHARDED + settings) } });
  const [guessed, stated] = [await start(rules), await start(`${rules}encoding: GBK\n`)];
  expect([
    guessed.wiki.indexStatus.effectiveSettings.problem,
    stated.wiki.indexStatus.effectiveSettings.problem,
  ]).toEqual([expect.stringContaining('not UTF-8'), undefined]);
  for (const { anonymous } of [guessed, stated]) expect((await anonymous.page('秘密')).status).toBe(404);
  expect((await stated.anonymous.page('Home')).status).toBe(200);
});

describe('an import', () => {
  const text = 'Да\n';
  const dump = `<mediawiki><page><title>River</title><revision><timestamp>2020-01-01T00:00:00Z</timestamp><text>${text}</text></revision></page></mediawiki>`;
  const sources = {
    files: { 'River.md': text },
    dokuwiki: { 'data/pages/river.txt': text },
    twiki: { 'data/Main/River.txt': text, 'data/Main/WebPreferences.txt': '' },
    phpwiki: { River: `Content-Type: application/x-phpwiki; pagename=River; charset=iso-8859-1\n\n${text}` },
    mediawiki: { 'dump.xml': dump },
  };

  test.each(Object.keys(sources))('of %s takes --encoding', async (kind) => {
    const [source, wiki] = [new Repo(scratch()), new Repo(scratch())];
    source.write(Object.fromEntries(Object.entries(sources[kind]).map(([path, one]) => [path, bytesIn('cp866', one)])));
    const from = kind === 'mediawiki' ? source.path('dump.xml') : source.directory;
    expect((await sheaf(['import', kind, from, '--wiki', wiki.directory, '--encoding', 'cp866'])).stderr).toBe('');
    expect(await wiki.git('grep', '-h', 'Да')).toBe('Да');
  });

  test('reports a guess, and refuses a dump that is not what it declares', async () => {
    const [source, wiki] = [scratch(), join(scratch(), 'wiki')];
    writeFileSync(join(source, 'River.md'), bytesIn('cp1251'));
    expect((await sheaf(['import', 'files', source, '--wiki', wiki])).stdout).toContain('was read as Windows-1251');
    writeFileSync(join(source, 'dump.xml'), bytesIn('cp1251', dump));
    const { stderr } = await sheaf(['import', 'mediawiki', join(source, 'dump.xml'), '--wiki', wiki]);
    expect(stderr).toMatch(/is not UTF-8.*--encoding/);
  });
});
