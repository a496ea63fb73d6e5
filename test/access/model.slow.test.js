/** Makes random changes to a wiki, and compares what every reading route gives with a model of who may see what. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ROUTES } from '../../src/web/routes/index.js';
import { encodeName } from '../support/client.js';
import { setRules, startWiki, upload } from '../support/wiki.js';

const PAGES = ['Plan', 'Board', 'Board/Pay', 'Staff'];
const RULES = [
  ['**', 'reader'],
  ['**', 'anyone'],
  ['Board/**', '@board'],
  ['Board/Pay', 'admin'],
  ['Staff', '@staff'],
];
const PEOPLE = { visitor: ['anyone'], bea: ['anyone', 'reader', '@board'], sam: ['anyone', 'reader', '@staff'] };

const parentOf = (name) => name.slice(0, name.lastIndexOf('/'));
const isAttachment = (name) => name.endsWith('.txt');
const isUnder = (name, top) => `${name}/`.startsWith(`${top}/`);

/** A file is a list of eras, each a name with the words that were written under it. */
class Model {
  rules = [];
  files = [];
  ended = [];
  clock = 0;

  readersOf(name) {
    const page = isAttachment(name) ? parentOf(name) : name;
    const matches = (glob) =>
      glob === '**' || glob === page || (glob.endsWith('/**') && isUnder(page, glob.slice(0, -3)));
    return this.rules.findLast(([glob]) => matches(glob))?.[1] ?? 'anyone';
  }

  live(name) {
    return this.files.find((eras) => eras.at(-1).name === name && !eras.at(-1).end);
  }

  write(name, word) {
    const deleted = this.ended.findLast((era) => era.name === name && era.isDeleted && era === era.eras.at(-1))?.eras;
    const live = this.live(name);
    const eras = live ?? deleted ?? this.files[this.files.push([]) - 1];
    if (!live) eras.push({ name, eras, revisions: [] });
    eras.at(-1).revisions.push({ word, time: this.clock });
  }

  end(eras, isDeleted) {
    const era = eras.at(-1);
    this.ended.push(Object.assign(era, { end: this.clock, isDeleted, kept: [this.readersOf(era.name)] }));
    if (isDeleted) era.revisions.push({ time: this.clock });
  }

  rename(from, to) {
    const moves = ({ name, end }) => !end && isUnder(name, from) && (!isAttachment(name) || this.live(parentOf(name)));
    const moving = this.files.filter((eras) => moves(eras.at(-1)));
    for (const eras of moving) {
      const { name, revisions } = eras.at(-1);
      this.end(eras, false);
      eras.push({ name: to + name.slice(from.length), eras, revisions: [{ ...revisions.at(-1), time: this.clock }] });
    }
  }

  setRules(rules) {
    this.rules = rules;
    for (const era of this.ended) era.kept.push(this.readersOf(era.name));
  }

  /** An attachment that is gone, or whose page is, goes with the page that had the name when it was written. */
  passes(rights, era, { time }) {
    const page = parentOf(era.name);
    const followsFormerPage = isAttachment(era.name) && (era.end || !this.live(page));
    const owner = followsFormerPage && this.ended.find((other) => other.name === page && other.end > time);
    const isReader = [this.readersOf(era.name), ...(era.kept ?? [])].every((readers) => rights.includes(readers));
    return isReader && (!owner || this.sees(rights, owner, owner.revisions.at(-1)));
  }

  sees(rights, era, revision) {
    const deletion = era.eras.slice(era.eras.indexOf(era)).find(({ isDeleted }) => isDeleted);
    const later = [deletion, era.eras.at(-1)].filter(Boolean);
    return this.passes(rights, era, revision) && later.every((one) => this.passes(rights, one, one.revisions.at(-1)));
  }

  wordsFor(rights) {
    const visible = this.files
      .flat()
      .flatMap((era) => era.revisions.filter((one) => one.word && this.sees(rights, era, one)));
    return [...new Set(visible.map(({ word }) => word))].sort();
  }
}

const page = fc.constantFrom(...PAGES);
const step = fc.oneof(
  { weight: 3, arbitrary: fc.tuple(fc.constant('save'), page) },
  { weight: 2, arbitrary: fc.tuple(fc.constant('upload'), page) },
  fc.tuple(fc.constant('drop'), page),
  { weight: 3, arbitrary: fc.tuple(fc.constant('rename'), page, page) },
  { weight: 2, arbitrary: fc.tuple(fc.constant('delete'), page) },
  { weight: 2, arbitrary: fc.tuple(fc.constant('deleteFile'), page) },
  { weight: 3, arbitrary: fc.tuple(fc.constant('rules'), fc.shuffledSubarray(RULES, { maxLength: 3 })) },
);

const OPENING = [
  ['rules', RULES.slice(2)],
  ...PAGES.map((name) => ['save', name]),
  ['upload', 'Plan'],
  ['upload', 'Board/Pay'],
];

/** Carries out steps as an admin, and in the model. Gives the addresses of the uploads that were only dropped in. */
async function play(started, model, steps) {
  const root = await started.as('root', 'admin');
  const dropped = [];
  const fileNamed = (name) => started.wiki.fullIndex.catalog.named(name)[0];
  const actions = {
    async save(word, name) {
      // By an old name, the API would edit the page that has been renamed.
      await root.put(name, { text: word, base: model.live(name) && (await root.read(name)).commit });
      model.write(name, word);
    },
    async upload(word, name) {
      if (!model.live(name)) return;
      await upload(root, name, 'a.txt', word, 'files');
      model.write(`${name}/a.txt`, word);
    },
    async drop(word, name) {
      dropped.push((await upload(root, name, 'a.txt', word, 'stage')).json.files[0].id);
    },
    async rename(_word, from, to) {
      if (!model.live(from) || isUnder(to, from) || isUnder(from, to)) return;
      const { status } = await root.api('POST', `rename/${encodeName(from)}`, {
        to,
        subpages: true,
        acceptRules: true,
      });
      if (status === 200) model.rename(from, to);
      else expect(status).toBe(409);
    },
    async delete(_word, name) {
      if ((await root.api('DELETE', `pages/${encodeName(name)}`)).status === 204) model.end(model.live(name), true);
    },
    async deleteFile(_word, name) {
      if (!model.live(`${name}/a.txt`)) return;
      await root.request(`/files/${fileNamed(`${name}/a.txt`).path}?action=delete`, { method: 'POST' });
      model.end(model.live(`${name}/a.txt`), true);
    },
    async rules(_word, rules) {
      await setRules(started, `access: ${JSON.stringify(rules.map(([pages, read]) => ({ pages, read })))}\n`);
      model.setRules(rules);
    },
  };
  for (const [action, ...values] of steps) await actions[action](`word${++model.clock}x`, ...values);
  return dropped;
}

/** Every GET that can name one of these pages, files, commits and uploads. */
function* addresses(values) {
  for (const { method, path, action } of ROUTES) {
    const key = /[*:](\w+)/.exec(path)?.[1];
    if (method !== 'GET' || path.startsWith('/admin')) continue;
    const isVersioned =
      key !== 'id' && [undefined, 'raw', 'diff'].includes(action) && /^\/(wiki|files|api\/pages)\//.test(path);
    const queries = isVersioned ? ['', 'version=1', 'version=2', 'version=3'] : ['q=word*&format=markdown'];
    for (const value of key ? (values[key] ?? []) : [''])
      yield* queries.map((query) => `${path.replace(/[*:]\w+/, value)}?${query}${action ? `&action=${action}` : ''}`);
  }
}

test('after any changes, the reading routes give each person just the words that the model does', {
  timeout: 600_000,
}, async () => {
  let hidden = 0;
  const property = fc.asyncProperty(fc.array(step, { minLength: 18, maxLength: 18 }), async (steps) => {
    const [started, model] = [await startWiki(), new Model()];
    const dropped = await play(started, model, [...OPENING, ...steps]);
    const paths = new Set((await started.repo.git('log', '--name-only', '--format=')).split('\n').filter(Boolean));
    const values = {
      name: [...new Set(model.files.flat().map(({ name }) => name))]
        .filter((name) => !isAttachment(name))
        .map(encodeName),
      path: [...paths].map(encodeName),
      id: [...(await started.repo.git('rev-list', 'HEAD')).split('\n'), ...dropped],
    };
    const everything = model.wordsFor({ includes: () => true });
    for (const [name, rights] of Object.entries(PEOPLE)) {
      const client = name === 'visitor' ? started.anonymous : await started.as(name, 'reader', [rights[2].slice(1)]);
      const seen = new Set();
      for (const address of addresses(values)) {
        const { status, text } = await client.request(address);
        expect(status, address).toBeLessThan(500);
        for (const word of text.match(/word\d+x/g) ?? []) seen.add(word);
      }
      expect([...seen].sort(), name).toEqual(model.wordsFor(rights));
      const mayClone = (await client.request('/wiki.git/info/refs?service=git-upload-pack')).status === 200;
      if (mayClone) expect([...seen].sort(), name).toEqual(everything);
      hidden += everything.length - seen.size;
    }
    await started.stop();
  });
  await fc.assert(property, { seed: 13, numRuns: Number(process.env.SHEAF_MODEL_RUNS ?? 5), endOnFailure: true });
  expect(hidden).toBeGreaterThan(10);
});
