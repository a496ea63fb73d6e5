import { type Dialect, repeatedMarker } from '../dialect.js';
import type { Slot } from '../grid.js';
import { contentOf, definitionLineHandler, enclosedHeading, indentedQuoteHandler, monospaced } from './constructs.js';
import { createEscaper, ENTITY_START, type EscapeRules, URL_SCHEME, WIKI_WORD } from './escaping.js';
import { encodeUrl, imageAsBareUrl, joinLabel, plainLabelHandlers, renderSpacedImage } from './links.js';

const FREE_LINK = /^(?!\.)[-,.()' \p{L}\p{N}_/]+(?:#\w+)?$/u;

export const USEMOD_ESCAPE_RULES: EscapeRules = {
  anywhere: [/''+|\[[[#]|-{4,}|<(?=\/?[A-Za-z])/, URL_SCHEME, ENTITY_START, WIKI_WORD],
  lineStart: /^(?:[*#:;=]|\|\|)/,
  edges: /['[]/,
  inside: { tableCell: /\|\|+|^\||\|$/, definitionTerm: /:/, heading: /^#|=+(?= |$)/ },
};

/** Entities are decoded even inside `<nowiki>` and `<pre>`. */
const escapePreformatted = (text: string): string =>
  text.replace(/&(?=#?\w+;)/g, '&amp;').replace(/<(?=\/?(?:pre|nowiki|code|html)>)/gi, '&lt;');

export const wrapInNowiki = (markup: string): string => `<nowiki>${markup.replaceAll('&', '&amp;')}</nowiki>`;

/** A cell starts with one pair of bars for each column that it spans. */
export const spanningRow =
  (formatContent: (slot: Slot) => string) =>
  (slots: Slot[]): string => {
    const cells = slots.filter((slot) => slot.covered !== 'left');
    const columnCountOf = ({ cell }: Slot): number => Math.min(cell.colSpan ?? 1, slots.length);
    return `${cells.map((slot) => '||'.repeat(columnCountOf(slot)) + formatContent(slot)).join('')}||`;
  };

export const USEMOD: Dialect = {
  title: 'UseMod',
  escape: createEscaper(USEMOD_ESCAPE_RULES, wrapInNowiki),
  spans: { strong: ["'''", "'''"], emphasis: ["''", "''"] },
  lineBreak: '<br>',
  rule: '----',
  headingLevels: 6,
  heading: enclosedHeading,
  listMarker: repeatedMarker('*', '#'),
  inlineCode: monospaced('<tt>', '</tt>'),
  code: (code) => `<pre>\n${escapePreformatted(code)}\n</pre>`,
  // Without a label, a link in brackets shows as a number.
  link: (url, label) => `[${encodeUrl(url)} ${label || encodeUrl(url)}]`,
  wikiLink: (target, label) => (FREE_LINK.test(target) ? `[[${joinLabel(target, '|', label)}]]` : undefined),
  image: imageAsBareUrl,
  table: { row: spanningRow((slot) => ` ${contentOf(slot)} `), cellAttributes: ['colSpan'] },
  handlers: {
    ...plainLabelHandlers(),
    image: renderSpacedImage,
    anchor: ({ id }) => (/^\w+$/.test(id) ? `[#${id}]` : undefined),
    blockquote: indentedQuoteHandler(': '),
    definitionList: definitionLineHandler((term, description) => `; ${term} : ${description}`),
  },
};
