import { ALERT_MACROS } from '../readers/confluence/index.js';
import { emoticon } from '../readers/confluence/inline.js';
import { isPicture } from '../readers/inline-rules.js';
import type { Image } from '../tree.js';
import { isExternal } from '../urls.js';
import { type Dialect, markPerLevel, type Place, type Slot } from './dialect.js';
import {
  asEntity,
  breakAsLineEnd,
  macroFor,
  mayMarkPhrase,
  PHRASE_SPANS,
  phrasesInWords,
  type Sign,
  spellSigns,
  startsCommonMarkup,
  startsLine,
} from './phrases.js';

/** A backslash escapes only some signs, and two of them are a line break. */
const escapeSign = (sign: string): string => (/[\\&<.:]/.test(sign) ? asEntity(sign) : `\\${sign}`);

function isMarkup(at: Sign): boolean {
  const { sign, next, head, tail } = at;
  return (
    startsCommonMarkup(at) ||
    /[[\]{}|\\]/.test(sign) ||
    (/[*_+^~-]/.test(sign) && mayMarkPhrase(at)) ||
    (sign === '!' && next !== ' ') ||
    (sign === '#' && startsLine(at)) ||
    (sign === '(' && emoticon.starts.exec(sign + tail)?.index === 0) ||
    (sign === '.' && /^\s*(h[1-6]|bq)$/.test(head))
  );
}

const escapeText = (text: string, place: Place): string =>
  spellSigns(text, place, (at) => (isMarkup(at) ? escapeSign(at.sign) : at.sign));

/** Marks work inside `{{ }}` too. */
const inlineCode = (code: string): string | undefined =>
  code
    ? `{{${escapeText(code, { before: '{{', within: [], next: undefined }).replace(/\\[{}]/g, (brace) => asEntity(brace.slice(1)))}}}`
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
  if (/[!|\n]/.test(url + options) || !(isPicture(url) || isExternal(url))) return undefined;
  return `!${url}${options && `|${options}`}!`;
}

const bracketed = (target: string, label: string): string => `[${label && `${label}|`}${target}]`;

function row(slots: Slot[]): string {
  const bar = (slot: Slot | undefined): string => (slot?.cell.header ? '||' : '|');
  return slots.map((slot) => `${bar(slot)} ${slot.covered ? '' : slot.content} `).join('') + bar(slots.at(-1));
}

/** A macro cannot hold another of its name. */
const enclosed = (name: string, content: string): string | undefined =>
  content.includes(`{${name}}`) ? undefined : `{${name}}\n${content}\n{${name}}`;

export const CONFLUENCE: Dialect = {
  title: 'Confluence',
  escape: escapeText,
  spans: PHRASE_SPANS,
  lineBreak: ' \\\\ ',
  rule: '----',
  headingLevels: 6,
  heading: (depth, content) => `h${depth}. ${content}`,
  item: markPerLevel('*', '#'),
  inlineCode,
  code,
  namesLanguages: true,
  link: (url, label) => bracketed(url.replace(/[[\]|\\]/g, encodeURIComponent), label),
  wikiLink: (target, label) => (/[[\]|^\\]|^~/.test(target) ? undefined : bracketed(target, label)),
  image,
  imageKeeps: ['alt', 'title', 'width', 'height', 'align'],
  quote: (content) => enclosed('quote', content),
  table: { row, keeps: ['header'] },
  calls: ['plugin'],
  nodes: {
    ...phrasesInWords((mark) => [`{${mark}}`, `{${mark}}`]),
    break: breakAsLineEnd,
    anchor: ({ id }) => (/[{}|=]/.test(id) ? undefined : `{anchor:${id}}`),
    html: ({ value, block }) => (block ? enclosed('html', value.trimEnd()) : undefined),
    plugin: macroFor({ contents: '{toc}', subpages: '{children}', include: (page) => `{include:${page}}` }),
    alert(node, out) {
      const name = Object.keys(ALERT_MACROS).find((macro) => ALERT_MACROS[macro] === node.kind);
      if (!name) out.lose('a caution apart from a warning');
      return enclosed(name ?? 'warning', out.blocks(node).join('\n\n'));
    },
  },
};
