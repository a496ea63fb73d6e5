import { headingsOf, headingText, type OutlineEntry } from '../../../markup/headings.js';
import { writeHtml } from '../../../markup/writers/html.js';
import { type Feature, typography } from '../../../render/typography.js';
import type { Book, Chapter } from '../book.js';
import type { ExportJob } from '../exporter.js';
import { editStartTags } from '../start-tags.js';

/** A chapter as HTML. Its addresses are still the book's. */
export interface Article {
  chapter: Chapter;
  html: string;
  outline: OutlineEntry[];
  hasMath: boolean;
}

const outlineOf = ({ tree }: Chapter): OutlineEntry[] =>
  headingsOf(tree).map((heading) => ({ depth: heading.depth, id: heading.id ?? '', title: headingText(heading) }));

export function articleOf(chapter: Chapter, job: ExportJob, translate: (words: string) => string): Article {
  const used = new Set<Feature>();
  const written = writeHtml(chapter.tree, { ...typography(used), translate });
  if (used.has('diagram')) job.lose(chapter.name, 'a Mermaid diagram is shown as its code');
  const html = editStartTags(written, (attributes) => {
    for (const [name, value] of attributes) {
      // Chapters may come to share a file, and each numbers its footnotes from 1.
      if (name === 'id' || name === 'href') attributes.set(name, value.replace(/^#?fn(ref)?:/, `$&${chapter.id}:`));
      if (name !== 'src' && name !== 'href') continue;
      if (value === '') attributes.delete(name);
      // Read from a disk, an address without a scheme would name a file on that host.
      if (value.startsWith('//')) attributes.set(name, `https:${value}`);
    }
  });
  return { chapter, html, outline: outlineOf(chapter), hasMath: used.has('math') };
}

export const fileOf = (book: Book, chapter: Chapter): string =>
  chapter === book.chapters[0] ? 'index.html' : `${chapter.id}.html`;

/** Points an article's links at the files of other chapters. */
export function linkAcrossFiles(book: Book, article: Article): Article {
  const html = editStartTags(article.html, (attributes) => {
    const href = attributes.get('href');
    const target = href?.startsWith('#') && book.chapterOf.get(href.slice(1));
    if (!target) return;
    if (href === `#${target.id}`) attributes.set('href', fileOf(book, target));
    else if (target !== article.chapter) attributes.set('href', fileOf(book, target) + href);
  });
  return { ...article, html };
}
