import type { Content } from 'pdfmake/interfaces.js';
import { hasRightToLeft, isRightToLeft, toVisualLines } from './bidi.js';
import type { Fonts } from './fonts.js';
import type { Frame, Span } from './layout.js';

const TAB_STOP = 4;

/** Lays out spans as one paragraph, in its own base direction unless `direction` is given. */
export function layOutParagraph(spans: Span[], frame: Frame, fonts: Fonts, direction?: 'left'): Content {
  const text = spans.map((span) => span.text).join('');
  if (!hasRightToLeft(text)) return { text: spans.flatMap((span) => fonts.toRuns(span)), alignment: frame.align };
  const isRtl = !direction && isRightToLeft(text);
  const lines = toVisualLines(spans, isRtl, frame.width - 1, (span) => fonts.measureWidth(span));
  const lineRuns = lines.map((line) => line.flatMap((span) => fonts.toRuns(span)));
  return {
    stack: lineRuns.map((runs) => ({ text: runs.length > 0 ? runs : ' ' })),
    alignment: frame.align ?? (isRtl ? 'right' : 'left'),
    preserveLeadingSpaces: true,
  };
}

export const layOutPlainText = (text: string, frame: Frame, fonts: Fonts): Content =>
  layOutParagraph([{ text: text.replace(/\s+/g, ' '), style: frame.style }], frame, fonts);

const expandLineTabs = (line: string): string =>
  line.split('\t').reduce((expanded, part) => expanded + ' '.repeat(TAB_STOP - (expanded.length % TAB_STOP)) + part);

/** Returns one block for each line of code. A line that is too long wraps with a hanging indent. */
export function layOutCode(code: string, frame: Frame, fonts: Fonts): Content[] {
  const { style, width } = frame;
  const space = fonts.measureWidth({ text: ' ', style });
  return code.split(/\r\n?|\n/).map((line) => {
    const text = expandLineTabs(line).trimEnd() || ' ';
    if (hasRightToLeft(text)) return layOutParagraph([{ text, style }], frame, fonts, 'left');
    const hangingIndent = Math.min((text.search(/\S|$/) + 2) * space, width / 2);
    return {
      text: fonts.toRuns({ text, style }),
      alignment: 'left',
      preserveLeadingSpaces: true,
      leadingIndent: -hangingIndent,
      margin: [hangingIndent, 0, 0, 0],
    };
  });
}
