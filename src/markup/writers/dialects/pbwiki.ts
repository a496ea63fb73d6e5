import { type Dialect, delimitedRow, repeatedMarker } from '../dialect.js';
import { indentCode, lineEndBreakHandler, monospaced, prefixedHeading } from './constructs.js';
import { createEscaper, ENTITY_START, toEntities, URL_SCHEME, withWikiWordEscape } from './escaping.js';
import { encodeUrl, imageAsBareUrl, joinLabel, plainLabelHandlers } from './links.js';

const INLINE_MARKUP = /\*\*+|''+|__+|---+|\[|<(?=[A-Za-z/!])|(?<!\S)-(?=[^\s-])/;
/** An indent only sets the typeface, and markup is still parsed in the indented text. */
const MARKUP_IN_CODE = new RegExp(`${INLINE_MARKUP.source}|${ENTITY_START.source}`, 'g');

/** The syntax of PBwiki 1, which accepts HTML alongside its own markup. */
export const PBWIKI: Dialect = {
  title: 'PbWiki',
  escape: withWikiWordEscape(
    '~',
    createEscaper(
      {
        anywhere: [INLINE_MARKUP, URL_SCHEME, ENTITY_START],
        lineStart: /^[!*#|]/,
        edges: /[*'_]/,
        inside: { tableCell: /\|/ },
      },
      toEntities,
    ),
  ),
  spans: {
    strong: ['**', '**'],
    emphasis: ["''", "''"],
    underline: ['__', '__'],
    delete: ['<del>', '</del>'],
    superscript: ['<sup>', '</sup>'],
    subscript: ['<sub>', '</sub>'],
  },
  lineBreak: '<br>',
  rule: '---',
  headingLevels: 6,
  heading: prefixedHeading('!'),
  listMarker: repeatedMarker('*', '#'),
  inlineCode: monospaced('<code>', '</code>'),
  code: (code) => indentCode(code.replace(MARKUP_IN_CODE, toEntities)),
  link: (url, label) => `[${joinLabel(encodeUrl(url), ' | ', label)}]`,
  wikiLink: (target, label) => (/[[\]|]|^\./.test(target) ? undefined : `[${joinLabel(target, ' | ', label)}]`),
  image(picture) {
    const url = imageAsBareUrl(picture);
    return url && `[${url}]`;
  },
  quote: (content) => `<blockquote>\n${content}\n</blockquote>`,
  table: { row: delimitedRow({ cell: '|', end: '|' }), cellAttributes: [] },
  // Every newline would show as a line break.
  html: (html) => html.replace(/>\n(?=<|$)/g, '>'),
  handlers: { ...plainLabelHandlers(), break: lineEndBreakHandler('') },
};
