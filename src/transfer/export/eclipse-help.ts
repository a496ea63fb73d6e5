/** Help for an Eclipse plug-in. The help viewer provides navigation and search, so the pages are plain. */
import { headingText } from '../../markup/headings.js';
import { percentEncode } from '../../markup/urls.js';
import type { Chapter } from './book.js';
import { attachmentFiles, type ExportJob, type OutputFile } from './exporter.js';
import { fileNameOf, linkAcrossFiles, renderArticle } from './html/articles.js';
import { Navigation, type NavigationNode } from './html/navigation.js';
import { Theme } from './html/theme.js';
import { type Section, sectionsOf } from './sections.js';
import { blockTag, XML_DECLARATION } from './xml.js';

const topic = (label: string, href: string, children: string[]): string =>
  blockTag('topic', children.length > 0 ? `\n${children.join('')}` : '', { label: label || '§', href });

function sectionTopics({ sections }: Section, file: string): string[] {
  return sections.flatMap((section) => {
    const { heading } = section;
    return heading ? topic(headingText(heading), `${file}#${heading.id}`, sectionTopics(section, file)) : [];
  });
}

function chapterTopic({ chapter, children: branches }: NavigationNode, hrefOf: (chapter: Chapter) => string): string {
  const file = hrefOf(chapter);
  const subpages = branches.map((node) => chapterTopic(node, hrefOf));
  return topic(chapter.title, file, [...sectionTopics(sectionsOf(chapter.tree).body, file), ...subpages]);
}

export async function* exportEclipseHelp(job: ExportJob): AsyncGenerator<OutputFile> {
  const book = await job.book({ keepsHtml: true });
  const folders = (job.options.helpPrefix ?? '').split(/[/\\]/).filter((folder) => folder !== '' && folder !== '.');
  const pluginHref = (file: string): string => percentEncode([...folders, file].join('/'));
  const hrefOf = (chapter: Chapter): string => pluginHref(fileNameOf(book, chapter));
  const topics = new Navigation(book.chapters, hrefOf).roots.map((node) => chapterTopic(node, hrefOf));
  const toc = blockTag('toc', `\n${topics.join('')}`, { label: book.title, topic: pluginHref('index.html') });
  yield { path: 'toc.xml', content: XML_DECLARATION + toc };

  const theme = new Theme(book, job.options);
  let hasMath = false;
  for (const chapter of book.chapters) {
    const article = linkAcrossFiles(book, renderArticle(chapter, job, theme.t));
    hasMath ||= article.hasMath;
    yield { path: fileNameOf(book, chapter), content: theme.render('help-page', { article }) };
  }
  yield* theme.styleFiles(hasMath);
  yield* attachmentFiles(book);
}
