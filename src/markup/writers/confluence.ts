import { ALERT_MACROS } from '../readers/confluence/index.js';
import { emoticon } from '../readers/confluence/inline.js';
import { isImagePath } from '../readers/inline-rules.js';
import type { Image } from '../tree.js';
import { isExternal } from '../urls.js';
import { type Dialect, type InlineContext, markerPerLevel } from './dialect.js';
import type { Slot } from './grid.js';
import {
  breakAsLineEnd,
  intrawordPhraseHandlers,
  isAtLineStart,
  macroHandler,
  mayDelimitPhrase,
  PHRASE_SPANS,
  type Punctuation,
  replacePunctuation,
  startsCommonMarkup,
  toEntity,
} from './phrases.js';

/** A backslash escapes only some characters, and two backslashes are a line break. */
const escapeCharacter = (character: string): string =>
  /[\\&<.:]/.test(character) ? toEntity(character) : `\\${character}`;

function isMarkup(punctuation: Punctuation): boolean {
  const { character, next, head, tail } = punctuation;
  return (
    startsCommonMarkup(punctuation) ||
    /[[\]{}|\\]/.test(character) ||
    (/[*_+^~-]/.test(character) && mayDelimitPhrase(punctuation)) ||
    (character === '!' && next !== ' ') ||
    (character === '#' && isAtLineStart(punctuation)) ||
    (character === '(' && emoticon.starts.exec(character + tail)?.index === 0) ||
    (character === '.' && /^\s*(h[1-6]|bq)$/.test(head))
  );
}

const escapeText = (text: string, context: InlineContext): string =>
  replacePunctuation(text, context, (punctuation) =>
    isMarkup(punctuation) ? escapeCharacter(punctuation.character) : punctuation.character,
  );

/** Markup is parsed inside `{{ }}` too, so the code is escaped. */
const inlineCode = (code: string): string | undefined =>
  code
    ? `{{${escapeText(code, { before: '{{', ancestors: [], next: undefined }).replace(/\\[{}]/g, (brace) => toEntity(brace.slice(1)))}}}`
    : undefined;

function code(value: string, language: string | undefined): string | undefined {
  if (language && !value.includes('{code}')) return `{code:${language}}\n${value}\n{code}`;
  const name = ['noformat', 'code'].find((macro) => !value.includes(`{${macro}}`));
  return name && `{${name}}\n${value}\n{${name}}`;
}

function image({ url, alt, title, width, height, align }: Image): string | undefined {
  const options = Object.entries({ alt, title, width, height, align })
    .flatMap(([key, value]) => (value ? `${key}=${value.includes(',') ? `"${value}"` : value}` : []))
    .join(', ');
  if (/[!|\n]/.test(url + options) || !(isImagePath(url) || isExternal(url))) return undefined;
  return `!${url}${options && `|${options}`}!`;
}

const formatLink = (target: string, label: string): string => `[${label && `${label}|`}${target}]`;

function row(slots: Slot[]): string {
  const bar = (slot: Slot | undefined): string => (slot?.cell.header ? '||' : '|');
  return slots.map((slot) => `${bar(slot)} ${slot.covered ? '' : slot.content} `).join('') + bar(slots.at(-1));
}

/** Returns `undefined` if the content has a macro of the same name, since those do not nest. */
const wrapInMacro = (name: string, content: string): string | undefined =>
  content.includes(`{${name}}`) ? undefined : `{${name}}\n${content}\n{${name}}`;

export const CONFLUENCE: Dialect = {
  title: 'Confluence',
  escape: escapeText,
  spans: PHRASE_SPANS,
  lineBreak: ' \\\\ ',
  rule: '----',
  headingLevels: 6,
  heading: (depth, content) => `h${depth}. ${content}`,
  listMarker: markerPerLevel('*', '#'),
  inlineCode,
  code,
  supportsCodeLanguage: true,
  link: (url, label) => formatLink(url.replace(/[[\]|\\]/g, encodeURIComponent), label),
  wikiLink: (target, label) => (/[[\]|^\\]|^~/.test(target) ? undefined : formatLink(target, label)),
  image,
  imageAttributes: ['alt', 'title', 'width', 'height', 'align'],
  quote: (content) => wrapInMacro('quote', content),
  table: { row, cellAttributes: ['header'] },
  supportedCalls: ['plugin'],
  handlers: {
    ...intrawordPhraseHandlers((marker) => [`{${marker}}`, `{${marker}}`]),
    break: breakAsLineEnd,
    anchor: ({ id }) => (/[{}|=]/.test(id) ? undefined : `{anchor:${id}}`),
    html: ({ value, block }) => (block ? wrapInMacro('html', value.trimEnd()) : undefined),
    plugin: macroHandler({ contents: '{toc}', subpages: '{children}', include: (page) => `{include:${page}}` }),
    alert(node, out) {
      const name = Object.keys(ALERT_MACROS).find((macro) => ALERT_MACROS[macro] === node.kind);
      if (!name) out.reportLoss('a caution apart from a warning');
      return wrapInMacro(name ?? 'warning', out.renderBlocks(node).join('\n\n'));
    },
  },
};
