/** A static site. Its URLs are relative and its scripts never call `fetch`, so it also works under `file://`. */
import { textOf } from '../../../markup/walk.js';
import type { Book, Chapter } from '../book.js';
import { attachmentFiles, type ExportJob, type OutputFile } from '../exporter.js';
import { fileNameOf, linkAcrossFiles, renderArticle } from './articles.js';
import { labelOf, Navigation } from './navigation.js';
import { Theme } from './theme.js';

/** The script that src/browser/static-search.ts loads: each page's URL, title and text. */
async function* searchIndex(book: Book): AsyncGenerator<string> {
  yield 'window.sheafPages = [\n';
  for (const chapter of book.chapters) {
    const text = textOf(chapter.tree).replace(/\s+/g, ' ').trim();
    yield `${JSON.stringify([fileNameOf(book, chapter), chapter.title, text]).normalize()},\n`;
  }
  yield '];\n';
}

export async function* renderSite(book: Book, job: ExportJob): AsyncGenerator<OutputFile> {
  const theme = new Theme(book, job.options);
  const navigation = new Navigation(book.chapters, (chapter) => fileNameOf(book, chapter));
  const linkTo = (chapter?: Chapter): object | undefined =>
    chapter && { href: fileNameOf(book, chapter), title: chapter.title };
  let hasMath = false;
  for (const [index, node] of navigation.nodes.entries()) {
    const article = linkAcrossFiles(book, renderArticle(node.chapter, job, theme.t));
    hasMath ||= article.hasMath;
    const content = theme.render('site-page', {
      article,
      title: node.parent ? labelOf(node.chapter) : node.chapter.title,
      breadcrumbs: navigation.breadcrumbs(node),
      sidebar: navigation.sidebar(node),
      previous: linkTo(book.chapters[index - 1]),
      next: linkTo(book.chapters[index + 1]),
    });
    yield { path: fileNameOf(book, node.chapter), content };
  }
  const contents = navigation.contents();
  yield { path: 'toc.html', content: theme.render('site-contents', { title: theme.t('Contents'), contents }) };
  yield { path: 'search.html', content: theme.render('site-search', { title: theme.t('Search') }) };
  yield { path: 'assets/search-index.js', content: searchIndex(book) };
  for (const entry of ['static-search.js', 'icon.svg']) yield { path: `assets/${entry}`, content: theme.asset(entry) };
  yield* theme.styleFiles(hasMath);
  yield* attachmentFiles(book);
}
