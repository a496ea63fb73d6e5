import { addSourceEdits, type CodeLookup, type Edit } from '../../rules/source-edits.js';
import type { SyntaxExtension } from '../extension.js';

const isDelimiterRow = (line: string): boolean => /^[ \t|:-]+$/.test(line) && line.includes('|') && line.includes('-');

const splitCells = (row: string): string[] =>
  row
    .trim()
    .replace(/^\||(?<!\\)\|$/g, '')
    .split(/(?<!\\)\|/);

const escapePipesInCode = (row: string): string => row.replace(/`[^`]*`/g, (code) => code.replace(/(?<!\\)\|/g, '\\|'));

/** Returns a delimiter row with as many cells as the header. */
function fitDelimiterRow(row: string, header: string): string {
  const cells = splitCells(row);
  const columns = splitCells(header.replace(/\[\[[^[\]]*\]\]|\{\{[^{}]*\}\}/g, 'x'));
  const fitted = columns.map((_, index) => /:?-+:?/.exec(cells[index] ?? '')?.[0] ?? '-');
  return `${/^\s*/.exec(row)?.[0]}|${fitted.join('|')}|`;
}

function findRepairs(source: string, codeAt: CodeLookup): Edit[] {
  if (!source.includes('|')) return [];
  const edits: Edit[] = [];
  const lines = source.split('\n');
  let start = 0;
  let place: 'outside' | 'header' | 'body' = 'outside';
  for (const [index, line] of lines.entries()) {
    let text = line;
    if (place === 'header') {
      text = fitDelimiterRow(line, escapePipesInCode(lines[index - 1] ?? ''));
      place = 'body';
    } else if (!line.includes('|')) {
      if (place === 'body' && line.trim() !== '') text = `\n${line}`;
      place = 'outside';
    } else {
      if (place === 'outside' && isDelimiterRow(lines[index + 1] ?? '') && codeAt(start) !== 'block') place = 'header';
      if (place !== 'outside') text = escapePipesInCode(line);
    }
    if (text !== line) edits.push({ start, end: start + line.length, text });
    start += line.length + 1;
  }
  return edits;
}

/** Tables whose delimiter row has the wrong number of cells, with pipes in code, or with text right below them. */
export const lenientTables: SyntaxExtension = {
  addRules: (parser) => addSourceEdits(parser, 'lenient_tables', findRepairs),
};
