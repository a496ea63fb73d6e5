import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync, utimesSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readRestrictions } from '../../../src/transfer/import/dokuwiki/acl.js';
import { folderOf, importInto, logOf, newWiki, pathsOf } from '../../support/importing.js';
import { lacks } from '../../support/programs.js';

const log = (...rows) =>
  rows.map(([time, type, user, summary]) => `${time}\t192.0.2.1\t${type}\tid\t${user}\t${summary}\t\t1\n`).join('');
const bzip2 = (input) => execFileSync('bzip2', { input });

test.skipIf(lacks('bzip2'))(
  'an installation gives its history, its people, its media, its start page and its restrictions',
  async () => {
    const source = folderOf({
      'conf/local.php': "<?php\n$conf['start'] = 'Front';\n",
      'conf/users.auth.php': '# login:hash:name:mail:groups\nann:x:Ann\\: Åberg:ann@example.org:user\n',
      'conf/acl.auth.php': '* @ALL 1\nstaff:* @ALL 0\nstaff:* @the%20staff 8\n',
      'data/meta/_dokuwiki.changes': log([1, 'C', 'ann', 'Of the whole wiki']),
      'data/meta/front.changes': log([10, 'C', 'ann', 'gz'], [20, 'e', 'bob', 'bz2'], [30, 'E', '', 'plain']),
      'data/attic/front.5.txt.gz': gzipSync('unlogged'),
      'data/attic/front.10.txt.gz': gzipSync('one'),
      'data/attic/front.20.txt.bz2': bzip2('two'),
      'data/attic/front.30.txt': 'three',
      'data/pages/front.txt': 'on disk',
      'data/meta/gone.changes': log([11, 'C', 'bob', 'Make'], [21, 'D', 'bob', 'Remove']),
      'data/attic/gone.21.txt.gz': gzipSync('was here'),
      'data/attic/vanished.50.txt': 'x',
      'data/media_meta/a/b.png.changes': log([12, 'C', 'bob', 'Upload'], [22, 'E', 'bob', 'Crop']),
      'data/media_attic/a/b.12.png': 'old',
      'data/media/a/b.png': 'new',
    });
    utimesSync(source.path('data/pages/front.txt'), 40, 40);
    const wiki = newWiki();
    const { report, stdout } = await importInto(wiki, 'dokuwiki', source);
    expect(report).toMatchObject({ home: 'front', losses: [] });
    expect(stdout).toMatch(/WARNING.*\n {2}staff\/\*\*: only @the staff could read\n$/);
    expect((await logOf(wiki)).slice(1)).toEqual([
      '5 Unknown: Create front',
      '10 Ann: Åberg: gz',
      '11 bob: Make',
      '12 bob: Upload',
      '20 bob: bz2',
      '21 bob: Remove',
      '22 bob: Crop',
      '30 192.0.2.1: plain',
      '40 Unknown: Edited outside DokuWiki',
      '50 Unknown: Create vanished',
      '51 Unknown: Removed outside DokuWiki',
    ]);
    expect(await pathsOf(wiki)).toEqual(['pages/a/a/b.png', 'pages/fr/front.dokuwiki']);
    expect(await wiki.git('show', ':/^bz2')).toMatch(/Sheaf-Minor: true.*-one.*\+two/s);
    expect(await wiki.git('show', ':/^Crop')).toMatch(/-old.*\+new/s);
    expect(await wiki.git('show', ':/^gz')).toContain('<ann@example.org>');
  },
);

test('a folder of pages may name its files in any encoding, and links follow DokuWiki’s rules for ids', async () => {
  const wiki = newWiki();
  const source = folderOf({
    'start.txt': "[[北京]] [[я]] [[Über Élan!|a]] [[pages:|b]] [[What's up#now|c]]",
    '%E5%8C%97%E4%BA%AC.txt': 'url',
    '%tr].txt': 'safe',
    'pages/pages.txt': 'x',
    'ueber_elan.txt': 'x',
    'what_s_up.txt': 'x',
    'ελλάς.txt': 'utf-8',
  });
  const { report } = await importInto(wiki, 'dokuwiki', source);
  expect(report).toMatchObject({ pages: 7, unresolved: [], restricted: [expect.stringContaining('acl.auth.php')] });
  expect(readFileSync(wiki.path('pages/st/start.dokuwiki'), 'utf8')).toBe(
    '[[北京]] [[я]] [[:ueber_elan|a]] [[pages:pages|b]] [[:what_s_up#now|c]]',
  );
});

test.skipIf(lacks('bzip2'))(
  'what is damaged, missing or a symbolic link is reported, and the rest comes in',
  async () => {
    const source = folderOf({
      'meta/a.changes': `${log([1, 'C', 'ann', ''], [2, 'E', 'ann', ''], [3, 'E', 'ann', ''], [4, 'E', 'ann', 'Last'])}torn`,
      'attic/a.2.txt.gz': gzipSync('two').subarray(0, 14),
      'attic/a.3.txt.bz2': bzip2('three').subarray(0, 25),
      'pages/a.txt': 'four',
    });
    symlinkSync('pages', source.path('media'));
    const wiki = newWiki();
    expect((await importInto(wiki, 'dokuwiki', source)).report.losses).toEqual([
      'media: it is a symbolic link',
      'a: line 5 of its change log cannot be read',
      expect.stringContaining('a.2.txt.gz cannot be read'),
      expect.stringContaining('a.3.txt.bz2 cannot be read'),
      'a: the attic lacks 1 of the revisions in its change log',
    ]);
    expect(await logOf(wiki, 'pages')).toEqual(['4 ann: Last']);
  },
);

test.each([
  ['* @ALL 1\n* @guest 0\na:* @user 2', []],
  ['# nothing', ['**: only administrators could read']],
  ['* @user 8', ['**: only @user could read']],
  ['*\t@ALL\t1\na:b bob 0 # not him', ['a/b: bob could not read']],
])('the rules %j restrict %j', (rules, expected) => {
  expect([...readRestrictions(rules)].map((found) => found.join(': '))).toEqual(expected);
});
