/** Help for an Eclipse plug-in. The help viewer navigates and searches by itself, so the pages are plain. */
import { headingText } from '../../markup/headings.js';
import { percentEncode } from '../../markup/urls.js';
import type { Chapter } from './book.js';
import { type ExportJob, filesOf, type OutputFile } from './exporter.js';
import { articleOf, fileOf, linkAcrossFiles } from './html/articles.js';
import { type Branch, Navigation } from './html/navigation.js';
import { Theme } from './html/theme.js';
import { type Section, sectionsOf } from './sections.js';
import { block, XML_DECLARATION } from './xml.js';

const topic = (label: string, href: string, within: string[]): string =>
  block('topic', within.length > 0 ? `\n${within.join('')}` : '', { label: label || '§', href });

function sectionTopics({ sections }: Section, file: string): string[] {
  return sections.flatMap((section) => {
    const { heading } = section;
    return heading ? topic(headingText(heading), `${file}#${heading.id}`, sectionTopics(section, file)) : [];
  });
}

function chapterTopic({ chapter, branches }: Branch, addressOf: (chapter: Chapter) => string): string {
  const file = addressOf(chapter);
  const subpages = branches.map((branch) => chapterTopic(branch, addressOf));
  return topic(chapter.title, file, [...sectionTopics(sectionsOf(chapter.tree).body, file), ...subpages]);
}

export async function* exportEclipseHelp(job: ExportJob): AsyncGenerator<OutputFile> {
  const book = await job.book({ keepsHtml: true });
  const folders = (job.options.helpPrefix ?? '').split(/[/\\]/).filter((folder) => folder !== '' && folder !== '.');
  const inPlugin = (file: string): string => percentEncode([...folders, file].join('/'));
  const addressOf = (chapter: Chapter): string => inPlugin(fileOf(book, chapter));
  const topics = new Navigation(book.chapters, addressOf).top.map((branch) => chapterTopic(branch, addressOf));
  const toc = block('toc', `\n${topics.join('')}`, { label: book.title, topic: inPlugin('index.html') });
  yield { path: 'toc.xml', content: XML_DECLARATION + toc };

  const theme = new Theme(book, job.options);
  let hasMath = false;
  for (const chapter of book.chapters) {
    const article = linkAcrossFiles(book, articleOf(chapter, job, theme.t));
    hasMath ||= article.hasMath;
    yield { path: fileOf(book, chapter), content: theme.render('help-page', { article }) };
  }
  yield* theme.styleFiles(hasMath);
  yield* filesOf(book);
}
