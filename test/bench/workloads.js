/** The work that is measured. Each answer is checked for what it must hold. */
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { STYLES, seeded, WORDS } from './corpus.js';
import { ask, execute, medianFor, percentile, throughput, timed, timesFor } from './measure.js';

const range = (start, count) => Array.from({ length: count }, (_, at) => start + at);
export const FIRST_VIEWED = range(1000, 200);
const VIEWED = 500;

/** `pageN` stands on page N and nowhere else. */
const viewing = (wiki, corpus) => (page) => () => ask(wiki.page(corpus.names[page]), `page${page}:`);

export const cachedViews = (wiki, corpus, headers) =>
  throughput(wiki.page(corpus.names[VIEWED]), `page${VIEWED}:`, headers);

/** Other pages go first, so that the server's code is warm and only the page is new. */
export async function firstView(wiki, corpus, warmUp = 200) {
  await timesFor(range(2000, warmUp), viewing(wiki, corpus));
  return medianFor(FIRST_VIEWED, viewing(wiki, corpus));
}

/** The same for several wikis, which take turns of twenty pages, since the machine's speed drifts. */
export async function firstViewInTurns(wikis, corpus) {
  const times = wikis.map(() => []);
  for (const wiki of wikis) await timesFor(range(2000, 200), viewing(wiki, corpus));
  for (let done = 0; done < FIRST_VIEWED.length; done += 20) {
    for (const [at, wiki] of wikis.entries())
      times[at].push(...(await timesFor(FIRST_VIEWED.slice(done, done + 20), viewing(wiki, corpus))));
  }
  return times.map((own) => percentile(own, 0.5));
}

/** Words of some ranks, each with a check that the search finds a page which has it. */
function searching(wiki, corpus, ranks) {
  const sample = range(0, 3000)
    .map((page) => corpus.text(page, STYLES.dokuwiki))
    .join(' ');
  const words = ranks.map((rank) => WORDS[rank]).filter((word) => sample.includes(` ${word} `));
  return timesFor(words, (word) => () => ask(wiki.search(word), `>${word}<`));
}

export const rareSearch = async (wiki, corpus, count = 100) =>
  percentile(await searching(wiki, corpus, range(20_000, count)), 0.5);
export const commonSearch = async (wiki, corpus, count = 20) =>
  percentile(await searching(wiki, corpus, range(0, count)), 0.5);
/** Ranks from the commonest word to the rarest, evenly on a log scale. */
export const anySearch = async (wiki, corpus) =>
  percentile(
    await searching(wiki, corpus, [...new Set(range(0, 200).map((at) => Math.floor(50_000 ** (at / 200)) - 1))]),
    0.95,
  );

export const history = (wiki, corpus, count = 100) =>
  medianFor(
    range(3000, 1000)
      .filter((page) => corpus.latest[page] > 0)
      .slice(0, count),
    (page) => () => ask(wiki.history(corpus.names[page]), `Edit ${corpus.names[page]}`),
  );

export const backlinks = (sheaf, corpus) =>
  medianFor(range(4000, 100), (page) => () => sheaf.api('GET', `backlinks/${corpus.names[page]}`));

export async function save(wiki, corpus, style, count = 100) {
  const pages = range(5000, count);
  const median = await medianFor(pages, (page) =>
    wiki.prepareSave(corpus.names[page], `${corpus.text(page, style)}\nSaved by the benchmark.\n`),
  );
  await ask(wiki.page(corpus.names[pages.at(-1)]), 'Saved by the benchmark.');
  return median;
}

export async function viewsWhileSaving(sheaf, corpus) {
  let running = true;
  const saving = (async () => {
    for (let page = 6000; running; page++)
      await Promise.all([sleep(1000), (await sheaf.prepareSave(corpus.names[page], `page${page}: saved`))()]);
  })();
  const rate = await cachedViews(sheaf, corpus, { cookie: await sheaf.cookie() });
  running = false;
  await saving;
  return rate;
}

/** A clone to push from, and a bare copy to push to by path. */
export async function cloneOf(sheaf, data) {
  const [clone, bare] = [join(data, 'clone'), join(data, 'bare.git')];
  for (const [directory, ...flags] of [[clone], [bare, '--bare']]) {
    rmSync(directory, { recursive: true, force: true });
    await execute('git', ['clone', '-q', ...flags, sheaf.directory, directory]);
  }
  const git = (...args) =>
    execute('git', ['-c', 'user.name=bench', '-c', 'user.email=bench@example.org', '-c', 'gc.auto=0', ...args], {
      cwd: clone,
    });
  async function commit(corpus, pages, word) {
    for (const page of pages)
      writeFileSync(
        join(clone, STYLES.sharded.path(corpus.names[page])),
        `${corpus.text(page, STYLES.sharded)}\n${word}\n`,
      );
    await git('commit', '-qam', word);
  }
  return { bare, commit, push: (remote) => git('push', '-q', remote, 'main') };
}

export async function pushes(sheaf, corpus, { bare, commit, push }) {
  const [byPath, untilFound] = [[], []];
  for (const page of range(7000, 15)) {
    await commit(corpus, [page], `pushed${page}`);
    byPath.push(await timed(() => push(bare)));
    untilFound.push(
      await timed(() => push(sheaf.gitUrl).then(() => ask(sheaf.search(`pushed${page}`), corpus.names[page]))),
    );
  }
  return { byPath: percentile(byPath, 0.5), untilFound: percentile(untilFound, 0.5) };
}

/** The 99th percentile of cached views while work runs. They come from a thread that the work's client cannot delay. */
export async function viewsDuring(sheaf, corpus, work) {
  const workerData = { url: sheaf.page(corpus.names[VIEWED]), expected: `page${VIEWED}:` };
  const viewer = new Worker(new URL('viewer.js', import.meta.url), { workerData });
  await once(viewer, 'message');
  await work();
  viewer.postMessage('stop');
  const [times] = await once(viewer, 'message');
  await viewer.terminate();
  return percentile(times, 0.99);
}

/** Saves three revisions of a page of 2 MB, and gives work that shows, diffs, blames and merges it. */
export async function largePageWork(sheaf, corpus) {
  const lines = range(0, 550).flatMap((page) => corpus.text(page, STYLES.dokuwiki).split('\n'));
  const edited = (every, mark) =>
    lines.map((line, at) => (at % 100 === every && line ? `${line} ${mark}` : line)).join('\n');
  const { commit: base } = await sheaf.api('PUT', 'pages/Large', { text: lines.join('\n') });
  await sheaf.api('PUT', 'pages/Large', { text: edited(2, 'first'), base });
  return {
    'page’s first view': () => ask(sheaf.page('Large'), 'page549:'),
    diff: () => ask(`${sheaf.page('Large')}?action=diff`, '<ins>'),
    blame: () => ask(`${sheaf.page('Large')}?action=blame`, 'Revision 2'),
    merge: () => sheaf.api('PUT', 'pages/Large', { text: edited(52, 'second'), base }, ' first'),
  };
}

/** Resident megabytes after each quarter of 100,000 views, searches, histories, lists and saves. */
export async function memoryUnderLoad(sheaf, corpus) {
  const random = seeded(1);
  const samples = [];
  async function one(worker) {
    const page = 8 * Math.floor((random() * corpus.names.length) / 8) + worker;
    const [name, share] = [corpus.names[page], random()];
    if (share < 0.002) return (await sheaf.prepareSave(name, `${corpus.text(page, STYLES.sharded)}${random()}`))();
    if (share < 0.1) return ask(sheaf.search(WORDS[page]));
    if (share < 0.2) return share < 0.15 ? ask(sheaf.history(name)) : sheaf.api('GET', `backlinks/${name}`);
    return viewing(sheaf, corpus)(page)();
  }
  for (const _quarter of range(0, 4)) {
    await Promise.all(range(0, 8).map((worker) => timesFor(range(0, 25_000 / 8), () => () => one(worker))));
    samples.push(sheaf.process.resident());
  }
  return samples;
}
