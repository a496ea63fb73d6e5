import { SIGNATURE } from '../readers/textile/index.js';
import type { Image } from '../tree.js';
import { isExternal } from '../urls.js';
import { type Dialect, type InlineContext, markerPerLevel, type WriterState } from './dialect.js';
import type { Slot } from './grid.js';
import { escapeHtml } from './html.js';
import { renderLabel } from './inline-handlers.js';
import {
  breakAsLineEnd,
  intrawordPhraseHandlers,
  isAtLineStart,
  isAtWordEnd,
  macroHandler,
  mayDelimitPhrase,
  PHRASE_SPANS,
  type Punctuation,
  pairedDefinitionHandler,
  replacePunctuation,
  startsCommonMarkup,
  toEntity,
  touchesWord,
} from './phrases.js';

const ALIGNMENT_MARKERS = { left: '<', center: '=', right: '>' };
const NAMED_ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&quot;' };

function isMarkup(punctuation: Punctuation, isLabel: boolean): boolean {
  const { character, previous, next, head, tail } = punctuation;
  return (
    startsCommonMarkup(punctuation) ||
    /[[\]|]/.test(character) ||
    (/[*_+^~@%-]/.test(character) && mayDelimitPhrase(punctuation) && !(character === '%' && /\d/.test(previous))) ||
    (/[#>]/.test(character) && isAtLineStart(punctuation)) ||
    (/[={]/.test(character) && (next === character || next === '')) ||
    (character === '!' && next !== ' ' && !(next === '' && /\p{L}/u.test(previous) && !isLabel)) ||
    (character === ':' && (/["!]/.test(previous) || next === '=')) ||
    (/["$]/.test(character) && isLabel) ||
    (/[({]/.test(character) && (/[*_+^~%-]$|[A-Z\d]{3}$/.test(head) || isLabel)) ||
    (character === '.' && (SIGNATURE.test(`${head}.${tail}`) || head === 'table'))
  );
}

function escapeText(text: string, context: InlineContext): string {
  const isLabel = context.ancestors.includes('link');
  const escaped = replacePunctuation(text, context, (punctuation) =>
    isMarkup(punctuation, isLabel)
      ? (NAMED_ENTITIES[punctuation.character] ?? toEntity(punctuation.character))
      : punctuation.character,
  );
  // A final `!` would pair with the marker of a link or an image that follows.
  return context.next ? escaped.replace(/!$/, toEntity) : escaped;
}

function cell({ cell: { header, align, colSpan = 1, rowSpan = 1 }, content }: Slot): string {
  const markers = [
    header && '_',
    colSpan > 1 && `\\${colSpan}`,
    rowSpan > 1 && `/${rowSpan}`,
    align && ALIGNMENT_MARKERS[align],
  ]
    .filter(Boolean)
    .join('');
  return `|${markers && `${markers}.`} ${content} `;
}

function image({ url, alt, width, height, align }: Image): string | undefined {
  if (/[!\n]/.test(alt) || !/\w[./]\w/.test(url)) return undefined;
  const style = Object.entries({ width, height })
    .flatMap(([property, value]) => (value ? `${property}:${value.replace(/\d$/, '$&px')}` : []))
    .join(';');
  const address = url.replace(/[ !()]/g, percentEncodeCharacter);
  return `!${align ? ALIGNMENT_MARKERS[align] : ''}${style && `{${style}}`}${address}${alt && `(${alt})`}!`;
}

const percentEncodeCharacter = (character: string): string =>
  `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;

const link = (url: string, label: string): string =>
  `"${label || url}":${url.replace(/[\s"<>|[\]]/g, encodeURIComponent)}`;

const wrapInCodeTag = (code: string): string => `<code>${escapeHtml(code).replaceAll('|', toEntity)}</code>`;

const inlineCode = (code: string, out: WriterState): string =>
  /^\s|\s$|^$|[@|]|:=/.test(code) || touchesWord(out) ? wrapInCodeTag(code) : `@${code}@`;

const isOneParagraph = (content: string): boolean => !/\n\s*\n|^\s|\s$|^$/.test(content);

function code(value: string, language: string | undefined): string {
  if (isOneParagraph(value) && /^[\w+-]*$/.test(language ?? ''))
    return `bc${language ? `(${language})` : ''}. ${value}`;
  return `<pre><code${language ? ` class="${escapeHtml(language)}"` : ''}>${escapeHtml(value)}\n</code></pre>`;
}

const FOOTNOTE_HANDLERS: Dialect['handlers'] = {
  footnoteReference: ({ identifier }) => `[${identifier}]`,
  footnoteDefinition: (node, out) => `fn${node.identifier}. ${out.renderOneLine(node, 'a footnote')}`,
};

export const TEXTILE: Dialect = {
  title: 'Textile',
  escape: escapeText,
  spans: PHRASE_SPANS,
  lineBreak: '<br />',
  rule: '<hr />',
  headingLevels: 6,
  heading: (depth, content) => `h${depth}. ${content}`,
  listMarker: markerPerLevel('*', '#'),
  inlineCode,
  code,
  supportsCodeLanguage: true,
  link,
  wikiLink: (target, label) => (/[[\]|]/.test(target) ? undefined : `[[${target}${label && `|${label}`}]]`),
  image,
  imageAttributes: ['alt', 'width', 'height', 'align'],
  quote: (content) => (isOneParagraph(content) ? `bq. ${content}` : `<blockquote>\n\n${content}\n\n</blockquote>`),
  table: {
    row: (slots) => `${slots.map((slot) => (slot.covered ? '' : cell(slot))).join('')}|`,
    cellAttributes: ['header', 'align', 'colSpan', 'rowSpan'],
  },
  html: (html) => html,
  supportedCalls: ['plugin', 'template'],
  handlers: {
    ...FOOTNOTE_HANDLERS,
    ...intrawordPhraseHandlers((marker) => [`[${marker}`, `${marker}]`]),
    break: breakAsLineEnd,
    definitionList: pairedDefinitionHandler((term, description) => `- ${term} := ${description}`),
    link(node, out) {
      if (!isExternal(node.url)) return undefined;
      const canOmitBrackets =
        !touchesWord(out) && isAtWordEnd(out) && /[\w/]$/.test(node.url) && !/[()]|_$/.test(node.url);
      const label = renderLabel(node, node.url, out) || out.renderInline(node, '"');
      const written = link(node.url, node.title ? `${label}(${node.title.replace(/["()]/g, '')})` : label);
      return canOmitBrackets ? written : `[${written}]`;
    },
  },
};

/** Redmine accepts no HTML and no markers inside words, has its own macros, and reads `#12` as an issue number. */
export const REDMINE: Dialect = {
  ...TEXTILE,
  title: 'Redmine',
  escape: (text, context) => escapeText(text, context).replace(/(?<![^\s(])(?=#\d|r\d+\b)/g, '!'),
  spansNeedWordBoundary: true,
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
  supportedCalls: [],
  handlers: {
    ...FOOTNOTE_HANDLERS,
    plugin: macroHandler({
      contents: '{{toc}}',
      subpages: '{{child_pages}}',
      include: (page) => `{{include(${page})}}`,
    }),
  },
};
