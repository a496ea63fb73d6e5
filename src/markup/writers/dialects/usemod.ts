import { type Dialect, repeatedMark, type Slot } from '../dialect.js';
import { ENTITY_START, escaping, type Hazards, URL_SCHEME, WIKI_WORD } from './escaping.js';
import { address, bareImage, labelled, plainLabels, spacedImage } from './links.js';
import { contentOf, definitionLines, enclosedHeading, indentedQuote, monospaced } from './shapes.js';

const FREE_LINK = /^(?!\.)[-,.()' \p{L}\p{N}_/]+(?:#\w+)?$/u;

export const USEMOD_HAZARDS: Hazards = {
  anywhere: [/''+|\[[[#]|-{4,}|<(?=\/?[A-Za-z])/, URL_SCHEME, ENTITY_START, WIKI_WORD],
  lineStart: /^(?:[*#:;=]|\|\|)/,
  edges: /['[]/,
  inside: { tableCell: /\|\|+|^\||\|$/, definitionTerm: /:/, heading: /^#|=+(?= |$)/ },
};

/** Entities are read even between `<nowiki>` and `<pre>` tags. */
const literal = (text: string): string =>
  text.replace(/&(?=#?\w+;)/g, '&amp;').replace(/<(?=\/?(?:pre|nowiki|code|html)>)/gi, '&lt;');

export const inNowiki = (marks: string): string => `<nowiki>${marks.replaceAll('&', '&amp;')}</nowiki>`;

/** A cell starts with one pair of bars for each column that it spans. */
export const spanningRow =
  (padded: (slot: Slot) => string) =>
  (slots: Slot[]): string => {
    const cells = slots.filter((slot) => slot.covered !== 'left');
    const widthOf = ({ cell }: Slot): number => Math.min(cell.colSpan ?? 1, slots.length);
    return `${cells.map((slot) => '||'.repeat(widthOf(slot)) + padded(slot)).join('')}||`;
  };

export const USEMOD: Dialect = {
  title: 'UseMod',
  escape: escaping(USEMOD_HAZARDS, inNowiki),
  spans: { strong: ["'''", "'''"], emphasis: ["''", "''"] },
  lineBreak: '<br>',
  rule: '----',
  headingLevels: 6,
  heading: enclosedHeading,
  item: repeatedMark('*', '#'),
  inlineCode: monospaced('<tt>', '</tt>'),
  code: (code) => `<pre>\n${literal(code)}\n</pre>`,
  // Without a label, a link in brackets shows as a number.
  link: (url, label) => `[${address(url)} ${label || address(url)}]`,
  wikiLink: (target, label) => (FREE_LINK.test(target) ? `[[${labelled(target, '|', label)}]]` : undefined),
  image: bareImage,
  table: { row: spanningRow((slot) => ` ${contentOf(slot)} `), keeps: ['colSpan'] },
  nodes: {
    ...plainLabels(),
    image: spacedImage,
    anchor: ({ id }) => (/^\w+$/.test(id) ? `[#${id}]` : undefined),
    blockquote: indentedQuote(': '),
    definitionList: definitionLines((term, description) => `; ${term} : ${description}`),
  },
};
