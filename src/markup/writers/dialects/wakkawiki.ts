import { escapeUTF8 } from 'entities';
import { type Dialect, indentedMarker } from '../dialect.js';
import { enclosedHeading, indentedQuoteHandler, lineEndBreakHandler, monospaced } from './constructs.js';
import { createEscaper, ENTITY_START, type EscapeRules, WIKI_WORD } from './escaping.js';
import { encodeUrl, isAlphanumericName, joinLabel, plainLabelHandlers, toCamelCaseName } from './links.js';

export const WAKKA_ESCAPE_RULES: EscapeRules = {
  anywhere: [
    /\*\*+|\/\/+|__+|##+|%%+|""+|==+|---+|\[\[+|\{\{+/,
    /\b\p{Lu}\p{L}+:(?=[\p{L}\p{N}])/u,
    ENTITY_START,
    WIKI_WORD,
  ],
  lineStart: /^~/,
  edges: /[*/_#"[{]/,
};

/** Text between doubled quotes is raw HTML. */
export const wrapInDoubleQuotes = (markup: string): string => `""${markup.replace(/["&<>]/g, escapeUTF8)}""`;

export const WAKKAWIKI: Dialect = {
  title: 'WakkaWiki',
  escape: createEscaper(WAKKA_ESCAPE_RULES, wrapInDoubleQuotes),
  spans: { strong: ['**', '**'], emphasis: ['//', '//'], underline: ['__', '__'] },
  rule: '----',
  headingLevels: 5,
  // The highest-level heading has the most equals signs.
  heading: (depth, content) => enclosedHeading(7 - depth, content),
  listMarker: indentedMarker('\t', '-', '1)'),
  inlineCode: monospaced('##', '##'),
  code: (code) => (code.includes('%%') ? undefined : `%%\n${code}\n%%`),
  link: (url, label) => `[[${joinLabel(encodeUrl(url), ' ', label)}]]`,
  wikiLink: (target, label) => (isAlphanumericName(target) ? `[[${joinLabel(target, ' ', label)}]]` : undefined),
  html: (html) => `""${html.replace(/=""(?=[\s/>])/g, "=''").replace(/"(?="|$)/g, '&quot;')}""`,
  // Without the space, a quotation that starts with `-` or `1)` would be a list item.
  handlers: {
    ...plainLabelHandlers(toCamelCaseName),
    break: lineEndBreakHandler(''),
    blockquote: indentedQuoteHandler('\t '),
  },
};
