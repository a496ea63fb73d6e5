import { SIGNATURE } from '../readers/textile/index.js';
import type { Image } from '../tree.js';
import { isExternal } from '../urls.js';
import { type Dialect, markPerLevel, type Place, type Slot } from './dialect.js';
import { escapeHtml } from './html.js';
import { labelOf } from './inline-handlers.js';
import type { MarkupWriter } from './markup-writer.js';
import {
  asEntity,
  breakAsLineEnd,
  endsWord,
  macroFor,
  mayMarkPhrase,
  PHRASE_SPANS,
  pairedDefinitions,
  phrasesInWords,
  type Sign,
  spellSigns,
  startsCommonMarkup,
  startsLine,
  touchesWord,
} from './phrases.js';

const ALIGNMENT_SIGNS = { left: '<', center: '=', right: '>' };
const NAMED_ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&quot;' };

function isMarkup(at: Sign, isLabel: boolean): boolean {
  const { sign, previous, next, head, tail } = at;
  return (
    startsCommonMarkup(at) ||
    /[[\]|]/.test(sign) ||
    (/[*_+^~@%-]/.test(sign) && mayMarkPhrase(at) && !(sign === '%' && /\d/.test(previous))) ||
    (/[#>]/.test(sign) && startsLine(at)) ||
    (/[={]/.test(sign) && (next === sign || next === '')) ||
    (sign === '!' && next !== ' ' && !(next === '' && /\p{L}/u.test(previous) && !isLabel)) ||
    (sign === ':' && (/["!]/.test(previous) || next === '=')) ||
    (/["$]/.test(sign) && isLabel) ||
    (/[({]/.test(sign) && (/[*_+^~%-]$|[A-Z\d]{3}$/.test(head) || isLabel)) ||
    (sign === '.' && (SIGNATURE.test(`${head}.${tail}`) || head === 'table'))
  );
}

function escapeText(text: string, place: Place): string {
  const isLabel = place.within.includes('link');
  const escaped = spellSigns(text, place, (at) =>
    isMarkup(at, isLabel) ? (NAMED_ENTITIES[at.sign] ?? asEntity(at.sign)) : at.sign,
  );
  // The mark of a link or a picture that follows would pair with it.
  return place.next ? escaped.replace(/!$/, asEntity) : escaped;
}

function cell({ cell: { header, align, colSpan = 1, rowSpan = 1 }, content }: Slot): string {
  const marks = [
    header && '_',
    colSpan > 1 && `\\${colSpan}`,
    rowSpan > 1 && `/${rowSpan}`,
    align && ALIGNMENT_SIGNS[align],
  ]
    .filter(Boolean)
    .join('');
  return `|${marks && `${marks}.`} ${content} `;
}

function image({ url, alt, width, height, align }: Image): string | undefined {
  if (/[!\n]/.test(alt) || !/\w[./]\w/.test(url)) return undefined;
  const style = Object.entries({ width, height })
    .flatMap(([property, value]) => (value ? `${property}:${value.replace(/\d$/, '$&px')}` : []))
    .join(';');
  const address = url.replace(/[ !()]/g, percentSign);
  return `!${align ? ALIGNMENT_SIGNS[align] : ''}${style && `{${style}}`}${address}${alt && `(${alt})`}!`;
}

const percentSign = (sign: string): string => `%${sign.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;

const link = (url: string, label: string): string =>
  `"${label || url}":${url.replace(/[\s"<>|[\]]/g, encodeURIComponent)}`;

const taggedCode = (code: string): string => `<code>${escapeHtml(code).replaceAll('|', asEntity)}</code>`;

const inlineCode = (code: string, out: MarkupWriter): string =>
  /^\s|\s$|^$|[@|]|:=/.test(code) || touchesWord(out) ? taggedCode(code) : `@${code}@`;

const isOneParagraph = (content: string): boolean => !/\n\s*\n|^\s|\s$|^$/.test(content);

function code(value: string, language: string | undefined): string {
  if (isOneParagraph(value) && /^[\w+-]*$/.test(language ?? ''))
    return `bc${language ? `(${language})` : ''}. ${value}`;
  return `<pre><code${language ? ` class="${escapeHtml(language)}"` : ''}>${escapeHtml(value)}\n</code></pre>`;
}

const COMMON_NODES: Dialect['nodes'] = {
  footnoteReference: ({ identifier }) => `[${identifier}]`,
  footnoteDefinition: (node, out) => `fn${node.identifier}. ${out.oneLine(node, 'a footnote')}`,
};

export const TEXTILE: Dialect = {
  title: 'Textile',
  escape: escapeText,
  spans: PHRASE_SPANS,
  lineBreak: '<br />',
  rule: '<hr />',
  headingLevels: 6,
  heading: (depth, content) => `h${depth}. ${content}`,
  item: markPerLevel('*', '#'),
  inlineCode,
  code,
  namesLanguages: true,
  link,
  wikiLink: (target, label) => (/[[\]|]/.test(target) ? undefined : `[[${target}${label && `|${label}`}]]`),
  image,
  imageKeeps: ['alt', 'width', 'height', 'align'],
  quote: (content) => (isOneParagraph(content) ? `bq. ${content}` : `<blockquote>\n\n${content}\n\n</blockquote>`),
  table: {
    row: (slots) => `${slots.map((slot) => (slot.covered ? '' : cell(slot))).join('')}|`,
    keeps: ['header', 'align', 'colSpan', 'rowSpan'],
  },
  html: (html) => html,
  calls: ['plugin', 'template'],
  nodes: {
    ...COMMON_NODES,
    ...phrasesInWords((mark) => [`[${mark}`, `${mark}]`]),
    break: breakAsLineEnd,
    definitionList: pairedDefinitions((term, description) => `- ${term} := ${description}`),
    link(node, out) {
      if (!isExternal(node.url)) return undefined;
      const standsFree = !touchesWord(out) && endsWord(out) && /[\w/]$/.test(node.url) && !/[()]|_$/.test(node.url);
      const label = labelOf(node, node.url, out) || out.inline(node, '"');
      const written = link(node.url, node.title ? `${label}(${node.title.replace(/["()]/g, '')})` : label);
      return standsFree ? written : `[${written}]`;
    },
  },
};

/** Redmine takes no HTML and no marks inside words, has its own macros, and reads `#12` as an issue's number. */
export const REDMINE: Dialect = {
  ...TEXTILE,
  title: 'Redmine',
  escape: (text, place) => escapeText(text, place).replace(/(?<![^\s(])(?=#\d|r\d+\b)/g, '!'),
  spansHugWords: true,
  lineBreak: '\n',
  rule: '---',
  code(value, language) {
    if (/<\/(pre|code)>/.test(value)) return code(`${value}\n`, language);
    return language
      ? `<pre><code class="${escapeHtml(language)}">\n${value}\n</code></pre>`
      : `<pre>\n${value}\n</pre>`;
  },
  quote: (content) => content.replace(/^(?=(.?))/gm, (_start, first: string) => (first ? '> ' : '>')),
  html: undefined,
  calls: [],
  nodes: {
    ...COMMON_NODES,
    plugin: macroFor({ contents: '{{toc}}', subpages: '{{child_pages}}', include: (page) => `{{include(${page})}}` }),
  },
};
