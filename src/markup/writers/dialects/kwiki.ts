import { type Dialect, delimitedRow, repeatedMarker } from '../dialect.js';
import { indentCode, prefixedHeading } from './constructs.js';
import { atWordStart, createEscaper, URL_SCHEME } from './escaping.js';
import {
  encodeUrl,
  imageAsBareUrl,
  isAlphanumericName,
  plainLabelHandlers,
  renderSpacedImage,
  toCamelCaseName,
} from './links.js';

/** Any word that starts with a capital and has another capital and a lowercase letter. */
const WIKI_NAME = /(?<![\p{L}\p{N}])\p{Lu}(?=[\p{L}\d_]*\p{Lu})(?=[\p{L}\d_]*\p{Ll})[\p{L}\d_]+/u;

const escapeMarkup = createEscaper(
  {
    anywhere: [/--+|\[|\{\{+|\{(?=[\w-]+[:}])/, atWordStart(/[*/_-]/), URL_SCHEME, WIKI_NAME],
    lineStart: /^(?:[=#*|.]|0+(?= ))/,
    edges: /[*/_{-]/,
    inside: { strong: /\*/, emphasis: /\//, underline: /_/, delete: /-\B/, heading: /=+$/ },
  },
  (markup) => `{{${markup}}}`,
);

export const KWIKI: Dialect = {
  title: 'Kwiki',
  escape(text, context, out) {
    // A row is split at its bars before escapes are parsed.
    const splitsCell = context.ancestors.includes('tableCell') && text.includes('|');
    if (splitsCell) out.reportLoss('a bar in a table cell');
    return escapeMarkup(splitsCell ? text.replaceAll('|', '¦') : text, context, out);
  },
  spans: { strong: ['*', '*'], emphasis: ['/', '/'], underline: ['_', '_'], delete: ['-', '-'] },
  spansNeedWordBoundary: true,
  rule: '----',
  headingLevels: 6,
  heading: prefixedHeading('='),
  listMarker: repeatedMarker('*', '0'),
  inlineCode: (code, { ancestors }) =>
    code.includes(']') || (code.includes('|') && ancestors.includes('tableCell')) ? undefined : `[=${code}]`,
  code: indentCode,
  link(url, label) {
    const target = encodeUrl(url).replace(/^mailto:/, '');
    return /^(?:https?|ftp|mailto):/.test(url) ? `[${label || target} ${target}]` : undefined;
  },
  wikiLink(target, label) {
    if (!isAlphanumericName(target)) return undefined;
    return label ? `[${label} http:?${target}]` : `[${target}]`;
  },
  image: imageAsBareUrl,
  table: { row: delimitedRow({ cell: '|', end: '|' }), cellAttributes: [] },
  handlers: { ...plainLabelHandlers(toCamelCaseName), image: renderSpacedImage },
};
