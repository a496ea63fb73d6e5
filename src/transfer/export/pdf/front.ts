/** The title page and the contents. */
import type { Content, TableCell } from 'pdfmake/interfaces.js';
import { headingText } from '../../../markup/headings.js';
import type { Book } from '../book.js';
import { readsFromRight } from './bidi.js';
import { BODY, COLORS, destination, type Frame, marked, rule, type Style } from './design.js';
import type { Fonts } from './fonts.js';
import { plain } from './text.js';

export type BookText = Omit<Book, 'files' | 'chapterOf'>;

/** A book with more chapters lists only those, or its contents would be a chapter themselves. */
const MOST_CHAPTERS_WITH_SECTIONS = 20;
const NUMBER_WIDTH = 36;

export const hasFrontMatter = ({ chapters, subtitle, author, date, version }: BookText): boolean =>
  chapters.length > 1 || Boolean(subtitle || author || date || version);

export function titlePage(book: BookText, frame: Frame, fonts: Fonts): Content {
  const line = (text: string | undefined, style: Style, above = 0): Content =>
    text ? { stack: [plain(text, { ...frame, style, align: 'center' }, fonts)], margin: [0, above, 0, 0] } : [];
  const quiet = marked(BODY, { color: COLORS.quiet });
  return [
    line(book.title, { ...BODY, size: 28 }, frame.height / 4),
    line(book.subtitle, { ...quiet, size: 14, italics: true }, 4),
    { stack: [rule(80, 22, 30)], alignment: 'center' },
    line(book.author, { ...BODY, size: 13 }),
    line(book.version, quiet, 14),
    line(book.date, quiet, 2),
  ];
}

export function chapterTitle(title: string, frame: Frame, fonts: Fonts): Content {
  return [plain(title, { ...frame, style: { ...BODY, size: 22 } }, fonts), rule(frame.width, 2, 18)];
}

export function contents({ chapters, title }: BookText, frame: Frame, fonts: Fonts): Content {
  const fromRight = readsFromRight(title);
  const width = frame.width - NUMBER_WIDTH;
  const ordered = <Item>(pair: Item[]): Item[] => (fromRight ? pair.reverse() : pair);
  function row(id: string, words: string, depth: number, style: Style): TableCell[] {
    const indent = 14 * Math.min(depth, 8);
    const linked = marked(style, { linkToDestination: destination(id) });
    const label = plain(
      words,
      { ...frame, width: width - indent, style: linked, align: fromRight ? 'right' : 'left' },
      fonts,
    );
    const above = depth === 0 ? 5 : 1;
    return ordered<TableCell>([
      { stack: [label], margin: [fromRight ? 0 : indent, above, fromRight ? indent : 0, 0] },
      {
        ...fonts.runs({ text: '0', style })[0],
        pageReference: destination(id),
        alignment: fromRight ? 'left' : 'right',
        margin: [0, above, 0, 0],
      } as TableCell,
    ]);
  }
  const section = marked({ ...BODY, size: 9 }, { color: COLORS.quiet });
  const body = chapters.flatMap(({ id, title: name, depth, tree }) => [
    row(id, name, depth, BODY),
    ...(chapters.length > MOST_CHAPTERS_WITH_SECTIONS ? [] : tree.children).flatMap((node) =>
      node.type === 'heading' && node.depth === 2 && node.id
        ? [row(node.id, headingText(node), depth + 1, section)]
        : [],
    ),
  ]);
  return [
    chapterTitle('Contents', frame, fonts),
    {
      table: { widths: ordered([width, NUMBER_WIDTH]), body, dontBreakRows: true },
      layout: {
        hLineWidth: (at) => (at > 0 && at < body.length ? 0.25 : 0),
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
