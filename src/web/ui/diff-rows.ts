/**
 * Renders the rows of a diff table. There may be thousands, and template macros would block the event loop for too
 * long. Removed and added text differ by sign and by text decoration as well as by colour.
 */
import { escapeHtml } from '../../markup/writers/html.js';
import type { DiffRow, DiffSide, Span } from '../../pages/diff.js';
import type { Locale } from '../../render/locale.js';

const SIGNS = { del: '−', ins: '+' };

/** Returns the spans as escaped HTML, with the changed ones wrapped in `tag`. */
export const renderSpans = (spans: Span[], tag?: 'del' | 'ins' | 'mark'): string =>
  spans
    .map(({ text, changed }) => (changed && tag ? `<${tag}>${escapeHtml(text)}</${tag}>` : escapeHtml(text)))
    .join('');

function renderCells(side: DiffSide | undefined, tag: 'del' | 'ins' | undefined): string {
  if (!side) return '<td class="number"></td><td class="blank"></td>';
  const text = renderSpans(side.spans, tag);
  if (!tag) return `<td class="number">${side.line}</td><td dir="auto">${text}</td>`;
  const whole = side.spans.length === 1 ? ' whole' : '';
  return `<td class="number ${tag}">${side.line} <b>${SIGNS[tag]}</b></td><td class="${tag}${whole}" dir="auto">${text}</td>`;
}

function renderRow(row: DiffRow, sideBySide: boolean, t: Locale['t']): string[] {
  if (row.kind === 'skipped') {
    const label = escapeHtml(t('{count} more lines', { count: row.count }));
    return [`<td class="skipped" colspan="${sideBySide ? 4 : 2}">${label}</td>`];
  }
  const { before, after } = row;
  if (row.kind === 'same') return [(sideBySide ? renderCells(before, undefined) : '') + renderCells(after, undefined)];
  if (sideBySide) return [renderCells(before, 'del') + renderCells(after, 'ins')];
  return [...(before ? [renderCells(before, 'del')] : []), ...(after ? [renderCells(after, 'ins')] : [])];
}

export const renderDiffRows = (rows: DiffRow[], sideBySide: boolean, t: Locale['t']): string =>
  rows.flatMap((row) => renderRow(row, sideBySide, t).map((line) => `<tr>${line}</tr>\n`)).join('');
