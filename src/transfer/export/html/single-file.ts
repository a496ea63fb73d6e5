import { lookup } from 'mime-types';
import { lastSegment } from '../../../pages/names.js';
import { formatSize } from '../../../pages/settings.js';
import type { Book } from '../book.js';
import type { ExportJob } from '../exporter.js';
import { editStartTags } from '../start-tags.js';
import { type Article, renderArticle } from './articles.js';
import { Navigation } from './navigation.js';
import { Theme } from './theme.js';

/** A file is embedded once per use, so without a limit a short page could exhaust memory. */
const MAX_EMBEDDED_BYTES = 100 * 2 ** 20;

/** Embeds attachments in the articles as `data:` URLs: pictures inline, and other files as download links. */
async function embedFiles(articles: Article[], book: Book, job: ExportJob): Promise<void> {
  const contents = new Map<string, Buffer>();
  let readBudget = MAX_EMBEDDED_BYTES;
  for (const [path, read] of book.files) {
    const content = await read();
    if (!content || content.length > readBudget) continue;
    readBudget -= content.length;
    contents.set(path, content);
  }
  let embedBudget = MAX_EMBEDDED_BYTES;
  for (const article of articles) {
    article.html = editStartTags(article.html, (attributes) => {
      const name = attributes.has('src') ? 'src' : 'href';
      const path = attributes.get(name) ?? '';
      if (!book.files.has(path)) return;
      const content = contents.get(path);
      if (!content || content.length > embedBudget) {
        attributes.delete(name);
        job.reportLoss(
          article.chapter.name,
          `${path} was left out: one file holds ${formatSize(MAX_EMBEDDED_BYTES)} of attachments`,
        );
        return;
      }
      embedBudget -= content.length;
      const type = (name === 'src' && lookup(path)) || 'application/octet-stream';
      attributes.set(name, `data:${type};base64,${content.toString('base64')}`);
      if (name === 'href') attributes.set('download', lastSegment(path));
    });
  }
}

/** Returns the whole book as one self-contained HTML document. */
export async function renderSingleFile(book: Book, job: ExportJob): Promise<string> {
  const theme = new Theme(book, job.options);
  const articles = book.chapters.map((chapter) => renderArticle(chapter, job, theme.t));
  await embedFiles(articles, book, job);
  return theme.render('single-file', {
    articles,
    contents: new Navigation(book.chapters, ({ id }) => `#${id}`).contents(),
    styles: theme.inlineStyles(articles.some(({ hasMath }) => hasMath)),
  });
}
