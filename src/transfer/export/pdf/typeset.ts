/** Sets a book with a chapter for each page. */
import type { Content } from 'pdfmake/interfaces.js';
import type { Chapter } from '../book.js';
import type { ExportJob } from '../exporter.js';
import { BlockSetter } from './blocks.js';
import { BODY, destination, type Frame, GAP, MARGINS, PAPERS, reserve, SMALL } from './design.js';
import { Fonts } from './fonts.js';
import { type BookText, chapterTitle, contents, hasFrontMatter, titlePage } from './front.js';
import { loadPictures, type Pictures } from './pictures.js';
import { print } from './print.js';
import { plain } from './text.js';

export interface Order {
  book: BookText;
  /** By URL, with its bytes if it is a file of the wiki. */
  pictures: Map<string, Uint8Array | undefined>;
  paper: keyof typeof PAPERS;
  fonts: string[];
}

const LONGEST_RUNNING_TITLE = 70;

/** Starts a new page, and puts the title and the page's number at the foot of each. */
function section(content: Content, title: string, frame: Frame, fonts: Fonts): Content {
  const width = frame.width - 40;
  const short = title.length > LONGEST_RUNNING_TITLE ? `${title.slice(0, LONGEST_RUNNING_TITLE)}…` : title;
  const label = plain(short, { ...frame, width, style: SMALL, align: 'left' }, fonts);
  const footer = (page: number): Content => ({
    columns: [
      { width, stack: [structuredClone(label)] },
      { text: fonts.runs({ text: String(page), style: SMALL }), alignment: 'right' },
    ],
    margin: [MARGINS.side, 28, MARGINS.side, 0],
  });
  return { section: content, footer };
}

function chapterContent(
  { id, title, tree }: Chapter,
  parent: Chapter | undefined,
  frame: Frame,
  tools: { fonts: Fonts; pictures: Pictures; lose(what: string): void },
): Content {
  const notes = tree.children.filter((node) => node.type === 'footnoteDefinition');
  const body = tree.children.filter((node) => node.type !== 'footnoteDefinition');
  const setter = new BlockSetter({ ...tools, chapterId: id, notes: new Set(notes.map((note) => note.identifier)) });
  return [
    reserve(1, {
      id: destination(id),
      outline: true,
      outlineText: title,
      outlineParentId: parent && destination(parent.id),
    }),
    chapterTitle(title, frame, tools.fonts),
    ...setter.blocks(body, frame),
    ...setter.footnotes(notes, frame),
  ];
}

export async function typeset(order: Order, report: ExportJob['lose']): Promise<Buffer> {
  const { book } = order;
  const fonts = new Fonts(order.fonts);
  const pictures = await loadPictures(order.pictures);
  const paper = PAPERS[order.paper];
  const { side, top, bottom } = MARGINS;
  const frame: Frame = { width: paper.width - 2 * side, height: paper.height - top - bottom, style: BODY, gap: GAP };

  const ancestors: Chapter[] = [];
  const content = book.chapters.map((chapter) => {
    const lose = (what: string): void => report(chapter.name, what);
    fonts.turnTo(chapter.language, lose);
    while ((ancestors.at(-1)?.depth ?? -1) >= chapter.depth) ancestors.pop();
    const body = chapterContent(chapter, ancestors.at(-1), frame, { fonts, pictures, lose });
    ancestors.push(chapter);
    return section(body, chapter.title, frame, fonts);
  });
  if (hasFrontMatter(book)) {
    fonts.turnTo(book.language, (what) => report(book.title, what));
    content.unshift(
      { section: titlePage(book, frame, fonts) },
      section(contents(book, frame, fonts), book.title, frame, fonts),
    );
  }
  const info = {
    title: book.title,
    creator: 'Sheaf',
    ...(book.author && { author: book.author }),
    ...(book.subtitle && { subject: book.subtitle }),
  };
  const pageMargins: [number, number, number, number] = [side, top, side, bottom];
  return print(
    { content, info, language: book.language, displayTitle: true, pageSize: paper, pageMargins },
    fonts.dictionary,
  );
}
