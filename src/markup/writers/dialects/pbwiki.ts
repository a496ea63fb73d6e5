import { barRow, type Dialect, repeatedMark } from '../dialect.js';
import { asEntities, ENTITY_START, escaping, URL_SCHEME, withWikiWordsAfter } from './escaping.js';
import { address, bareImage, labelled, plainLabels } from './links.js';
import { breakAtLineEnd, indentedCode, markedHeading, monospaced } from './shapes.js';

const MARKS = /\*\*+|''+|__+|---+|\[|<(?=[A-Za-z/!])|(?<!\S)-(?=[^\s-])/;
/** An indent sets the typeface, and markup is still read in it. */
const MARKS_IN_CODE = new RegExp(`${MARKS.source}|${ENTITY_START.source}`, 'g');

/** The syntax of PBwiki 1, which takes HTML among its own marks. */
export const PBWIKI: Dialect = {
  title: 'PbWiki',
  escape: withWikiWordsAfter(
    '~',
    escaping(
      {
        anywhere: [MARKS, URL_SCHEME, ENTITY_START],
        lineStart: /^[!*#|]/,
        edges: /[*'_]/,
        inside: { tableCell: /\|/ },
      },
      asEntities,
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
  heading: markedHeading('!'),
  item: repeatedMark('*', '#'),
  inlineCode: monospaced('<code>', '</code>'),
  code: (code) => indentedCode(code.replace(MARKS_IN_CODE, asEntities)),
  link: (url, label) => `[${labelled(address(url), ' | ', label)}]`,
  wikiLink: (target, label) => (/[[\]|]|^\./.test(target) ? undefined : `[${labelled(target, ' | ', label)}]`),
  image(picture) {
    const url = bareImage(picture);
    return url && `[${url}]`;
  },
  quote: (content) => `<blockquote>\n${content}\n</blockquote>`,
  table: { row: barRow({ cell: '|', end: '|' }), keeps: [] },
  // Every line end would show as a break.
  html: (html) => html.replace(/>\n(?=<|$)/g, '>'),
  nodes: { ...plainLabels(), break: breakAtLineEnd('') },
};
