import { WIKI_WORD } from '../readers/twiki/inline.js';
import { spellTopic } from '../readers/twiki/names.js';
import type { Image, NodeOf } from '../tree.js';
import { isExternal } from '../urls.js';
import { textOf } from '../walk.js';
import { type Dialect, indentedMark, type Place, type Slot } from './dialect.js';
import { escapeHtml } from './html.js';
import type { MarkupWriter } from './markup-writer.js';
import {
  asEntity,
  endsWord,
  macroFor,
  mayMarkPhrase,
  pairedDefinitions,
  type Sign,
  spellSigns,
  startsCommonMarkup,
  startsLine,
} from './phrases.js';

const LINKED_WORD = new RegExp(`(?<![^\\s(])(?=(?:\\p{Lu}\\w{0,60}[./]){0,5}${WIKI_WORD})`, 'gu');
const WHOLE_WIKI_WORD = new RegExp(`^${WIKI_WORD}$`, 'u');
const ATTACHMENT = /^[^/#]+\.[a-z][a-z\d]{1,3}$/;

function isMarkup(at: Sign, { within }: Place): boolean {
  const { sign, previous, next } = at;
  return (
    startsCommonMarkup(at) ||
    /[[\]|]/.test(sign) ||
    (/[*_=]/.test(sign) && mayMarkPhrase(at)) ||
    (/[-+#^!]/.test(sign) && startsLine(at)) ||
    (sign === '%' && /^[A-Z]?$/.test(next)) ||
    (sign === '!' && (/^[\p{Lu}%]/u.test(next) || (next === '' && !/\p{L}/u.test(previous)))) ||
    (sign === '{' && /^\{?$/.test(next)) ||
    (sign === '\\' && next === '') ||
    (sign === ':' && within.includes('definitionTerm'))
  );
}

function escapeText(text: string, place: Place): string {
  const escaped = spellSigns(text, place, (at) => (isMarkup(at, place) ? asEntity(at.sign) : at.sign));
  const isLabel = place.within.includes('link') || place.within.includes('wikiLink');
  return isLabel ? escaped : escaped.replace(LINKED_WORD, '<nop>');
}

/** TWiki's own marks need a blank before them and a blank or punctuation after. Elsewhere HTML serves. */
const standsFree = (out: MarkupWriter): boolean =>
  /(^|[\s(])$/.test(out.before) && endsWord(out) && out.next?.type !== 'break';

const marked =
  (mark: string) =>
  (node: NodeOf<'strong' | 'emphasis'>, out: MarkupWriter): string | undefined => {
    const words = textOf(node);
    const isPlain = node.children.every((child) => child.type === 'text') && /^\S(.*\S)?$/.test(words);
    // A cell between stars is a header.
    const mayBeHeader = mark === '*' && out.within.includes('tableCell');
    const isNested = out.within.includes('strong') || out.within.includes('emphasis');
    return isPlain && !mayBeHeader && !isNested && standsFree(out) ? mark + out.inline(node, mark) + mark : undefined;
  };

function inlineCode(code: string, out: MarkupWriter): string {
  const escaped = escapeHtml(code)
    .replace(/[*_=[\]|%!]|:(?= |$)/g, (sign, at: number, whole: string) =>
      sign === '_' && /^\w_\w$/.test(whole.slice(at - 1, at + 2)) ? sign : asEntity(sign),
    )
    .replaceAll('&quot;', '"')
    .replace(LINKED_WORD, '<nop>');
  return standsFree(out) && /^\S(.{0,250}\S)?$/.test(escaped) ? `=${escaped}=` : `<code>${escaped}</code>`;
}

function code(value: string, language: string | undefined): string {
  if (/<\/verbatim>/i.test(value)) return `<pre>\n${escapeHtml(value)}\n</pre>`;
  return `<verbatim${language ? ` class="${escapeHtml(language)}"` : ''}>\n${value}\n</verbatim>`;
}

const bracketed = (target: string, label: string): string => `[[${target}]${label && `[${label}]`}]`;

function wikiLink(target: string, label: string): string | undefined {
  if (/[[\]|?%]/.test(target)) return undefined;
  if (ATTACHMENT.test(target)) return bracketed(`%ATTACHURL%/${target}`, label || target);
  const topic = spellTopic(target);
  return bracketed(topic, label === topic ? '' : label);
}

function image({ url, alt, title, width, height, align }: Image): string {
  const src = isExternal(url) ? url : `${url.includes('/') ? '%PUBURL%' : '%ATTACHURL%'}/${url}`;
  const attributes = Object.entries({ src, alt, title, width, height, align }).flatMap(([name, value]) =>
    value ? `${name}="${escapeHtml(value).replaceAll('|', asEntity)}"` : [],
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
  keepsLines: true,
  lineBreak: '%BR%',
  rule: '---',
  headingLevels: 6,
  heading: (depth, content) => `---${'+'.repeat(depth)} ${content}`,
  item: indentedMark('   ', '*', '1.'),
  inlineCode,
  code,
  namesLanguages: true,
  link: (url, label) => bracketed(url.replace(/[[\]| ]/g, encodeURIComponent), label),
  wikiLink,
  image,
  imageKeeps: ['alt', 'title', 'width', 'height', 'align'],
  quote: (content) => `<blockquote>\n${content}\n</blockquote>`,
  table: { row: (slots) => `${slots.map(cell).join('')}|`, keeps: ['header', 'align', 'colSpan', 'rowSpan'] },
  html: (html) => html,
  calls: ['plugin', 'template'],
  nodes: {
    strong: marked('*'),
    emphasis: marked('_'),
    definitionList: pairedDefinitions((term, description) => `   $ ${term}: ${description}`),
    anchor: ({ id }, out) =>
      WHOLE_WIKI_WORD.test(id) && out.before === '' && out.within.at(-1) === 'paragraph' && endsWord(out)
        ? `#${id}`
        : `<a name="${escapeHtml(id)}"></a>`,
    plugin: macroFor({ contents: '%TOC%', include: (page) => `%INCLUDE{"${spellTopic(page)}"}%` }),
  },
};
