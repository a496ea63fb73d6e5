/** Trac's wiki formatting. */
import type { Reader } from '../../format.js';
import type { Node } from '../../tree.js';
import { visit } from '../../walk.js';
import { type BlockGrammar, type BlockRule, continuesParagraph, readBlocks, readPage } from '../blocks.js';
import { LineCursor } from '../line-cursor.js';
import { asParagraph, type FlatItem, nestItems } from '../lists.js';
import { readInline } from './inline.js';
import { TracParseState } from './links.js';
import { BLOCK_START, runProcessor, takeProcessor } from './processors.js';
import { readTable, startsTable, TABLE_LINE } from './tables.js';

export const ITEM = /^(\s*)(?:[-*•]|(\d{1,9}|[a-zA-Z]|[ivxIVX]{2,5})\.)(?:\s+|$)/;
const TERM = /^\s+(?=\S)((?:`[^`]{0,500}`|`(?![^`]{0,500}`)|[^`:]|:(?!:)){1,500})::(?:\s+|$)/;
const CITATION = /^\s*> ?/;
/** The depth added for blocks inside an item, to allow for the lists that may enclose it. */
const LIST_DEPTH_COST = 16;

const readInner = (lines: LineCursor): Node[] => readBlocks(lines, BLOCKS);
const indentOf = (line: string): number => line.length - line.trimStart().length;

const table: BlockRule = { starts: TABLE_LINE, read: (lines) => readTable(lines, readInner) };

const processor: BlockRule = {
  starts: BLOCK_START,
  read: (lines) => (startsTable(lines) ? readTable(lines, readInner) : runProcessor(takeProcessor(lines), readInner)),
};

/** An explicit id becomes an anchor, since the wiki derives a heading's own id from its text. */
const heading: BlockRule = {
  starts: /^\s*(={1,6})\s/,
  read(lines, [opening, markers = '']) {
    const line = lines.lineNumber;
    const rest = lines.take().slice(opening.length).trim();
    const [suffix = '', id] = /\s#([\p{L}_][\p{L}\p{N}_.-]*)$/u.exec(rest) ?? [];
    const title = rest
      .slice(0, rest.length - suffix.length)
      .trimEnd()
      .replace(/(?<!=)=+$/, '');
    const anchor: Node[] = id ? [{ type: 'anchor', id }] : [];
    return {
      type: 'heading',
      depth: markers.length,
      children: [...anchor, ...readInline(title.trim(), line, lines.state)],
    };
  },
};

const thematicBreak: BlockRule = {
  starts: /^\s*-{4,}\s*$/,
  read(lines) {
    lines.take();
    return { type: 'thematicBreak' };
  },
};

/** Reads a paragraph: the current line from offset `start`, and the following text indented by at least `indent`. */
function readIndentedText(lines: LineCursor, start: number, indent: number): Node[] {
  const line = lines.lineNumber;
  const source = [lines.take().slice(start), ...lines.takeWhile((next) => isIndentedText(next, indent))];
  return asParagraph(
    readInline(
      source
        .map((part) => part.trim())
        .join('\n')
        .trim(),
      line,
      lines.state,
    ),
    line,
  );
}

const isIndentedText = (line: string, indent: number): boolean =>
  indentOf(line) >= indent && continuesParagraph(INTERRUPTING_BLOCKS, line);

/** Reads the text of an item or a description, and any processors in it. */
function readEntryBlocks(lines: LineCursor, start: number, indent: number): Node[] {
  const blocks = [readIndentedText(lines, start, indent)];
  const readDeep = ({ lines: body, state, firstLine: first, depth }: LineCursor): Node[] =>
    readInner(new LineCursor(body, state, first, depth + LIST_DEPTH_COST));
  while (BLOCK_START.test(lines.peek() ?? '') && !startsTable(lines)) {
    const line = lines.lineNumber;
    blocks.push(runProcessor(takeProcessor(lines), readDeep).map((block) => ({ line, ...block })));
    if (isIndentedText(lines.peek() ?? '', indent)) blocks.push(readIndentedText(lines, 0, indent));
  }
  return blocks.flat();
}

const list: BlockRule = {
  starts: new RegExp(`${ITEM.source}(?<=\\s)`),
  read(lines) {
    const items: FlatItem[] = [];
    const numbers = new Map<number | undefined, number>();
    for (let match = ITEM.exec(lines.peek() ?? ''); match; match = ITEM.exec(lines.peek() ?? '')) {
      const [opening, { length: depth } = '', number] = match;
      const line = lines.lineNumber;
      if (Number(number) > 1) numbers.set(line, Number(number));
      items.push({
        depth,
        ordered: number !== undefined,
        line,
        children: readEntryBlocks(lines, opening.length, depth || 1),
      });
    }
    const lists = nestItems(items);
    visit({ type: 'root', children: lists }, (node) => {
      if (node.type === 'list' && numbers.has(node.line)) node.start = numbers.get(node.line);
    });
    return lists;
  },
};

const definitions: BlockRule = {
  starts: TERM,
  read(lines) {
    const children: Node[] = [];
    const isList = (): boolean => list.starts.test(lines.peek() ?? '');
    for (let match = TERM.exec(lines.peek() ?? ''); match && !isList(); match = TERM.exec(lines.peek() ?? '')) {
      const [opening, term = ''] = match;
      const line = lines.lineNumber;
      children.push({ type: 'definitionTerm', line, children: readInline(term.trim(), line, lines.state) });
      const description = readEntryBlocks(lines, opening.length, 1);
      const hasList = isList() && indentOf(lines.peek() ?? '') > indentOf(opening);
      children.push({
        type: 'definitionDescription',
        line,
        children: description.concat((hasList && list.read(lines, match)) || []),
      });
    }
    return { type: 'definitionList', children };
  },
};

const citation: BlockRule = {
  starts: CITATION,
  read(lines) {
    const first = lines.lineNumber;
    const inside = lines.takeWhile((line) => CITATION.test(line)).map((line) => line.replace(CITATION, ''));
    return { type: 'blockquote', children: readInner(lines.nested(inside, first)) };
  },
};

const indentedQuote: BlockRule = {
  starts: /^\s/,
  read: (lines) => ({ type: 'blockquote', children: readIndentedText(lines, 0, 1) }),
};

/** The blocks that end indented text. */
const INTERRUPTING_BLOCKS: BlockGrammar = {
  rules: [processor, table, heading, thematicBreak, citation, list, definitions],
  inline: readInline,
};
const BLOCKS: BlockGrammar = { ...INTERRUPTING_BLOCKS, rules: [...INTERRUPTING_BLOCKS.rules, indentedQuote] };

export const readTracWiki: Reader = (source, { interwiki }) => readPage(source, BLOCKS, new TracParseState(interwiki));
