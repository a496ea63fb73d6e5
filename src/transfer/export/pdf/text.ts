import type { Content } from 'pdfmake/interfaces.js';
import { hasRightToLeft, readsFromRight, visualLines } from './bidi.js';
import type { Frame, Span } from './design.js';
import type { Fonts } from './fonts.js';

const TAB_STOP = 4;

/** Sets spans as one paragraph, in the direction of its first letter unless told another. */
export function paragraphOf(spans: Span[], frame: Frame, fonts: Fonts, direction?: 'left'): Content {
  const words = spans.map(({ text }) => text).join('');
  if (!hasRightToLeft(words)) return { text: spans.flatMap((span) => fonts.runs(span)), alignment: frame.align };
  const fromRight = !direction && readsFromRight(words);
  const lines = visualLines(spans, fromRight, frame.width - 1, (span) => fonts.width(span));
  return {
    stack: lines.map((line) => ({ text: line.length > 0 ? line.flatMap((span) => fonts.runs(span)) : ' ' })),
    alignment: frame.align ?? (fromRight ? 'right' : 'left'),
    preserveLeadingSpaces: true,
  };
}

export const plain = (text: string, frame: Frame, fonts: Fonts): Content =>
  paragraphOf([{ text: text.replace(/\s+/g, ' '), style: frame.style }], frame, fonts);

const withoutTabs = (line: string): string =>
  line.split('\t').reduce((done, part) => done + ' '.repeat(TAB_STOP - (done.length % TAB_STOP)) + part);

/** A line that is too long goes on a little further in than it began. */
export function codeLines(code: string, frame: Frame, fonts: Fonts): Content[] {
  const { style, width } = frame;
  const space = fonts.width({ text: ' ', style });
  return code.split(/\r\n?|\n/).map((line) => {
    const text = withoutTabs(line).trimEnd() || ' ';
    if (hasRightToLeft(text)) return paragraphOf([{ text, style }], frame, fonts, 'left');
    const hang = Math.min((text.search(/\S|$/) + 2) * space, width / 2);
    return {
      text: fonts.runs({ text, style }),
      alignment: 'left',
      preserveLeadingSpaces: true,
      leadingIndent: -hang,
      margin: [hang, 0, 0, 0],
    };
  });
}
