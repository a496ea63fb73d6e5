import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { OPERATOR } from '../../src/access/person.js';
import { formatCommitMessage } from '../../src/pages/commit-message.js';
import { openRepository } from '../../src/store/open.js';
import { matchingPages, matchingTitles } from '../../src/wiki/read/search.js';
import { View } from '../../src/wiki/read/view.js';
import { Wiki } from '../../src/wiki/wiki.js';
import { Repo, SHARDED, scratch } from '../support/git.js';

const PATHS = [
  'pages/al/Alpha.md',
  'pages/Alpha.md',
  'pages/al/alpha.md',
  'pages/be/Beta.md',
  'pages/be/Beta/Sub.md',
  'pages/be/Beta/x.png',
  'pages/ga/Gamma.creole',
];
const WORDS = [
  'red',
  'green',
  '数据',
  '[[Alpha]]',
  '[[beta]]',
  '[[Nick]]',
  '[[Sub]]',
  '[s](Beta/Sub.md)',
  '![[x.png]]',
  'CamelCase',
];
const HEADERS = ['', '---\naliases: [Nick]\n---\n', '---\ntags: [t]\ntitle: Blue\n---\n', '---\n: broken: [\n---\n'];

const path = fc.constantFrom(...PATHS);
const text = fc
  .tuple(fc.constantFrom(...HEADERS), fc.array(fc.constantFrom(...WORDS), { maxLength: 5 }))
  .map(([header, words]) => header + words.join(' '));
const edits = fc.uniqueArray(fc.record({ path, text: fc.option(text, { freq: 4 }) }), {
  selector: (edit) => edit.path,
  maxLength: 3,
});
const step = fc.record({
  edits,
  move: fc.option(fc.record({ from: path, to: path, declared: fc.boolean() }), { freq: 2 }),
  settings: fc.constantFrom(
    ...Array(8).fill(undefined),
    SHARDED,
    `${SHARDED}wikiwords: true\n`,
    'format: 1\nlayout: plain\n',
    'format: [broken',
  ),
  /** Builds on an earlier commit, which rewrites the branch. */
  rewind: fc.oneof(fc.constant(undefined), fc.constant(undefined), fc.nat()),
  merge: fc.option(fc.record({ other: fc.nat(), pulled: fc.boolean() }), { freq: 2 }),
  catchUp: fc.boolean(),
});

/** All that the indexes tell, as plain data. */
function everythingKnownBy(wiki) {
  const view = new View(wiki, OPERATOR);
  const { catalog, timeline, contents } = wiki.indexes;
  const names = (pages) => pages.map((page) => page.path);
  const files = [...catalog.allFiles()].sort((a, b) => a.path.localeCompare(b.path, 'en'));
  return {
    settings: wiki.settings,
    pages: names(view.pages()),
    files: files.map((file) => ({
      ...file,
      backlinks: names(view.backlinks(file)).sort(),
      history: timeline
        .historyAt(file.path)
        .revisions.map(({ version, commit, path, oid }) => [version, commit.oid, path, oid]),
    })),
    commits: timeline.entries.map(({ commit }) => commit),
    lookups: ['alpha', 'Nick', 'Sub', 'Gamma', 'Beta/Sub'].map((name) => view.page(name)?.path),
    searches: ['red', 'green -red', '"red green"', '数', 'tag:t', 'title:blue', 'al*'].map((query) =>
      names(matchingPages(view, query, { offset: 0, limit: 9 }).pages),
    ),
    titles: ['a', 'nick', 'blue'].map((typed) => names(matchingTitles(view, typed, 9))),
    terms: contents.postings
      .termsWhere(() => true)
      .map(({ text, size }) => `${text} ${size}`)
      .sort(),
  };
}

async function commitStep(repository, commits, { edits, move, settings, rewind, merge }) {
  const parent = commits[(rewind ?? commits.length - 1) % commits.length];
  const changes = new Map(edits.map((edit) => [edit.path, edit.text === null ? undefined : Buffer.from(edit.text)]));
  const moved = move && move.from !== move.to && (await repository.entryAt(parent, move.from));
  if (moved) changes.set(move.from, undefined).set(move.to, moved);
  if (settings) changes.set('wiki.yaml', Buffer.from(settings));
  const parents = [...new Set([parent, ...(merge ? [commits[merge.other % commits.length]] : [])])];
  const summary = merge?.pulled ? "Merge branch 'main' of somewhere" : `Step ${commits.length}`;
  const message = formatCommitMessage({ summary, renames: moved && move.declared ? [[move.from, move.to]] : [] });
  const author = { name: 'Tess', email: '', time: 1e9 };
  commits.push(
    await repository.writeCommit({
      parents,
      edits: [...changes].map(([path, content]) => ({ path, content })),
      author,
      message,
    }),
  );
  await repository.writer.moveRef(repository.branch, repository.head(), commits.at(-1), author);
}

test('after any series of commits, the caught-up index equals one rebuilt from nothing and one restored from its cache', async () => {
  const repo = await Repo.init({ 'wiki.yaml': SHARDED });
  const [repository, start, states] = [await openRepository(repo.directory), await repo.head(), scratch()];
  let opened = 0;
  async function open(state = join(states, String(opened++))) {
    const wiki = new Wiki(repository, { state, log: { error: ({ err }) => expect.unreachable(err) } });
    await wiki.catchUp();
    await wiki.whenReady();
    return wiki;
  }

  const property = fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 12 }), async (steps) => {
    await repository.writer.moveRef(repository.branch, repository.head(), start, OPERATOR);
    const commits = [start];
    const follower = await open();
    for (const [at, one] of steps.entries()) {
      await commitStep(repository, commits, one);
      if (one.catchUp) await follower.catchUp();
      if (at === 2) await follower.indexes.saveCache();
    }
    await follower.catchUp();
    const rebuilt = everythingKnownBy(await open());
    expect(everythingKnownBy(follower)).toEqual(rebuilt);
    expect(everythingKnownBy(await open(follower.stateDirectory))).toEqual(rebuilt);
    for (const { oid, path, history } of rebuilt.files) expect(history.at(-1).slice(2)).toEqual([path, oid]);
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.RUNS ?? 40) }).finally(() => repository.close());
  expect(await repo.faults()).toBe('');
}, 300_000);
