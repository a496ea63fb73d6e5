import { WIKI_WORD } from '../readers/twiki/inline.js';
import { formatTopicName } from '../readers/twiki/names.js';
import type { Image, NodeOf } from '../tree.js';
import { isExternal } from '../urls.js';
import { textOf } from '../walk.js';
import { type Dialect, type InlineContext, indentedMarker, type WriterState } from './dialect.js';
import type { Slot } from './grid.js';
import { escapeHtml } from './html.js';
import {
  isAtLineStart,
  isAtWordEnd,
  macroHandler,
  mayDelimitPhrase,
  type Punctuation,
  pairedDefinitionHandler,
  replacePunctuation,
  startsCommonMarkup,
  toEntity,
} from './phrases.js';

const BEFORE_AUTOLINK = new RegExp(`(?<![^\\s(])(?=(?:\\p{Lu}\\w{0,60}[./]){0,5}${WIKI_WORD})`, 'gu');
const WHOLE_WIKI_WORD = new RegExp(`^${WIKI_WORD}$`, 'u');
const ATTACHMENT = /^[^/#]+\.[a-z][a-z\d]{1,3}$/;

function isMarkup(punctuation: Punctuation, { ancestors }: InlineContext): boolean {
  const { character, previous, next } = punctuation;
  return (
    startsCommonMarkup(punctuation) ||
    /[[\]|]/.test(character) ||
    (/[*_=]/.test(character) && mayDelimitPhrase(punctuation)) ||
    (/[-+#^!]/.test(character) && isAtLineStart(punctuation)) ||
    (character === '%' && /^[A-Z]?$/.test(next)) ||
    (character === '!' && (/^[\p{Lu}%]/u.test(next) || (next === '' && !/\p{L}/u.test(previous)))) ||
    (character === '{' && /^\{?$/.test(next)) ||
    (character === '\\' && next === '') ||
    (character === ':' && ancestors.includes('definitionTerm'))
  );
}

function escapeText(text: string, context: InlineContext): string {
  const escaped = replacePunctuation(text, context, (punctuation) =>
    isMarkup(punctuation, context) ? toEntity(punctuation.character) : punctuation.character,
  );
  const isLabel = context.ancestors.includes('link') || context.ancestors.includes('wikiLink');
  return isLabel ? escaped : escaped.replace(BEFORE_AUTOLINK, '<nop>');
}

/** TWiki's markers need whitespace before them and whitespace or punctuation after. Elsewhere HTML is used. */
const canUseMarkers = (out: WriterState): boolean =>
  /(^|[\s(])$/.test(out.before) && isAtWordEnd(out) && out.next?.type !== 'break';

const markerStyleHandler =
  (marker: string) =>
  (node: NodeOf<'strong' | 'emphasis'>, out: WriterState): string | undefined => {
    const plainText = textOf(node);
    const isPlain = node.children.every((child) => child.type === 'text') && /^\S(.*\S)?$/.test(plainText);
    // A cell between asterisks is a header.
    const mayBeHeader = marker === '*' && out.ancestors.includes('tableCell');
    const isNested = out.ancestors.includes('strong') || out.ancestors.includes('emphasis');
    return isPlain && !mayBeHeader && !isNested && canUseMarkers(out)
      ? marker + out.renderInline(node, marker) + marker
      : undefined;
  };

function inlineCode(code: string, out: WriterState): string {
  const escaped = escapeHtml(code)
    .replace(/[*_=[\]|%!]|:(?= |$)/g, (character, at: number, whole: string) =>
      character === '_' && /^\w_\w$/.test(whole.slice(at - 1, at + 2)) ? character : toEntity(character),
    )
    .replaceAll('&quot;', '"')
    .replace(BEFORE_AUTOLINK, '<nop>');
  return canUseMarkers(out) && /^\S(.{0,250}\S)?$/.test(escaped) ? `=${escaped}=` : `<code>${escaped}</code>`;
}

function code(value: string, language: string | undefined): string {
  if (/<\/verbatim>/i.test(value)) return `<pre>\n${escapeHtml(value)}\n</pre>`;
  return `<verbatim${language ? ` class="${escapeHtml(language)}"` : ''}>\n${value}\n</verbatim>`;
}

const formatLink = (target: string, label: string): string => `[[${target}]${label && `[${label}]`}]`;

function wikiLink(target: string, label: string): string | undefined {
  if (/[[\]|?%]/.test(target)) return undefined;
  if (ATTACHMENT.test(target)) return formatLink(`%ATTACHURL%/${target}`, label || target);
  const topic = formatTopicName(target);
  return formatLink(topic, label === topic ? '' : label);
}

function image({ url, alt, title, width, height, align }: Image): string {
  const src = isExternal(url) ? url : `${url.includes('/') ? '%PUBURL%' : '%ATTACHURL%'}/${url}`;
  const attributes = Object.entries({ src, alt, title, width, height, align }).flatMap(([name, value]) =>
    value ? `${name}="${escapeHtml(value).replaceAll('|', toEntity)}"` : [],
  );
  return `<img ${attributes.join(' ')} />`;
}

function cell({ cell: { header, align }, content, covered }: Slot): string {
  if (covered) return covered === 'left' ? '|' : '| ^ ';
  const before = align === 'right' || align === 'center' ? '  ' : ' ';
  const after = align === 'left' || align === 'center' ? '  ' : ' ';
  return `|${before}${header && content ? `*${content}*` : content}${after}`;
}

export const TWIKI: Dialect = {
  title: 'TWiki',
  escape: escapeText,
  spans: {
    strong: ['<strong>', '</strong>'],
    emphasis: ['<em>', '</em>'],
    delete: ['<del>', '</del>'],
    underline: ['<u>', '</u>'],
    superscript: ['<sup>', '</sup>'],
    subscript: ['<sub>', '</sub>'],
  },
  keepsSoftBreaks: true,
  lineBreak: '%BR%',
  rule: '---',
  headingLevels: 6,
  heading: (depth, content) => `---${'+'.repeat(depth)} ${content}`,
  listMarker: indentedMarker('   ', '*', '1.'),
  inlineCode,
  code,
  supportsCodeLanguage: true,
  link: (url, label) => formatLink(url.replace(/[[\]| ]/g, encodeURIComponent), label),
  wikiLink,
  image,
  imageAttributes: ['alt', 'title', 'width', 'height', 'align'],
  quote: (content) => `<blockquote>\n${content}\n</blockquote>`,
  table: { row: (slots) => `${slots.map(cell).join('')}|`, cellAttributes: ['header', 'align', 'colSpan', 'rowSpan'] },
  html: (html) => html,
  supportedCalls: ['plugin', 'template'],
  handlers: {
    strong: markerStyleHandler('*'),
    emphasis: markerStyleHandler('_'),
    definitionList: pairedDefinitionHandler((term, description) => `   $ ${term}: ${description}`),
    anchor: ({ id }, out) =>
      WHOLE_WIKI_WORD.test(id) && out.before === '' && out.ancestors.at(-1) === 'paragraph' && isAtWordEnd(out)
        ? `#${id}`
        : `<a name="${escapeHtml(id)}"></a>`,
    plugin: macroHandler({ contents: '%TOC%', include: (page) => `%INCLUDE{"${formatTopicName(page)}"}%` }),
  },
};
