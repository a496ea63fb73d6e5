import type { Image } from '../../tree.js';
import { type Dialect, indentedMarker } from '../dialect.js';
import type { Slot } from '../grid.js';
import { createEscaper } from './escaping.js';
import { formatAttributes } from './links.js';
import { WAKKA_ESCAPE_RULES, WAKKAWIKI, wrapInDoubleQuotes } from './wakkawiki.js';

function image({ url, alt, title, align }: Image): string | undefined {
  const written = formatAttributes({ url, alt, title, class: align });
  return written && `{{image${written}}}`;
}

function cell({ cell: { header, colSpan, rowSpan, align }, content, covered }: Slot): string {
  const spans = [colSpan && `x:${colSpan}`, rowSpan && `y:${rowSpan}`].filter(Boolean).join(';');
  const options = (spans && `(${spans})`) + (align ? `{text-align:${align}}` : '');
  return covered ? '' : `${header ? '|=|' : '||'}${options} ${content} `;
}

export const WIKKAWIKI: Dialect = {
  ...WAKKAWIKI,
  title: 'WikkaWiki',
  escape: createEscaper(
    {
      ...WAKKA_ESCAPE_RULES,
      anywhere: [...WAKKA_ESCAPE_RULES.anywhere, /''+|\+\++|#%|@@+|<<+|>>+|::c::|\|[^|]?\|/],
      edges: /[*/_#"[{+-]/,
      inside: { tableCell: /\|/ },
    },
    wrapInDoubleQuotes,
  ),
  spans: { ...WAKKAWIKI.spans, delete: ['++', '++'] },
  lineBreak: '---',
  listMarker: indentedMarker('~', '-', '1)'),
  code: (code, language) => (code.includes('%%') ? undefined : `%%${language ? `(${language})` : ''}\n${code}\n%%`),
  supportsCodeLanguage: true,
  image,
  imageAttributes: ['alt', 'title', 'align'],
  table: { row: (slots) => `${slots.map(cell).join('')}||`, cellAttributes: ['header', 'align', 'colSpan', 'rowSpan'] },
};
