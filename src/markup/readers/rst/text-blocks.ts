/** Paragraphs, and literal, doctest, line and quoted blocks. */
import { type Node, text } from '../../tree.js';
import type { BlockRule } from '../blocks.js';
import { buildCode } from '../constructs.js';
import type { LineCursor } from '../line-cursor.js';
import { asParagraph } from '../lists.js';
import { isEmpty, isIndented, joinLines, matchNext, takeBlock, takeIndented } from './lines.js';
import { readBody, readInline, stateOf } from './state.js';

const LITERAL_MARKER = /(?<!\\)::$/;
const LINE_MARKER = /^\|( +|$)/;
const ATTRIBUTION = /^(?:---?(?!-)|—) *(?=\S)/;

export const endsWithLiteralMarker = (line: string): boolean => LITERAL_MARKER.test(line);

/** Reads the block after `::`: indented lines, or lines that all start with the same punctuation. */
function readLiteralBlock(lines: LineCursor): Node[] {
  const quote = matchNext(lines, /^(?!\.\. )[!-/:-@[-`{-~]/)?.[0];
  const line = lines.lineNumber;
  const value = joinLines(quote ? lines.takeWhile((next) => next.startsWith(quote)) : takeIndented(lines));
  return value ? [{ ...buildCode(value, stateOf(lines).language), line }] : [];
}

export const paragraph: BlockRule = {
  starts: /^/,
  read(lines) {
    const line = lines.lineNumber;
    const source = [lines.take(), ...lines.takeWhile((next) => !isEmpty(next) && !isIndented(next))].join('\n');
    if (!endsWithLiteralMarker(source)) return asParagraph(readInline(source, line, lines), line);
    const words = /(?:^|\s)::$/.test(source) ? source.slice(0, -2).trimEnd() : source.slice(0, -1);
    return [...asParagraph(readInline(words, line, lines), line), ...readLiteralBlock(lines)];
  },
};

export const doctestBlock: BlockRule = {
  starts: /^>>>(?: |$)/,
  read: (lines) => buildCode(lines.takeWhile(Boolean).join('\n'), 'pycon'),
};

export const lineBlock: BlockRule = {
  starts: LINE_MARKER,
  read(lines, first) {
    const firstLine = lines.lineNumber;
    const rows: Node[][] = [];
    for (let marker: RegExpExecArray | null = first; marker; marker = LINE_MARKER.exec(lines.peek() ?? '')) {
      const line = lines.lineNumber;
      const parts = [lines.take().slice(marker[0].length), ...lines.takeWhile(isIndented)];
      const indent = marker[0].length > 2 ? [text('\u00a0'.repeat(marker[0].length - 2))] : [];
      rows.push([...indent, ...readInline(parts.map((part) => part.trim()).join('\n'), line, lines)]);
    }
    return asParagraph(joinWithBreaks(rows), firstLine);
  },
};

export const joinWithBreaks = (rows: Node[][]): Node[] =>
  rows.flatMap((row, at): Node[] => (at > 0 ? [{ type: 'break' }, ...row] : row));

/** Reads a block as quotations. An attribution ends one, and the text after it starts the next. */
export function readQuotes(block: LineCursor): Node[] {
  const quotes: Node[] = [];
  for (block.takeWhile(isEmpty); block.peek() !== undefined; block.takeWhile(isEmpty)) {
    const line = block.lineNumber;
    const quoted = block.takeWhile(
      (next) => !(block.peek(-1) === '' && block.lineNumber > line && ATTRIBUTION.test(next)),
    );
    const children = readBody(block.nested(quoted, line));
    const sourceLine = block.lineNumber;
    const source = block
      .takeWhile(Boolean)
      .map((part) => part.trim())
      .join('\n');
    if (source)
      children.push(...asParagraph(readInline(source.replace(ATTRIBUTION, '— '), sourceLine, block), sourceLine));
    // Indented comments and targets display nothing, and so make no quotation.
    if (children.some(({ type }) => type !== 'anchor')) quotes.push({ type: 'blockquote', line, children });
    else for (const anchor of children) quotes.push(anchor);
  }
  return quotes;
}

export const blockQuote: BlockRule = { starts: /^ /, read: (lines) => readQuotes(takeBlock(lines)) };
