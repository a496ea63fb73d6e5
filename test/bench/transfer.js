/** Converting a folder beside pandoc, and importing a large dump. */
import { createWriteStream, existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Corpus, STYLES } from './corpus.js';
import { execute, launch, timed } from './measure.js';
import { SHEAF } from './sheaf.js';

export async function conversion(data, report) {
  const corpus = new Corpus(500);
  const [source, target] = [join(data, 'convert-in'), join(data, 'convert-out')];
  rmSync(target, { recursive: true, force: true });
  mkdirSync(source, { recursive: true });
  const files = corpus.names.map((name) => join(source, `${name}.mediawiki`));
  for (const [page, file] of files.entries()) writeFileSync(file, corpus.text(page, STYLES.mediawiki));
  report(
    'Convert 500 MediaWiki pages to Markdown, s',
    'Sheaf',
    (await timed(() => execute(process.execPath, [SHEAF, 'convert', source, '--to', 'markdown', '--out', target]))) /
      1000,
  );
  if (readdirSync(target).length !== files.length) throw new Error('Some pages were not converted');
  const pandoc = (...inputs) => execute('pandoc', ['-f', 'mediawiki', '-t', 'gfm', ...inputs]);
  const oneByOne = async () => {
    for (const file of files) await pandoc(file);
  };
  report('Convert 500 MediaWiki pages to Markdown, s', 'pandoc, a file at a time', (await timed(oneByOne)) / 1000);
  report(
    'Convert 500 MediaWiki pages to Markdown, s',
    'pandoc, all as one document',
    (await timed(() => pandoc(...files))) / 1000,
  );
}

function* dumpOf(corpus, revisionsEach) {
  yield '<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" version="0.11">\n';
  for (const [page, name] of corpus.names.entries()) {
    yield `<page><title>${name}</title><ns>0</ns>`;
    for (let edit = 0; edit < revisionsEach; edit++) {
      const time = new Date(1.2e12 + 60_000 * (edit * corpus.names.length + page)).toISOString();
      const text = corpus.text(page, STYLES.mediawiki, edit);
      yield `<revision><timestamp>${time}</timestamp><contributor><username>Author ${page % 50}</username></contributor><text>${text}</text></revision>\n`;
    }
    yield '</page>\n';
  }
  yield '</mediawiki>\n';
}

export async function largeImport(data, report) {
  const [dump, wiki] = [join(data, 'dump.xml'), join(data, 'imported')];
  if (!existsSync(dump)) await pipeline(dumpOf(new Corpus(10_000), 10), createWriteStream(dump));
  rmSync(wiki, { recursive: true, force: true });
  const importer = launch(process.execPath, [SHEAF, 'import', 'mediawiki', dump, '--wiki', wiki], { stdio: 'ignore' });
  let peak = 0;
  const sampler = setInterval(() => {
    peak = Math.max(peak, importer.residentWithChildren());
  }, 200);
  const seconds = (await timed(() => importer.exited)) / 1000;
  clearInterval(sampler);
  const commits = Number((await execute('git', ['rev-list', '--count', 'HEAD'], { cwd: wiki })).stdout);
  if (commits < 100_000) throw new Error(`Only ${commits} commits were made`);
  report('Import 100,000 revisions, s', 'Sheaf', seconds);
  report('Import 100,000 revisions, peak MB with git', 'Sheaf', peak);
}
