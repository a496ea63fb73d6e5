/** DITA 1.2: a bookmap with files of topics, or one topic that holds all the others. */
import type { Node } from '../../../markup/tree.js';
import { percentEncode } from '../../../markup/urls.js';
import { visit } from '../../../markup/walk.js';
import { Refusal } from '../../../pages/refusal.js';
import type { Book } from '../book.js';
import { attachmentFiles, type Exporter, type ExportJob, type OutputFile } from '../exporter.js';
import { nestChapters, type Outline, outlineOf, type Section } from '../sections.js';
import { blockTag, tag, textElement, XML_DECLARATION } from '../xml.js';
import { TopicWriter } from './topic-writer.js';

const MAP_DOCTYPE = '<!DOCTYPE bookmap PUBLIC "-//OASIS//DTD DITA BookMap//EN" "bookmap.dtd">';
const TOPIC_DOCTYPE = '<!DOCTYPE topic PUBLIC "-//OASIS//DTD DITA Topic//EN" "topic.dtd">';
/** No chapter has this id. */
const BOOK_ID = 'index';

const idOf = ({ chapter }: Outline, { heading }: Section): string => heading?.id ?? chapter.id;

/** Returns the path segments of the topic folder. Throws a `Refusal` if it leads outside the output. */
function parseTopicFolder(folder: string): string[] {
  const segments = folder.split('/').filter((segment) => segment !== '' && segment !== '.');
  if (/^\/|[\\:]/.test(folder) || segments.includes('..'))
    throw new Refusal('invalid', 'The folder for topics must lie within the output, and {folder} does not.', {
      folder,
    });
  return segments;
}

class TopicBuilder {
  private readonly isSplit: boolean;
  private readonly folder: string[];
  /** Each id's file (`''` when there is only one) and its fragment within that file. */
  private readonly locations = new Map<string, { file: string; fragment: string }>();
  readonly files: OutputFile[] = [];

  constructor(
    private readonly job: ExportJob,
    outlines: Outline[],
  ) {
    this.isSplit = job.options.topics !== 'none';
    this.folder = this.isSplit ? parseTopicFolder(job.options.topicFolder ?? 'topics') : [];
    for (const outline of outlines) this.recordLocations(outline, outline.body, '');
  }

  private startsFile({ body }: Outline, { heading }: Section): boolean {
    const deepest = this.job.options.topics === 'level1' ? 2 : (body.sections[0]?.heading.depth ?? 0);
    return this.isSplit && (heading?.depth ?? 0) <= deepest;
  }

  private recordLocations(outline: Outline, section: Section, outerFile: string): void {
    const id = idOf(outline, section);
    const file = this.startsFile(outline, section) ? `${id}.dita` : outerFile;
    const record = (node: Node): void => {
      const note = node.type === 'footnoteReference' && outline.footnotes.get(node.identifier);
      if (note) visit(note.content, record);
      if ('id' in node && node.id) this.locations.set(node.id, { file, fragment: `${id}/${node.id}` });
    };
    for (const node of [...(section.heading?.children ?? []), ...section.blocks]) visit(node, record);
    this.locations.set(id, { file, fragment: id });
    for (const inner of section.sections) this.recordLocations(outline, inner, file);
  }

  /** Returns a section as a topic that nests the subsections without a file of their own, then `subpages`. */
  renderTopic(outline: Outline, section: Section, subpages = ''): string {
    const id = idOf(outline, section);
    const writer = new TopicWriter(outline, id, {
      hrefOf: (target) => {
        const location = this.locations.get(target);
        return (
          location && `${location.file === this.locations.get(id)?.file ? '' : location.file}#${location.fragment}`
        );
      },
      pathToRoot: '../'.repeat(this.folder.length),
      reportLoss: (message) => this.job.reportLoss(outline.chapter.name, message),
    });
    const inner = section.sections.filter((subsection) => !this.startsFile(outline, subsection));
    const content =
      writer.titleAndBody(section) +
      inner.map((subsection) => this.renderTopic(outline, subsection)).join('') +
      subpages;
    return blockTag('topic', content, { id, 'xml:lang': outline.chapter.language });
  }

  renderDocument(topic: string): string {
    return `${XML_DECLARATION}${this.job.options.topicDoctype ?? TOPIC_DOCTYPE}\n${topic}`;
  }

  /** Adds a section's files, and returns the map's element for them. */
  addFile(outline: Outline, section: Section, name = 'topicref', subpages = ''): string {
    const path = [...this.folder, `${idOf(outline, section)}.dita`];
    this.files.push({ path: path.join('/'), content: this.renderDocument(this.renderTopic(outline, section)) });
    const inner = section.sections
      .filter((subsection) => this.startsFile(outline, subsection))
      .map((subsection) => this.addFile(outline, subsection));
    return blockTag(name, inner.join('') + subpages, {
      href: percentEncode(path.join('/')).replace(/[#?]/g, encodeURIComponent),
    });
  }
}

const renderCredits = ({ author, date }: Book): string =>
  textElement('author', author) + (date ? blockTag('critdates', tag('created', '', { date })) : '');

function renderBookmap(book: Book, chapters: string): string {
  const title = blockTag(
    'booktitle',
    textElement('mainbooktitle', book.title || ' ') + textElement('booktitlealt', book.subtitle),
  );
  const meta = renderCredits(book) + (book.version ? blockTag('bookid', textElement('edition', book.version)) : '');
  const contents = blockTag('frontmatter', tag('booklists', tag('toc')));
  return blockTag('bookmap', title + (meta && blockTag('bookmeta', meta)) + contents + chapters, {
    'xml:lang': book.language,
  });
}

/** Returns the only page's topic, or a topic for the book that nests all pages. */
function renderSingleTopic(book: Book, outlines: Outline[], topics: TopicBuilder): string {
  const pages = nestChapters(outlines, (outline, subpages) => topics.renderTopic(outline, outline.body, subpages));
  const about =
    textElement('shortdesc', book.subtitle) + (renderCredits(book) && blockTag('prolog', renderCredits(book)));
  if (outlines.length === 1 && book.chapters[0]?.title === book.title && !about) return pages;
  return blockTag('topic', textElement('title', book.title || ' ') + about + pages, {
    id: BOOK_ID,
    'xml:lang': book.language,
  });
}

export const exportDita: Exporter = async function* (job) {
  const book = await job.book();
  const outlines = book.chapters.map(outlineOf);
  const topics = new TopicBuilder(job, outlines);
  if (job.options.topics === 'none') {
    yield { path: 'book.dita', content: topics.renderDocument(renderSingleTopic(book, outlines, topics)) };
  } else {
    const chapters = nestChapters(outlines, (outline, subpages, isTop) =>
      topics.addFile(outline, outline.body, isTop ? 'chapter' : 'topicref', subpages),
    );
    const content = `${XML_DECLARATION}${job.options.doctype ?? MAP_DOCTYPE}\n${renderBookmap(book, chapters)}`;
    yield { path: 'book.ditamap', content };
    yield* topics.files;
  }
  yield* attachmentFiles(book);
};
