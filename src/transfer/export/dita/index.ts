/** DITA 1.2: a bookmap with files of topics, or one topic that holds all the others. */
import type { Node } from '../../../markup/tree.js';
import { percentEncode } from '../../../markup/urls.js';
import { visit } from '../../../markup/walk.js';
import { Refusal } from '../../../pages/refusal.js';
import type { Book } from '../book.js';
import { type Exporter, type ExportJob, filesOf, type OutputFile } from '../exporter.js';
import { nestPages, type Outline, outlineOf, type Section } from '../sections.js';
import { block, optional, tag, XML_DECLARATION } from '../xml.js';
import { TopicWriter } from './topic-writer.js';

const MAP_DOCTYPE = '<!DOCTYPE bookmap PUBLIC "-//OASIS//DTD DITA BookMap//EN" "bookmap.dtd">';
const TOPIC_DOCTYPE = '<!DOCTYPE topic PUBLIC "-//OASIS//DTD DITA Topic//EN" "topic.dtd">';
/** No chapter has this id. */
const BOOK_ID = 'index';

const idOf = ({ chapter }: Outline, { heading }: Section): string => heading?.id ?? chapter.id;

/** The steps of the folder for topics, which must lie within the output. */
function stepsOf(folder: string): string[] {
  const steps = folder.split('/').filter((step) => step !== '' && step !== '.');
  if (/^\/|[\\:]/.test(folder) || steps.includes('..'))
    throw new Refusal('invalid', 'The folder for topics must lie within the output, and {folder} does not.', {
      folder,
    });
  return steps;
}

class Topics {
  private readonly isSplit: boolean;
  private readonly folder: string[];
  /** Where each id is: the file, which is empty when there is only one, and the address within it. */
  private readonly places = new Map<string, { file: string; fragment: string }>();
  readonly files: OutputFile[] = [];

  constructor(
    private readonly job: ExportJob,
    outlines: Outline[],
  ) {
    this.isSplit = job.options.topics !== 'none';
    this.folder = this.isSplit ? stepsOf(job.options.topicFolder ?? 'topics') : [];
    for (const outline of outlines) this.locate(outline, outline.body, '');
  }

  private startsFile({ body }: Outline, { heading }: Section): boolean {
    const deepest = this.job.options.topics === 'level1' ? 2 : (body.sections[0]?.heading.depth ?? 0);
    return this.isSplit && (heading?.depth ?? 0) <= deepest;
  }

  private locate(outline: Outline, section: Section, outerFile: string): void {
    const id = idOf(outline, section);
    const file = this.startsFile(outline, section) ? `${id}.dita` : outerFile;
    const record = (node: Node): void => {
      const note = node.type === 'footnoteReference' && outline.footnotes.get(node.identifier);
      if (note) visit(note.content, record);
      if ('id' in node && node.id) this.places.set(node.id, { file, fragment: `${id}/${node.id}` });
    };
    for (const node of [...(section.heading?.children ?? []), ...section.blocks]) visit(node, record);
    this.places.set(id, { file, fragment: id });
    for (const inner of section.sections) this.locate(outline, inner, file);
  }

  /** A section as a topic, with the sections that have no file of their own, and then `more`. */
  topic(outline: Outline, section: Section, more = ''): string {
    const id = idOf(outline, section);
    const writer = new TopicWriter(outline, id, {
      hrefOf: (target) => {
        const place = this.places.get(target);
        return place && `${place.file === this.places.get(id)?.file ? '' : place.file}#${place.fragment}`;
      },
      toRoot: '../'.repeat(this.folder.length),
      lose: (what) => this.job.lose(outline.chapter.name, what),
    });
    const inner = section.sections.filter((one) => !this.startsFile(outline, one));
    const content = writer.titleAndBody(section) + inner.map((one) => this.topic(outline, one)).join('') + more;
    return block('topic', content, { id, 'xml:lang': outline.chapter.language });
  }

  document(topic: string): string {
    return `${XML_DECLARATION}${this.job.options.topicDoctype ?? TOPIC_DOCTYPE}\n${topic}`;
  }

  /** Adds a section's files, and gives the map's element for them. */
  file(outline: Outline, section: Section, name = 'topicref', more = ''): string {
    const path = [...this.folder, `${idOf(outline, section)}.dita`];
    this.files.push({ path: path.join('/'), content: this.document(this.topic(outline, section)) });
    const inner = section.sections.filter((one) => this.startsFile(outline, one)).map((one) => this.file(outline, one));
    return block(name, inner.join('') + more, {
      href: percentEncode(path.join('/')).replace(/[#?]/g, encodeURIComponent),
    });
  }
}

const credits = ({ author, date }: Book): string =>
  optional('author', author) + (date ? block('critdates', tag('created', '', { date })) : '');

function bookmap(book: Book, chapters: string): string {
  const title = block(
    'booktitle',
    optional('mainbooktitle', book.title || ' ') + optional('booktitlealt', book.subtitle),
  );
  const meta = credits(book) + (book.version ? block('bookid', optional('edition', book.version)) : '');
  const contents = block('frontmatter', tag('booklists', tag('toc')));
  return block('bookmap', title + (meta && block('bookmeta', meta)) + contents + chapters, {
    'xml:lang': book.language,
  });
}

/** The one page itself, or a topic for the book around all pages. */
function wholeTopic(book: Book, outlines: Outline[], topics: Topics): string {
  const pages = nestPages(outlines, (outline, subpages) => topics.topic(outline, outline.body, subpages));
  const about = optional('shortdesc', book.subtitle) + (credits(book) && block('prolog', credits(book)));
  if (outlines.length === 1 && book.chapters[0]?.title === book.title && !about) return pages;
  return block('topic', optional('title', book.title || ' ') + about + pages, {
    id: BOOK_ID,
    'xml:lang': book.language,
  });
}

export const exportDita: Exporter = async function* (job) {
  const book = await job.book();
  const outlines = book.chapters.map(outlineOf);
  const topics = new Topics(job, outlines);
  if (job.options.topics === 'none') {
    yield { path: 'book.dita', content: topics.document(wholeTopic(book, outlines, topics)) };
  } else {
    const chapters = nestPages(outlines, (outline, subpages, isTop) =>
      topics.file(outline, outline.body, isTop ? 'chapter' : 'topicref', subpages),
    );
    const content = `${XML_DECLARATION}${job.options.doctype ?? MAP_DOCTYPE}\n${bookmap(book, chapters)}`;
    yield { path: 'book.ditamap', content };
    yield* topics.files;
  }
  yield* filesOf(book);
};
