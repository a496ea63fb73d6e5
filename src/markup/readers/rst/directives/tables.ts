import type { Node } from '../../../tree.js';
import { readBody } from '../state.js';
import { buildCell } from '../tables.js';
import type { Directive, DirectiveTable } from './directive.js';
import { buildIncludedCode } from './includes.js';

interface CsvField {
  value: string;
  /** The number of lines before the field. */
  lineOffset: number;
}

const NAMED_CHARACTERS = new Map([
  // Tabs are already expanded to spaces.
  ['tab', ' '],
  ['space', ' '],
]);

function parseCsv(source: string, options: Map<string, string>): CsvField[][] {
  const written = options.get('delim') || ',';
  const delimiter = NAMED_CHARACTERS.get(written) ?? written;
  const [quote, escapeCharacter] = [options.get('quote') || '"', options.get('escape')];
  const rows: CsvField[][] = [];
  let [lineOffset, isQuoted] = [0, false];
  let field: CsvField = { value: '', lineOffset };
  let row = [field];
  for (let at = 0; at <= source.length; at++) {
    const character = source[at] ?? '\n';
    if (character === '\n') lineOffset++;
    const isDoubledQuote = isQuoted && character === quote && source[at + 1] === quote;
    if (at + 1 < source.length && (character === escapeCharacter || isDoubledQuote)) field.value += source[++at];
    else if (character === quote && (isQuoted || field.value === '')) isQuoted = !isQuoted;
    else if (isQuoted && at < source.length) field.value += character;
    else if (character === ' ' && field.value === '') continue;
    else if (character === delimiter || character === '\n') {
      if (character === '\n') {
        if (row.length > 1 || field.value) rows.push(row);
        row = [];
      }
      field = { value: '', lineOffset };
      row.push(field);
    } else field.value += character;
  }
  return rows;
}

const readTableCaption = (directive: Directive): Node[] =>
  directive.argument ? [{ type: 'tableCaption', children: directive.readInline() }] : [];

/** `rows` has the blocks of each cell. `extraHeaderRows` adds to the option `header-rows`. */
function buildTable(directive: Directive, caption: Node[], rows: Node[][][], extraHeaderRows = 0): Node {
  const count = (option: string): number => Number(directive.options.get(option)) || 0;
  const [headerRows, stubColumns] = [count('header-rows') + extraHeaderRows, count('stub-columns')];
  const children = rows.map(
    (cells, row): Node => ({
      type: 'tableRow',
      children: cells.map((blocks, column) => buildCell(blocks, { header: row < headerRows || column < stubColumns })),
    }),
  );
  return { type: 'table', children: [...caption, ...children] };
}

function readCsvTable(directive: Directive): Node {
  const { options, content, line } = directive;
  const file = options.get('file') ?? options.get('url');
  if (file) return directive.asUnknown([...directive.readTitle(), buildIncludedCode(directive, undefined, file)]);
  const readRows = (source: string, firstLine: number, format: Map<string, string>): Node[][][] =>
    parseCsv(source, format).map((fields) =>
      fields.map(({ value, lineOffset }) => {
        const lines = value.split('\n').map((part) => part.trimEnd());
        return readBody(content.nested(lines, firstLine + lineOffset));
      }),
    );
  const caption = readTableCaption(directive);
  const headerSource = options.get('header') ?? '';
  // Older versions of docutils read the header with commas, whatever the table's delimiter.
  const header = readRows(headerSource, line, headerSource.includes(options.get('delim') ?? ',') ? options : new Map());
  const body = readRows(content.lines.join('\n'), content.firstLine, options);
  return buildTable(directive, caption, [...header, ...body], header.length);
}

/** Returns the blocks of each item, or `undefined` unless `blocks` are only lists, with any anchors between them. */
function itemsOf(blocks: Node[]): Node[][] | undefined {
  if (!blocks.every(({ type }) => type === 'list' || type === 'anchor')) return undefined;
  return blocks
    .flatMap((list) => ('children' in list ? list.children : []))
    .map((item) => ('children' in item ? item.children : []));
}

function readListTable(directive: Directive): Node | Node[] {
  const caption = readTableCaption(directive);
  const blocks = directive.readContent();
  const rows = itemsOf(blocks) ?? [blocks];
  const anchors = [blocks, ...rows].flat().filter(({ type }) => type === 'anchor');
  const cells = rows.map((row) => itemsOf(row) ?? [row.filter(({ type }) => type !== 'anchor')]);
  return [...new Set(anchors), buildTable(directive, caption, cells)];
}

function readTitledTable(directive: Directive): Node[] {
  const caption = readTableCaption(directive);
  const blocks = directive.readContent();
  const table = blocks.find((block) => block.type === 'table');
  if (!table) return [...caption.map((node) => ({ ...node, type: 'paragraph' }) as Node), ...blocks];
  table.children = [...caption, ...table.children];
  return blocks;
}

export const TABLES: DirectiveTable = {
  table: readTitledTable,
  'list-table flat-table': readListTable,
  'csv-table': readCsvTable,
};
