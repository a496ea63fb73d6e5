import type { Image } from '../../tree.js';
import { type Dialect, indentedMark, type Slot } from '../dialect.js';
import { escaping } from './escaping.js';
import { attributes } from './links.js';
import { inQuotes, WAKKA_HAZARDS, WAKKAWIKI } from './wakkawiki.js';

function image({ url, alt, title, align }: Image): string | undefined {
  const written = attributes({ url, alt, title, class: align });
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
  escape: escaping(
    {
      ...WAKKA_HAZARDS,
      anywhere: [...WAKKA_HAZARDS.anywhere, /''+|\+\++|#%|@@+|<<+|>>+|::c::|\|[^|]?\|/],
      edges: /[*/_#"[{+-]/,
      inside: { tableCell: /\|/ },
    },
    inQuotes,
  ),
  spans: { ...WAKKAWIKI.spans, delete: ['++', '++'] },
  lineBreak: '---',
  item: indentedMark('~', '-', '1)'),
  code: (code, language) => (code.includes('%%') ? undefined : `%%${language ? `(${language})` : ''}\n${code}\n%%`),
  namesLanguages: true,
  image,
  imageKeeps: ['alt', 'title', 'align'],
  table: { row: (slots) => `${slots.map(cell).join('')}||`, keeps: ['header', 'align', 'colSpan', 'rowSpan'] },
};
