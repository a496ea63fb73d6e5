/** Trac's wiki formatting. */
import type { Reader } from '../../format.js';
import type { Node } from '../../tree.js';
import { visit } from '../../walk.js';
import { type BlockGrammar, type BlockRule, continues, Lines, readBlocks, readPage } from '../blocks.js';
import { asParagraph, type FlatItem, nestItems } from '../lists.js';
import { readInline } from './inline.js';
import { TracReading } from './links.js';
import { BLOCK_START, runProcessor, takeProcessor } from './processors.js';
import { readTable, startsTable, TABLE_LINE } from './table.js';

export const ITEM = /^(\s*)(?:[-*•]|(\d{1,9}|[a-zA-Z]|[ivxIVX]{2,5})\.)(?:\s+|$)/;
const TERM = /^\s+(?=\S)((?:`[^`]{0,500}`|`(?![^`]{0,500}`)|[^`:]|:(?!:)){1,500})::(?:\s+|$)/;
const CITATION = /^\s*> ?/;
/** The lists around an item may be as deep as this many blocks. */
const LIST_DEPTH = 16;

const readInner = (lines: Lines): Node[] => readBlocks(lines, BLOCKS);
const indentOf = (line: string): number => line.length - line.trimStart().length;

const table: BlockRule = { starts: TABLE_LINE, read: (lines) => readTable(lines, readInner) };

const processor: BlockRule = {
  starts: BLOCK_START,
  read: (lines) => (startsTable(lines) ? readTable(lines, readInner) : runProcessor(takeProcessor(lines), readInner)),
};

/** An id of the author's becomes an anchor, since the wiki makes a heading's own id of its text. */
const heading: BlockRule = {
  starts: /^\s*(={1,6})\s/,
  read(lines, [opening, marks = '']) {
    const line = lines.number;
    const rest = lines.take().slice(opening.length).trim();
    const [suffix = '', id] = /\s#([\p{L}_][\p{L}\p{N}_.-]*)$/u.exec(rest) ?? [];
    const title = rest
      .slice(0, rest.length - suffix.length)
      .trimEnd()
      .replace(/(?<!=)=+$/, '');
    const anchor: Node[] = id ? [{ type: 'anchor', id }] : [];
    return {
      type: 'heading',
      depth: marks.length,
      children: [...anchor, ...readInline(title.trim(), line, lines.reading)],
    };
  },
};

const rule: BlockRule = {
  starts: /^\s*-{4,}\s*$/,
  read(lines) {
    lines.take();
    return { type: 'thematicBreak' };
  },
};

/** A paragraph of the rest of this line and the lines of plain text that are indented by at least `indent`. */
function indentedText(lines: Lines, start: number, indent: number): Node[] {
  const line = lines.number;
  const source = [lines.take().slice(start), ...lines.takeWhile((next) => isTextUnder(next, indent))];
  return asParagraph(
    readInline(
      source
        .map((one) => one.trim())
        .join('\n')
        .trim(),
      line,
      lines.reading,
    ),
    line,
  );
}

const isTextUnder = (line: string, indent: number): boolean => indentOf(line) >= indent && continues(STRUCTURE, line);

/** The text of an item or a description, with the processors that stand in it. */
function entryBlocks(lines: Lines, start: number, indent: number): Node[] {
  const blocks = [indentedText(lines, start, indent)];
  const readDeep = ({ lines: body, reading, first, depth }: Lines): Node[] =>
    readInner(new Lines(body, reading, first, depth + LIST_DEPTH));
  while (BLOCK_START.test(lines.peek() ?? '') && !startsTable(lines)) {
    const line = lines.number;
    blocks.push(runProcessor(takeProcessor(lines), readDeep).map((block) => ({ line, ...block })));
    if (isTextUnder(lines.peek() ?? '', indent)) blocks.push(indentedText(lines, 0, indent));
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
      const line = lines.number;
      if (Number(number) > 1) numbers.set(line, Number(number));
      items.push({
        depth,
        ordered: number !== undefined,
        line,
        children: entryBlocks(lines, opening.length, depth || 1),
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
      const line = lines.number;
      children.push({ type: 'definitionTerm', line, children: readInline(term.trim(), line, lines.reading) });
      const description = entryBlocks(lines, opening.length, 1);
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
    const first = lines.number;
    const inside = lines.takeWhile((line) => CITATION.test(line)).map((line) => line.replace(CITATION, ''));
    return { type: 'blockquote', children: readInner(lines.inner(inside, first)) };
  },
};

const indentedQuote: BlockRule = {
  starts: /^\s/,
  read: (lines) => ({ type: 'blockquote', children: indentedText(lines, 0, 1) }),
};

/** The blocks that end an indented text. */
const STRUCTURE: BlockGrammar = {
  rules: [processor, table, heading, rule, citation, list, definitions],
  inline: readInline,
};
const BLOCKS: BlockGrammar = { ...STRUCTURE, rules: [...STRUCTURE.rules, indentedQuote] };

export const readTracWiki: Reader = (source, { interwiki }) => readPage(source, BLOCKS, new TracReading(interwiki));
