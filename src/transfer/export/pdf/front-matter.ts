/** The title page and the contents. */
import type { Content, TableCell } from 'pdfmake/interfaces.js';
import { headingText } from '../../../markup/headings.js';
import type { Book } from '../book.js';
import { isRightToLeft } from './bidi.js';
import type { Fonts } from './fonts.js';
import { BODY, COLORS, destinationName, type Frame, horizontalRule, type Style, withAttributes } from './layout.js';
import { layOutPlainText } from './text.js';

/** The part of a book that is sent to the worker thread. */
export type SerializableBook = Omit<Book, 'files' | 'chapterById'>;

/** A book with more chapters lists no sections, to keep its contents short. */
const MAX_CHAPTERS_WITH_SECTIONS = 20;
const NUMBER_WIDTH = 36;

export const hasFrontMatter = ({ chapters, subtitle, author, date, version }: SerializableBook): boolean =>
  chapters.length > 1 || Boolean(subtitle || author || date || version);

export function layOutTitlePage(book: SerializableBook, frame: Frame, fonts: Fonts): Content {
  const line = (text: string | undefined, style: Style, above = 0): Content =>
    text
      ? { stack: [layOutPlainText(text, { ...frame, style, align: 'center' }, fonts)], margin: [0, above, 0, 0] }
      : [];
  const quiet = withAttributes(BODY, { color: COLORS.quiet });
  return [
    line(book.title, { ...BODY, size: 28 }, frame.height / 4),
    line(book.subtitle, { ...quiet, size: 14, italics: true }, 4),
    { stack: [horizontalRule(80, 22, 30)], alignment: 'center' },
    line(book.author, { ...BODY, size: 13 }),
    line(book.version, quiet, 14),
    line(book.date, quiet, 2),
  ];
}

export function layOutChapterTitle(title: string, frame: Frame, fonts: Fonts): Content {
  return [
    layOutPlainText(title, { ...frame, style: { ...BODY, size: 22 } }, fonts),
    horizontalRule(frame.width, 2, 18),
  ];
}

export function layOutContents({ chapters, title }: SerializableBook, frame: Frame, fonts: Fonts): Content {
  const isRtl = isRightToLeft(title);
  const width = frame.width - NUMBER_WIDTH;
  const ordered = <Item>(pair: Item[]): Item[] => (isRtl ? pair.reverse() : pair);
  function row(id: string, text: string, depth: number, style: Style): TableCell[] {
    const indent = 14 * Math.min(depth, 8);
    const linked = withAttributes(style, { linkToDestination: destinationName(id) });
    const label = layOutPlainText(
      text,
      { ...frame, width: width - indent, style: linked, align: isRtl ? 'right' : 'left' },
      fonts,
    );
    const above = depth === 0 ? 5 : 1;
    return ordered<TableCell>([
      { stack: [label], margin: [isRtl ? 0 : indent, above, isRtl ? indent : 0, 0] },
      {
        ...fonts.toRuns({ text: '0', style })[0],
        pageReference: destinationName(id),
        alignment: isRtl ? 'left' : 'right',
        margin: [0, above, 0, 0],
      } as TableCell,
    ]);
  }
  const section = withAttributes({ ...BODY, size: 9 }, { color: COLORS.quiet });
  const body = chapters.flatMap(({ id, title: name, depth, tree }) => [
    row(id, name, depth, BODY),
    ...(chapters.length > MAX_CHAPTERS_WITH_SECTIONS ? [] : tree.children).flatMap((node) =>
      node.type === 'heading' && node.depth === 2 && node.id
        ? [row(node.id, headingText(node), depth + 1, section)]
        : [],
    ),
  ]);
  return [
    layOutChapterTitle('Contents', frame, fonts),
    {
      table: { widths: ordered([width, NUMBER_WIDTH]), body, dontBreakRows: true },
      layout: {
        hLineWidth: (index) => (index > 0 && index < body.length ? 0.25 : 0),
        hLineColor: () => '#e4e4e4',
        vLineWidth: () => 0,
        paddingLeft: () => 0,
        paddingRight: () => 0,
        paddingTop: () => 2,
        paddingBottom: () => 0,
      },
    },
  ];
}
