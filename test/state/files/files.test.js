import { appendFileSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Accounts } from '../../../src/access/accounts.js';
import { FileStateStore } from '../../../src/state/files/index.js';
import { scratch } from '../../support/git.js';
import { namesIn, PEOPLE, put, testStateStore } from '../contract.js';

testStateStore(() => {
  const directory = join(scratch(), 'state');
  return () => new FileStateStore(directory);
});

function emptyState() {
  const directory = join(scratch(), 'state');
  const open = () => new FileStateStore(directory).dataset(PEOPLE);
  return { directory, open, journal: join(directory, 'tables/people.jsonl'), marker: join(directory, 'people.json') };
}

const [ADA, BOB, EVE] = ['ada', 'bob', 'eve'].map((name) => ({ id: name, name }));

describe('a journal', () => {
  test('cut short at any byte of its last line keeps the earlier lines, and takes more', async () => {
    const { open, journal } = emptyState();
    await put(open(), ADA);
    const { size } = statSync(journal);
    await put(open(), BOB, { id: 'z', name: '张' });
    const whole = readFileSync(journal);
    for (let length = size; length < whole.length - 1; length++) {
      writeFileSync(journal, whole.subarray(0, length));
      expect(namesIn(open())).toEqual(['ada']);
    }
    const running = open();
    await put(running, EVE);
    expect([namesIn(running), namesIn(open())]).toEqual(Array(2).fill(['ada', 'eve']));
  });

  test('is followed while a line arrives in pieces', async () => {
    const { open, journal } = emptyState();
    const dataset = open();
    await put(dataset, ADA);
    const seen = ['[["people","bob",{"id":"bob",', '"name":"bob"}]]', '\n'].map((piece) => {
      appendFileSync(journal, piece);
      return namesIn(dataset);
    });
    expect(seen).toEqual([['ada'], ['ada', 'bob'], ['ada', 'bob']]);
  });

  test.each([
    ['another length', (text) => text.replace('"name":"ada"', '"name":"ada lovelace"'), 'ada lovelace'],
    ['a byte order mark and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`, 'ada'],
    ['no last newline', (text) => text.trimEnd(), 'ada'],
  ])('saved by an editor with %s is read by a running server', async (_, edit, name) => {
    const { open, journal } = emptyState();
    const dataset = open();
    await put(dataset, ADA, BOB);
    dataset.read();
    writeFileSync(journal, edit(readFileSync(journal, 'utf8')));
    await put(dataset, EVE);
    expect([namesIn(dataset), namesIn(open())]).toEqual(Array(2).fill([name, 'bob', 'eve']));
  });

  test.each([
    ['a damaged line', (text) => text.replace('[["people","ada"', '[["peo'), 'is damaged (it is not JSON)'],
    ['an invalid row', (text) => text.replace('"name":"ada"', '"name":1'), 'is damaged (at name)'],
    ['a later format', (text) => text.replace('"format":2', '"format":3'), 'needs a later Sheaf'],
    [
      'another encoding',
      (text) => Buffer.from(text.replace('"name":"ada"', '"name":"zoë"'), 'latin1'),
      'it is not UTF-8',
    ],
    ['no content', () => '', 'is damaged'],
  ])('with %s is refused and is not written over', async (_, edit, message) => {
    const { open, journal } = emptyState();
    const dataset = open();
    await put(dataset, ADA, BOB);
    const text = edit(readFileSync(journal, 'utf8'));
    writeFileSync(journal, text);
    expect(() => dataset.read()).toThrow(message);
    await expect(put(open(), EVE)).rejects.toThrow(message);
    expect(readFileSync(journal)).toEqual(Buffer.from(text));
  });

  test('that another process has rewritten is read anew, even if a line ends where the last read did', async () => {
    const { open } = emptyState();
    const running = open();
    await put(running, ADA);
    running.read();
    await open().update((batch) => {
      batch.delete('people', 'ada');
      for (const row of [BOB, EVE]) batch.put('people', row);
    });
    await open().update((batch) => batch.delete('people', 'eve'));
    await put(open(), EVE);
    expect(namesIn(running)).toEqual(['bob', 'eve']);
  });

  test('that has gone missing is not taken for an empty one', async () => {
    const { open, journal } = emptyState();
    await put(open(), ADA);
    rmSync(journal);
    expect(() => open().read()).toThrow('people.jsonl is damaged (it is missing)');
  });

  test('is compacted as it grows, and at once when a row is deleted', async () => {
    const { open, journal } = emptyState();
    const [dataset, other] = [open(), open()];
    for (let visits = 1; visits <= 50; visits++) {
      await put(dataset, { ...ADA, name: 'a'.repeat(10_000), visits }, BOB);
      if (visits % 16 === 2) expect(other.read().people.get('ada').visits).toBe(visits);
    }
    expect(statSync(journal).size).toBeLessThan(100_000);
    await dataset.update((batch) => batch.delete('people', 'bob'));
    expect(readFileSync(journal, 'utf8')).not.toContain('bob');
  });

  test.skipIf(process.platform === 'win32')('is private to its owner', async () => {
    const { directory, open } = emptyState();
    await put(open(), ADA);
    const paths = ['', ...readdirSync(directory, { recursive: true })];
    expect(paths.map((path) => statSync(join(directory, path)).mode & 0o077)).toEqual([0, 0, 0, 0]);
  });
});

describe('a file of format 1', () => {
  function formerState(people) {
    const state = emptyState();
    mkdirSync(state.directory, { recursive: true });
    writeFileSync(state.marker, JSON.stringify({ format: 1, people }));
    return state;
  }

  test('is only read until the first write, which leaves a marker of a later format in its place', async () => {
    const { directory, open, marker } = formerState([ADA]);
    const running = open();
    expect([namesIn(running), readdirSync(directory)]).toEqual([['ada'], ['people.json']]);
    await put(open(), BOB);
    expect(namesIn(running)).toEqual(['ada', 'bob']);
    expect(JSON.parse(readFileSync(marker, 'utf8'))).toEqual({ format: 2, movedTo: 'tables/people.jsonl' });
  });

  test('counts in place of a journal, as after a crash in the migration or the restore of an old backup', async () => {
    const { open, marker } = formerState([ADA]);
    await put(open(), BOB);
    writeFileSync(marker, JSON.stringify({ format: 1, people: [EVE] }));
    await put(open(), ADA);
    expect(namesIn(open())).toEqual(['eve', 'ada']);
  });
});

test('a sign-in among 10,000 accounts writes that account alone, and another process reads no other again', async () => {
  const directory = scratch();
  const stored = Array.from({ length: 10_000 }, (_, at) => ({ id: `${at}`, name: `user${at}`, role: 'reader' }));
  writeFileSync(join(directory, 'accounts.json'), JSON.stringify({ format: 1, accounts: stored }));
  const [accounts, other] = [0, 1].map(() => new Accounts(new FileStateStore(directory)));
  await accounts.issue('user1', 'session');
  const journal = join(directory, 'tables/accounts.jsonl');
  const [before, bystander] = [statSync(journal), other.find('user9999')];

  const secret = await accounts.issue('user2', 'session');
  expect(statSync(journal).ino).toBe(before.ino);
  expect(statSync(journal).size - before.size).toBeLessThan(500);
  expect(other.findBySecret('session', secret).name).toBe('user2');
  expect(other.find('user9999')).toBe(bystander);
});
