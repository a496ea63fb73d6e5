import { headingsOf, headingText, type OutlineEntry } from '../../../markup/headings.js';
import { writeHtml } from '../../../markup/writers/html.js';
import { type BrowserFeature, createCodeAndMathOptions } from '../../../render/code-and-math.js';
import type { Book, Chapter } from '../book.js';
import type { ExportJob } from '../exporter.js';
import { editStartTags } from '../start-tags.js';

/** A chapter as HTML. Its links are the book's `#id` ones until `linkAcrossFiles` rewrites them. */
export interface Article {
  chapter: Chapter;
  html: string;
  outline: OutlineEntry[];
  hasMath: boolean;
}

const outlineOf = ({ tree }: Chapter): OutlineEntry[] =>
  headingsOf(tree).map((heading) => ({ depth: heading.depth, id: heading.id ?? '', title: headingText(heading) }));

export function renderArticle(chapter: Chapter, job: ExportJob, translate: (text: string) => string): Article {
  const features = new Set<BrowserFeature>();
  const rendered = writeHtml(chapter.tree, { ...createCodeAndMathOptions(features), translate });
  if (features.has('diagram')) job.reportLoss(chapter.name, 'a Mermaid diagram is shown as its code');
  const html = editStartTags(rendered, (attributes) => {
    for (const [name, value] of attributes) {
      // Chapters may share a file, and each numbers its footnotes from 1.
      if (name === 'id' || name === 'href') attributes.set(name, value.replace(/^#?fn(ref)?:/, `$&${chapter.id}:`));
      if (name !== 'src' && name !== 'href') continue;
      if (value === '') attributes.delete(name);
      // Under `file://`, a protocol-relative URL would name a file on that host.
      if (value.startsWith('//')) attributes.set(name, `https:${value}`);
    }
  });
  return { chapter, html, outline: outlineOf(chapter), hasMath: features.has('math') };
}

export const fileNameOf = (book: Book, chapter: Chapter): string =>
  chapter === book.chapters[0] ? 'index.html' : `${chapter.id}.html`;

/** Returns a copy of the article whose links point at the files of other chapters. */
export function linkAcrossFiles(book: Book, article: Article): Article {
  const html = editStartTags(article.html, (attributes) => {
    const href = attributes.get('href');
    const target = href?.startsWith('#') && book.chapterById.get(href.slice(1));
    if (!target) return;
    if (href === `#${target.id}`) attributes.set('href', fileNameOf(book, target));
    else if (target !== article.chapter) attributes.set('href', fileNameOf(book, target) + href);
  });
  return { ...article, html };
}
