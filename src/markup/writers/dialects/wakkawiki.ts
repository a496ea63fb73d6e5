import { escapeUTF8 } from 'entities';
import { type Dialect, indentedMark } from '../dialect.js';
import { ENTITY_START, escaping, type Hazards, WIKI_WORD } from './escaping.js';
import { address, isJoinedName, joinedName, labelled, plainLabels } from './links.js';
import { breakAtLineEnd, enclosedHeading, indentedQuote, monospaced } from './shapes.js';

export const WAKKA_HAZARDS: Hazards = {
  anywhere: [
    /\*\*+|\/\/+|__+|##+|%%+|""+|==+|---+|\[\[+|\{\{+/,
    /\b\p{Lu}\p{L}+:(?=[\p{L}\p{N}])/u,
    ENTITY_START,
    WIKI_WORD,
  ],
  lineStart: /^~/,
  edges: /[*/_#"[{]/,
};

/** What stands between doubled quotes is HTML. */
export const inQuotes = (marks: string): string => `""${marks.replace(/["&<>]/g, escapeUTF8)}""`;

export const WAKKAWIKI: Dialect = {
  title: 'WakkaWiki',
  escape: escaping(WAKKA_HAZARDS, inQuotes),
  spans: { strong: ['**', '**'], emphasis: ['//', '//'], underline: ['__', '__'] },
  rule: '----',
  headingLevels: 5,
  // The biggest heading has the most marks.
  heading: (depth, content) => enclosedHeading(7 - depth, content),
  item: indentedMark('\t', '-', '1)'),
  inlineCode: monospaced('##', '##'),
  code: (code) => (code.includes('%%') ? undefined : `%%\n${code}\n%%`),
  link: (url, label) => `[[${labelled(address(url), ' ', label)}]]`,
  wikiLink: (target, label) => (isJoinedName(target) ? `[[${labelled(target, ' ', label)}]]` : undefined),
  html: (html) => `""${html.replace(/=""(?=[\s/>])/g, "=''").replace(/"(?="|$)/g, '&quot;')}""`,
  // Without the blank, a quotation that starts with `-` or `1)` would be an item.
  nodes: { ...plainLabels(joinedName), break: breakAtLineEnd(''), blockquote: indentedQuote('\t ') },
};
