import { barRow, type Dialect, repeatedMark } from '../dialect.js';
import { escaping, opening, URL_SCHEME } from './escaping.js';
import { address, bareImage, isJoinedName, joinedName, plainLabels, spacedImage } from './links.js';
import { indentedCode, markedHeading } from './shapes.js';

/** Any word that starts with a capital and has another one and a small letter. */
const WIKI_NAME = /(?<![\p{L}\p{N}])\p{Lu}(?=[\p{L}\d_]*\p{Lu})(?=[\p{L}\d_]*\p{Ll})[\p{L}\d_]+/u;

const escapeMarks = escaping(
  {
    anywhere: [/--+|\[|\{\{+|\{(?=[\w-]+[:}])/, opening(/[*/_-]/), URL_SCHEME, WIKI_NAME],
    lineStart: /^(?:[=#*|.]|0+(?= ))/,
    edges: /[*/_{-]/,
    inside: { strong: /\*/, emphasis: /\//, underline: /_/, delete: /-\B/, heading: /=+$/ },
  },
  (marks) => `{{${marks}}}`,
);

export const KWIKI: Dialect = {
  title: 'Kwiki',
  escape(text, place, out) {
    // A row is cut at its bars before any escape is read.
    const cutsCell = place.within.includes('tableCell') && text.includes('|');
    if (cutsCell) out.lose('a bar in a table cell');
    return escapeMarks(cutsCell ? text.replaceAll('|', '¦') : text, place, out);
  },
  spans: { strong: ['*', '*'], emphasis: ['/', '/'], underline: ['_', '_'], delete: ['-', '-'] },
  spansHugWords: true,
  rule: '----',
  headingLevels: 6,
  heading: markedHeading('='),
  item: repeatedMark('*', '0'),
  inlineCode: (code, { within }) =>
    code.includes(']') || (code.includes('|') && within.includes('tableCell')) ? undefined : `[=${code}]`,
  code: indentedCode,
  link(url, label) {
    const target = address(url).replace(/^mailto:/, '');
    return /^(?:https?|ftp|mailto):/.test(url) ? `[${label || target} ${target}]` : undefined;
  },
  wikiLink(target, label) {
    if (!isJoinedName(target)) return undefined;
    return label ? `[${label} http:?${target}]` : `[${target}]`;
  },
  image: bareImage,
  table: { row: barRow({ cell: '|', end: '|' }), keeps: [] },
  nodes: { ...plainLabels(joinedName), image: spacedImage },
};
