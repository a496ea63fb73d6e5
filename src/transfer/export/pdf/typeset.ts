/** Typesets a book with a chapter for each page. */
import type { Content } from 'pdfmake/interfaces.js';
import type { Chapter } from '../book.js';
import type { LossReporter } from '../exporter.js';
import { BlockLayout } from './blocks.js';
import { Fonts } from './fonts.js';
import {
  hasFrontMatter,
  layOutChapterTitle,
  layOutContents,
  layOutTitlePage,
  type SerializableBook,
} from './front-matter.js';
import { BODY, destinationName, type Frame, GAP, MARGINS, PAPERS, reserveSpace, SMALL } from './layout.js';
import { loadPictures, type Pictures } from './pictures.js';
import { renderPdf } from './render.js';
import { layOutPlainText } from './text.js';

export interface TypesetRequest {
  book: SerializableBook;
  /** Each picture's bytes by URL, or `undefined` if it is not a file of the wiki. */
  pictures: Map<string, Uint8Array | undefined>;
  paper: keyof typeof PAPERS;
  fonts: string[];
}

const MAX_FOOTER_TITLE_LENGTH = 70;

/** Starts a new page, and puts the title and the page's number at the foot of each. */
function sectionWithFooter(content: Content, title: string, frame: Frame, fonts: Fonts): Content {
  const width = frame.width - 40;
  const short = title.length > MAX_FOOTER_TITLE_LENGTH ? `${title.slice(0, MAX_FOOTER_TITLE_LENGTH)}…` : title;
  const label = layOutPlainText(short, { ...frame, width, style: SMALL, align: 'left' }, fonts);
  const footer = (page: number): Content => ({
    columns: [
      { width, stack: [structuredClone(label)] },
      { text: fonts.toRuns({ text: String(page), style: SMALL }), alignment: 'right' },
    ],
    margin: [MARGINS.side, 28, MARGINS.side, 0],
  });
  return { section: content, footer };
}

function layOutChapter(
  { id, title, tree }: Chapter,
  parent: Chapter | undefined,
  frame: Frame,
  resources: { fonts: Fonts; pictures: Pictures; reportLoss(message: string): void },
): Content {
  const notes = tree.children.filter((node) => node.type === 'footnoteDefinition');
  const body = tree.children.filter((node) => node.type !== 'footnoteDefinition');
  const layout = new BlockLayout({
    ...resources,
    chapterId: id,
    footnoteIds: new Set(notes.map((note) => note.identifier)),
  });
  return [
    reserveSpace(1, {
      id: destinationName(id),
      outline: true,
      outlineText: title,
      outlineParentId: parent && destinationName(parent.id),
    }),
    layOutChapterTitle(title, frame, resources.fonts),
    ...layout.blocks(body, frame),
    ...layout.footnotes(notes, frame),
  ];
}

/** Returns the PDF. Throws a `Refusal` if one of the requested fonts cannot be read. */
export async function typeset(request: TypesetRequest, report: LossReporter): Promise<Buffer> {
  const { book } = request;
  const fonts = new Fonts(request.fonts);
  const pictures = await loadPictures(request.pictures);
  const paper = PAPERS[request.paper];
  const { side, top, bottom } = MARGINS;
  const frame: Frame = { width: paper.width - 2 * side, height: paper.height - top - bottom, style: BODY, gap: GAP };

  const ancestors: Chapter[] = [];
  const content = book.chapters.map((chapter) => {
    const reportLoss = (message: string): void => report(chapter.name, message);
    fonts.setContext(chapter.language, reportLoss);
    while ((ancestors.at(-1)?.depth ?? -1) >= chapter.depth) ancestors.pop();
    const body = layOutChapter(chapter, ancestors.at(-1), frame, { fonts, pictures, reportLoss });
    ancestors.push(chapter);
    return sectionWithFooter(body, chapter.title, frame, fonts);
  });
  if (hasFrontMatter(book)) {
    fonts.setContext(book.language, (message) => report(book.title, message));
    content.unshift(
      { section: layOutTitlePage(book, frame, fonts) },
      sectionWithFooter(layOutContents(book, frame, fonts), book.title, frame, fonts),
    );
  }
  const info = {
    title: book.title,
    creator: 'Sheaf',
    ...(book.author && { author: book.author }),
    ...(book.subtitle && { subject: book.subtitle }),
  };
  const pageMargins: [number, number, number, number] = [side, top, side, bottom];
  return renderPdf(
    { content, info, language: book.language, displayTitle: true, pageSize: paper, pageMargins },
    fonts.dictionary,
  );
}
