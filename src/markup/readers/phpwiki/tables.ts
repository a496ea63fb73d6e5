/** The four kinds of table that are drawn with bars. Each reader takes all the lines that it is given. */
import { type Alignment, type Node, type ParentNode, type TableCell, text } from '../../tree.js';
import type { Lines } from '../blocks.js';
import { blocksIn, inlineIn } from './reading.js';

const ATTRIBUTE = /\b(\w+)\s*(?:\|\|)?=\s*(?:"([^"]*)"|'([^']*)'|([^\s,]*))/g;
const STARTS_WITH_ATTRIBUTE =
  /^\s*(?:align|valign|style|class|colspan|rowspan|width|height|bgcolor|scope|id|title)\s*=/i;
/** What hides a bar: an escape, a link, code or a call. Each gives up at the next opener. */
const BAR_OR_SHIELD = /~.|\[[^[\]]*\]|\{\{\{(?:(?!\{\{\{).)*?\}\}\}|\{\{[^{}]*\}\}|<<[A-Z][^<>]*>>|\|\|?|!!/g;
const OLD_ALIGNMENTS: Record<string, Alignment> = { '<': 'left', '>': 'right', '^': 'center' };

/** A cell whose lines are still being gathered. */
interface Draft {
  cell: TableCell;
  source: string[];
  line: number;
}

export const attributesIn = (source: string): Map<string, string> =>
  new Map(
    [...source.matchAll(ATTRIBUTE)].map(([, name = '', double, single, bare = '']) => [name, double ?? single ?? bare]),
  );

function splitAt(separators: string[], source: string): string[] {
  const parts: string[] = [];
  let start = 0;
  for (const { 0: found, index } of source.matchAll(BAR_OR_SHIELD)) {
    const separator = separators.find((one) => found.startsWith(one));
    if (!separator) continue;
    parts.push(source.slice(start, index));
    if (separator !== found) parts.push('');
    start = index + found.length;
  }
  return [...parts, source.slice(start)];
}

function cellWith(attributes: string, header = false): TableCell {
  const values = attributesIn(attributes.toLowerCase());
  const align =
    /^(left|center|right)$/.exec(values.get('align') ?? '') ?? /text-align: *(left|center|right)/.exec(attributes);
  const [colSpan = 1, rowSpan = 1] = ['colspan', 'rowspan'].map((name) => Number.parseInt(values.get(name) ?? '1', 10));
  return {
    type: 'tableCell',
    ...(header && { header }),
    ...(align && { align: align[1] as Alignment }),
    ...(colSpan > 1 && { colSpan }),
    ...(rowSpan > 1 && { rowSpan }),
    children: [],
  };
}

/** A cell that is one paragraph holds just its inline nodes. */
export function cellContent(blocks: Node[]): Node[] {
  const [only, second] = blocks;
  return only?.type === 'paragraph' && !second ? only.children : blocks;
}

function finish(lines: Lines, rows: Draft[][], captions: Node[] = []): Node {
  const filled = ({ cell, source: [head = '', ...rest], line }: Draft): Node => ({
    ...cell,
    children:
      rest.length > 0 ? cellContent(blocksIn(lines, [head.trim(), ...rest], line)) : inlineIn(lines, head, line),
  });
  const children = rows
    .filter((row) => row.length > 0)
    .map((row): Node => ({ type: 'tableRow', line: row[0]?.line, children: row.map(filled) }));
  return { type: 'table', children: [...captions, ...children] };
}

const barSeparated = (row: string): string[] => splitAt(['|'], row.trim().replace(/^\|/, ''));

/** `|=Head|Cell|`. */
export function creoleTable(lines: Lines): Node {
  const rows = lines.lines.map((row, at) => {
    const cells = barSeparated(row);
    if (cells.at(-1) === '') cells.pop();
    return cells.map((source) => ({
      cell: cellWith('', source.startsWith('=')),
      source: [source.replace(/^=/, '')],
      line: lines.first + at,
    }));
  });
  return finish(lines, rows);
}

/** Each further bar spans a column and each `v` a row; `<`, `>` and `^` align. */
export function oldStyleTable(lines: Lines, caption?: string): Node {
  const rows = lines.lines.map((row, at) => {
    const drafts: Draft[] = [];
    let bars = 0;
    for (const source of barSeparated(row)) {
      bars++;
      if (source === '') continue;
      const [marks = '', down = '', side = ''] = /^(v*)([<>^]?)/.exec(source) ?? [];
      const cell = cellWith(`colspan=${bars} rowspan=${down.length + 1} align=${OLD_ALIGNMENTS[side]}`);
      drafts.push({ cell, source: [source.slice(marks.length)], line: lines.first + at });
      bars = 0;
    }
    return drafts;
  });
  return finish(lines, rows, caption ? [{ type: 'tableCaption', children: [text(caption)] }] : []);
}

/** Adds a line to the row's last cell. Words before the first cell get one of their own. */
function extend(row: Draft[], source: string, line: number): void {
  const last = row.at(-1);
  if (last) last.source.push(source);
  else if (source.trim()) row.push({ cell: cellWith(''), source: [source], line });
}

/** `-` starts a row, `|` a cell, and `|*` a cell with attributes. A `*` line at the top styles the table. */
export function richTable(lines: Lines): Node {
  let row: Draft[] = [];
  const rows = [row];
  for (const [at, source] of lines.lines.entries()) {
    const line = lines.first + at;
    if (source.startsWith('-')) {
      row = [];
      rows.push(row);
    } else if (source.startsWith('|*')) row.push({ cell: cellWith(source), source: [''], line });
    else if (source.startsWith('|')) row.push({ cell: cellWith(''), source: [source.slice(1)], line });
    else if (!(source.startsWith('*') && rows.length === 1 && row.length === 0)) extend(row, source, line);
  }
  return finish(lines, rows);
}

function mediawikiCell(source: string, header: boolean, line: number): Draft {
  const [attributes = '', ...content] = splitAt(['|'], source);
  return content.length > 0 && (STARTS_WITH_ATTRIBUTE.test(attributes) || attributes.trim() === '')
    ? { cell: cellWith(attributes, header), source: [content.join('|')], line }
    : { cell: cellWith('', header), source: [source], line };
}

const INNER_OPENING = /^\s*(?:\{\||\{\{\{\s*$|<(?:verbatim|pre)>\s*$)/;
const INNER_CLOSING = /^\s*(?:\|\}|\}\}\}|<\/(?:verbatim|pre)>)/;

/** How a line changes the number of tables and blocks of code that are open. */
export const nestingChange = (line: string): number =>
  Number(INNER_OPENING.test(line)) - Number(INNER_CLOSING.test(line));

/** The lines between `{|` and `|}`. */
export function mediawikiTable(lines: Lines): Node {
  let row: Draft[] = [];
  const rows = [row];
  const caption: ParentNode = { type: 'tableCaption', children: [] };
  let open = 0;
  for (const [at, source] of lines.lines.entries()) {
    const line = lines.first + at;
    const [opening = '', mark] = (open === 0 && /^\s*(\|[-+]?|!)/.exec(source)) || [];
    const rest = source.slice(opening.length);
    if (mark === '|-') {
      row = [];
      rows.push(row);
    } else if (mark === '|+') {
      const [words = ''] = mediawikiCell(rest, false, line).source;
      for (const node of inlineIn(lines, words, line)) caption.children.push(node);
    } else if (mark) {
      for (const cell of splitAt(mark === '!' ? ['||', '!!'] : ['||'], rest))
        row.push(mediawikiCell(cell, mark === '!', line));
    } else extend(row, source, line);
    open = Math.max(0, open + nestingChange(source));
  }
  return finish(lines, rows, caption.children.length > 0 ? [caption] : []);
}
