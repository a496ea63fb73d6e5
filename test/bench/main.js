/** `npm run bench [-- PART...]`. docs/performance.md says what it needs and how it measures. */
import { mkdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { signIns } from './accounts.js';
import { Corpus, STYLES, WORDS } from './corpus.js';
import { ask, percentile, throughput, timesFor } from './measure.js';
import { startBareKoa, startDokuWiki, startGitit } from './peers.js';
import { Sheaf } from './sheaf.js';
import { conversion, largeImport } from './transfer.js';
import * as work from './workloads.js';

/** Generated wikis stay here between runs. */
const DATA = fileURLToPath(new URL('../../.bench', import.meta.url));
const ROUNDS = 3;
const LABELS = {
  views: 'Cached page views a second',
  first: 'First view of a page, ms',
  rare: 'Search for a rare word, ms',
  common: 'Search for a common word, ms',
  history: 'A page’s history, ms',
  save: 'Save, ms',
};

const report = (what, who, value) =>
  console.log(
    `${what.padEnd(56)} ${who.padEnd(28)} ${[value]
      .flat()
      .map((one) => Number(one.toPrecision(3)))
      .join(', ')}`,
  );

/** Starts Sheaf twice on a corpus, and measures what every size is measured by. */
async function measureSheaf(who, corpus, style, options) {
  const sheaf = await Sheaf.on(await corpus.repository(join(DATA, who), style, options), DATA);
  const first = await sheaf.start();
  report('First start until a page is served, s', who, first.serving);
  report('First start until ready, s', who, await first.ready);
  report('Resident when ready, and at most before that, MB', who, [sheaf.process.resident(), sheaf.process.peak()]);
  const restarts = [];
  while (restarts.length < ROUNDS) {
    await sheaf.stop();
    restarts.push(await (await sheaf.start()).ready);
  }
  report('Restart until ready, s', who, percentile(restarts, 0.5));
  await sleep(2000);
  report(LABELS.first, who, await work.firstView(sheaf, corpus));
  report(LABELS.rare, who, await work.rareSearch(sheaf, corpus));
  report(LABELS.common, who, await work.commonSearch(sheaf, corpus));
  report('Search for any word, 95th percentile, ms', who, await work.anySearch(sheaf, corpus));
  report(LABELS.history, who, await work.history(sheaf, corpus));
  report('Backlinks, ms', who, await work.backlinks(sheaf, corpus));
  report(LABELS.save, who, await work.save(sheaf, corpus, style));
  report(LABELS.views, who, await work.cachedViews(sheaf, corpus));
  report('Resident, MB, without and with git’s readers', who, [
    sheaf.process.resident(),
    sheaf.process.residentWithChildren(),
  ]);
  return sheaf;
}

const PARTS = {
  async sheaf(corpus = new Corpus(10_000)) {
    const sheaf = await measureSheaf('10000', corpus, STYLES.sharded);
    const koa = await startBareKoa((await ask(sheaf.page(corpus.names[500]))).text);
    // They take turns, since the machine's speed drifts.
    const [own, bare] = [[], []];
    while (own.length < ROUNDS) {
      own.push(await work.cachedViews(sheaf, corpus));
      bare.push(await throughput(koa.url, 'page500:'));
    }
    report('The same, in turns with bare Koa', '10000', percentile(own, 0.5));
    report(LABELS.views, 'bare Koa', percentile(bare, 0.5));
    await koa.stop();
    report('The same, signed in, with a save a second', '10000', await work.viewsWhileSaving(sheaf, corpus));
    const { byPath, untilFound } = await work.pushes(sheaf, corpus, await work.cloneOf(sheaf, DATA));
    report('Push until it is searchable, ms', '10000', untilFound);
    report('The same push to a bare repository by path, ms', 'git', byPath);
    await sheaf.stop();
  },
  async dokuwiki(corpus = new Corpus(10_000)) {
    const dokuwiki = await startDokuWiki(corpus, DATA);
    // Its metadata, which a save would have made, comes with a first pass. Then only the rendering is new.
    await work.firstView(dokuwiki, corpus);
    dokuwiki.emptyCache();
    const sheaf = await Sheaf.on(await corpus.repository(join(DATA, '10000'), STYLES.sharded), DATA);
    await (await sheaf.start()).ready;
    await sleep(2000);
    report(LABELS.first, 'DokuWiki, 10000, in turns', await work.firstViewInTurns([dokuwiki, sheaf], corpus));
    await sheaf.stop();
    report(LABELS.views, 'DokuWiki', await work.cachedViews(dokuwiki, corpus));
    report(LABELS.rare, 'DokuWiki', await work.rareSearch(dokuwiki, corpus));
    report(LABELS.common, 'DokuWiki', await work.commonSearch(dokuwiki, corpus));
    await dokuwiki.stop();
  },
  async gitit(corpus = new Corpus(10_000)) {
    const gitit = await startGitit(corpus, DATA);
    report(LABELS.first, 'Gitit', await work.firstView(gitit, corpus, 5));
    report(LABELS.views, 'Gitit', await work.cachedViews(gitit, corpus));
    report(LABELS.history, 'Gitit', await work.history(gitit, corpus, 3));
    report(LABELS.save, 'Gitit', await work.save(gitit, corpus, STYLES.gitit, 9));
    await gitit.stop();
  },
  async stalls(corpus = new Corpus(10_000)) {
    const sheaf = await Sheaf.on(await corpus.repository(join(DATA, '10000'), STYLES.sharded), DATA);
    const during = async (what, task) =>
      report(`Cached views, 99th percentile, during ${what}, ms`, '10000', await work.viewsDuring(sheaf, corpus, task));
    const { ready } = await sheaf.start();
    await during('indexing', () => ready);
    const clone = await work.cloneOf(sheaf, DATA);
    await clone.commit(
      corpus,
      Array.from({ length: 5000 }, (_, at) => 5000 + at),
      'bulk',
    );
    await during('a push of 5,000', () =>
      clone.push(sheaf.gitUrl).then(() => ask(sheaf.search('bulk'), '5,000 pages')),
    );
    await during('searches', () =>
      timesFor(Array(200).fill(WORDS[0]), (word) => () => ask(sheaf.search(word), '10,000 pages')),
    );
    for (const [what, task] of Object.entries(await work.largePageWork(sheaf, corpus)))
      await during(`a 2 MB ${what}`, task);
    await sheaf.stop();
  },
  async memory(corpus = new Corpus(10_000)) {
    const sheaf = await Sheaf.on(await corpus.repository(join(DATA, '10000'), STYLES.sharded), DATA);
    await (await sheaf.start()).ready;
    report('Resident after each 25,000 mixed requests, MB', '10000', await work.memoryUnderLoad(sheaf, corpus));
    await sheaf.stop();
  },
  async large() {
    // The machine's speed drifts, so the size that it is compared with is started just before and after.
    const compare = async () => {
      const sheaf = await Sheaf.on(await new Corpus(10_000).repository(join(DATA, '10000'), STYLES.sharded), DATA);
      report('First start until ready, s', '10000', await (await sheaf.start()).ready);
      await sheaf.stop();
    };
    await compare();
    await (await measureSheaf('100000', new Corpus(100_000), STYLES.sharded)).stop();
    await compare();
  },
  images: async () =>
    (await measureSheaf('images', new Corpus(10_000), STYLES.sharded, { imageBytes: 300 * 2 ** 20 })).stop(),
  flat: async () => (await measureSheaf('flat', new Corpus(20_000, 2000), STYLES.flat)).stop(),
  accounts: () => signIns(DATA, report),
  convert: () => conversion(DATA, report),
  import: () => largeImport(DATA, report),
};

const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
if (!asked.every((part) => Object.hasOwn(PARTS, part)))
  throw new Error(`The parts are: ${Object.keys(PARTS).join(', ')}`);
// Exiting stops the servers, which a signal by itself would not.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));
mkdirSync(DATA, { recursive: true });
console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}`);
for (const part of asked) await PARTS[part]();
process.exit();
