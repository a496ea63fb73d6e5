/**
 * The rows of a diff's table. There may be thousands, which macros would take long enough over to hold up other
 * requests. Removed and added text differ by sign and by stroke as well as by colour.
 */
import { escapeHtml } from '../../markup/writers/html.js';
import type { DiffRow, DiffSide, Span } from '../../pages/diff.js';
import type { Locale } from '../../render/locale.js';

const SIGNS = { del: '−', ins: '+' };

export const spansHtml = (spans: Span[], tag?: 'del' | 'ins' | 'mark'): string =>
  spans
    .map(({ text, changed }) => (changed && tag ? `<${tag}>${escapeHtml(text)}</${tag}>` : escapeHtml(text)))
    .join('');

function cells(side: DiffSide | undefined, tag: 'del' | 'ins' | undefined): string {
  if (!side) return '<td class="number"></td><td class="blank"></td>';
  const text = spansHtml(side.spans, tag);
  if (!tag) return `<td class="number">${side.line}</td><td dir="auto">${text}</td>`;
  const whole = side.spans.length === 1 ? ' whole' : '';
  return `<td class="number ${tag}">${side.line} <b>${SIGNS[tag]}</b></td><td class="${tag}${whole}" dir="auto">${text}</td>`;
}

function linesOf(row: DiffRow, sideBySide: boolean, t: Locale['t']): string[] {
  if (row.kind === 'skipped') {
    const words = escapeHtml(t('{count} more lines', { count: row.count }));
    return [`<td class="skipped" colspan="${sideBySide ? 4 : 2}">${words}</td>`];
  }
  const { before, after } = row;
  if (row.kind === 'same') return [(sideBySide ? cells(before, undefined) : '') + cells(after, undefined)];
  if (sideBySide) return [cells(before, 'del') + cells(after, 'ins')];
  return [...(before ? [cells(before, 'del')] : []), ...(after ? [cells(after, 'ins')] : [])];
}

export const diffRowsHtml = (rows: DiffRow[], sideBySide: boolean, t: Locale['t']): string =>
  rows.flatMap((row) => linesOf(row, sideBySide, t).map((line) => `<tr>${line}</tr>\n`)).join('');
