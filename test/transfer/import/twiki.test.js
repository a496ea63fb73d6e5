import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runImport } from '../../../src/transfer/import/run.js';
import { importTwiki } from '../../../src/transfer/import/twiki/index.js';
import { scratch } from '../../support/git.js';
import { readSource, writeFiles } from '../read-source.js';

const TOPIC_MARKER = '%META:TOPICINFO{format="1.1"}%\n';
const info = (author, date, version) => `%META:TOPICINFO{author="${author}" date="${date}" version="${version}"}%\n`;
const rcs = (newest, edits) => `head 1.2; access; symbols; locks www:1.2; strict; comment @# @;
1.2 date 2001.09.09.01.46.40; author bob_2esmith; state Exp; branches; next 1.1;
1.1 date 99.01.01.00.00.00; author ann; state Exp; branches; next ;
desc @none@
1.2 log @Mail me@@home@ text @${newest}@
1.1 log @none@ text @${edits}@
`;
const read = (files, inner = '') => readSource(importTwiki, join(writeFiles(files), inner));
const rows = ({ revisions }) =>
  revisions.map(({ name, author, comment, content }) => [
    name,
    author.name,
    author.time,
    comment,
    content.toString('latin1').replace(TOPIC_MARKER, ''),
  ]);

test('RCS files give the history of topics and of binary attachments', async () => {
  const found = await read({
    'data/Main/A.txt': 'one\n@\nthree\n',
    'data/Main/A.txt,v': rcs('one\n@@\nthree\n', 'd1 1\na2 1\ntwo\n'),
    'pub/Main/A/a.bin': Buffer.from('\0\xff\r\n\x85', 'latin1'),
    'pub/Main/A/a.bin,v': Buffer.from(rcs('\0\xff\r\n\x85', 'd2 1\na2 1\n\xa0\r'), 'latin1'),
  });
  expect(rows(found)).toEqual([
    ['Main/A', 'ann', 915148800, '', '@\ntwo\nthree\n'],
    ['Main/A', 'bob.smith', 1e9, 'Mail me@home', 'one\n@\nthree\n'],
    ['Main/A/a.bin', 'ann', 915148800, '', '\0\xff\r\n\xa0\r'],
    ['Main/A/a.bin', 'bob.smith', 1e9, 'Mail me@home', '\0\xff\r\n\x85'],
  ]);
});

test('a damaged history keeps its newer revisions and the present text', async () => {
  const found = await read({ 'Main/A.txt': 'now\n', 'Main/A.txt,v': rcs('then\n', 'd1 1\n').slice(0, -4) });
  expect(rows(found).map((row) => row.at(-1))).toEqual(['then\n', 'now\n']);
  expect(found.losses).toEqual([expect.stringMatching(/^Main\/A: .*cut short/)]);
});

test('PlainFile folders give the history, also when one subweb is imported', async () => {
  const upload = (version) => `%META:FILEATTACHMENT{name="a.txt" date="${version}50" version="${version}"}%\n`;
  const latest = `${info('BaseUserMapping_333', 200, 2)}two\n${upload(2)}`;
  const files = {
    'data/Team/WebPreferences.txt': '   * Set ALLOWWEBVIEW = TeamGroup\n',
    'data/Team/Sub/A.txt': latest,
    'data/Team/Sub/A,pfv/1': `${info('Ann', 100, 1)}one\n${upload(1)}`,
    'data/Team/Sub/A,pfv/2': latest,
    'data/Team/Sub/A,pfv/ATTACHMENTS/a.txt/1': 'old',
    'data/Team/Sub/A,pfv/ATTACHMENTS/a.txt/1.m': 'Bob\nFirst',
    'pub/Team/Sub/A/a.txt': 'new',
  };
  const found = await read(files, 'data/Team/Sub');
  expect(rows(found)).toEqual([
    ['Team/Sub/A', 'Ann', 100, '', 'one\n'],
    ['Team/Sub/A', 'AdminUser', 200, '', 'two\n'],
    ['Team/Sub/A/a.txt', 'Bob', 150, 'First', 'old'],
    ['Team/Sub/A/a.txt', 'UnknownUser', 250, '', 'new'],
  ]);
  expect(found.restricted).toEqual(['Team/**: ALLOWWEBVIEW = TeamGroup']);
});

test('records become front matter, where no field can lock the page', async () => {
  const records = [
    'TOPICPARENT{name="B"}',
    'FIELD{name="Locked" value="yes"}',
    'PREFERENCE{name="DENYTOPICVIEW" value="Bob"}',
  ];
  const { revisions, restricted } = await read({
    'Main/A.txt': `a\n${records.map((record) => `%META:${record}%\n`).join('')}`,
  });
  expect(String(revisions[0].content)).toBe(
    `---\nparents:\n  - Main/B\nfield_Locked: yes\npreferences:\n  DENYTOPICVIEW: Bob\n---\n${TOPIC_MARKER}a\n`,
  );
  expect(restricted).toEqual(['Main/A: DENYTOPICVIEW = Bob']);
});

test.each([undefined, 'markdown'])('links between topics and to attachments resolve (converted to %s)', async (to) => {
  const source = writeFiles({
    'data/log2009.txt': 'a log',
    'data/Docs/WebHome.txt': 'Main.WebHome',
    'data/Docs/Old/SomeTopic.txt': 'Docs.WebHome %PUBURL%/Main/WebHome/a.png',
    'data/Main/WebHome.txt': 'OtherTopic Docs.Old.SomeTopic %ATTACHURL%/a.png NoSuchTopic',
    'data/Main/OtherTopic.txt': '%META:TOPICPARENT{name="WebHome"}%\n   * Set ALLOWTOPICVIEW =\n',
    'pub/Main/WebHome/a.png': 'a',
  });
  const options = { to, signal: new AbortController().signal, onProgress() {} };
  expect(await runImport(importTwiki, join(source, 'data'), join(scratch(), 'wiki'), options)).toMatchObject({
    pages: 4,
    files: 1,
    home: 'Main/WebHome',
    restricted: [],
    unresolved: ['Main/NoSuchTopic (from Main/WebHome)'],
  });
});
