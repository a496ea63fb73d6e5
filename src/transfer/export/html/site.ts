/** A static site. Every address in it is relative and nothing is fetched by script, so it also works from a disk. */
import { textOf } from '../../../markup/walk.js';
import type { Book, Chapter } from '../book.js';
import { type ExportJob, filesOf, type OutputFile } from '../exporter.js';
import { articleOf, fileOf, linkAcrossFiles } from './articles.js';
import { labelOf, Navigation } from './navigation.js';
import { Theme } from './theme.js';

/** The script that src/browser/static-search.ts loads: each page's address, title and words. */
async function* searchIndex(book: Book): AsyncGenerator<string> {
  yield 'window.sheafPages = [\n';
  for (const chapter of book.chapters) {
    const words = textOf(chapter.tree).replace(/\s+/g, ' ').trim();
    yield `${JSON.stringify([fileOf(book, chapter), chapter.title, words]).normalize()},\n`;
  }
  yield '];\n';
}

export async function* writeSite(book: Book, job: ExportJob): AsyncGenerator<OutputFile> {
  const theme = new Theme(book, job.options);
  const navigation = new Navigation(book.chapters, (chapter) => fileOf(book, chapter));
  const linkTo = (chapter?: Chapter): object | undefined =>
    chapter && { href: fileOf(book, chapter), title: chapter.title };
  let hasMath = false;
  for (const [at, branch] of navigation.all.entries()) {
    const article = linkAcrossFiles(book, articleOf(branch.chapter, job, theme.t));
    hasMath ||= article.hasMath;
    const content = theme.render('site-page', {
      article,
      title: branch.parent ? labelOf(branch.chapter) : branch.chapter.title,
      crumbs: navigation.crumbs(branch),
      nearby: navigation.around(branch),
      previous: linkTo(book.chapters[at - 1]),
      next: linkTo(book.chapters[at + 1]),
    });
    yield { path: fileOf(book, branch.chapter), content };
  }
  const contents = navigation.contents();
  yield { path: 'toc.html', content: theme.render('site-contents', { title: theme.t('Contents'), contents }) };
  yield { path: 'search.html', content: theme.render('site-search', { title: theme.t('Search') }) };
  yield { path: 'assets/search-index.js', content: searchIndex(book) };
  for (const entry of ['static-search.js', 'icon.svg']) yield { path: `assets/${entry}`, content: theme.asset(entry) };
  yield* theme.styleFiles(hasMath);
  yield* filesOf(book);
}
