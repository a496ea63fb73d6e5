import type { Heading, Image, Node } from '../../tree.js';
import { isExternal } from '../../urls.js';
import { textOf } from '../../walk.js';
import type { Dialect, WriterState } from '../dialect.js';
import type { Slot } from '../grid.js';
import { definitionLineHandler, enclosedHeading, indentedQuoteHandler } from './constructs.js';
import { createEscaper, ENTITY_START, toEntities, URL_SCHEME, withWikiWordEscape } from './escaping.js';
import { encodeUrl, formatAttributes, joinLabel, plainLabelHandlers } from './links.js';

const HEADING_LEVELS = 5;
const ALIGNMENTS = { left: '(', center: ':', right: ')' };
/** Every capital must be followed by a lowercase letter or a digit. Before any other word, the `!` would show. */
const WIKI_NAME = /(?<![\p{L}\p{N}])(?:\p{Lu}[\p{Ll}\d]+){2,}(?![\p{L}\p{N}])/u;

const escapeMarkup = createEscaper(
  {
    anywhere: [
      /''+|__+|,,+|[`^]|\[\[|\{\{+|<<|\|\||--\(|\)--|-{4,}|~[-+]|[-+]~|\/\*|::(?= |$)/,
      URL_SCHEME,
      ENTITY_START,
    ],
    lineStart: /^[#=]/,
    edges: /['_[{<-]/,
    inside: { subscript: /^,|,$/ },
  },
  toEntities,
);

function textWithTargets(node: Node): string {
  const plainText =
    'children' in node && node.children.length > 0 ? node.children.map(textWithTargets).join('') : textOf(node);
  const target = 'url' in node ? node.url : node.type === 'wikiLink' ? node.target : plainText;
  return target === plainText ? plainText : `${plainText} (${target})`;
}

/** MoinMoin does not parse markup in a heading. */
function renderPlainHeading(node: Heading, out: WriterState): string {
  if (node.depth > HEADING_LEVELS) out.reportLoss(`headings of level ${node.depth}`);
  if (node.children.some((child) => child.type !== 'text')) out.reportLoss('markup in a heading');
  return enclosedHeading(Math.min(node.depth, HEADING_LEVELS), textWithTargets(node).replaceAll('\n', ' ').trim());
}

function codeBlock(code: string, language: string | undefined): string {
  const braces = (code.match(/\}+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), 3);
  // Without an explicit parser, MoinMoin would read a first line of `#!` as the parser's name.
  const parser = language ?? (code.startsWith('#!') ? 'text' : '');
  return `${'{'.repeat(braces)}${parser && `#!highlight ${parser}`}\n${code}\n${'}'.repeat(braces)}`;
}

function image({ url, alt, width, height }: Image): string | undefined {
  const size = formatAttributes({ width, height })?.trim().replace('" ', '",');
  if (size === undefined || /[{}|\n]/.test(url + alt)) return undefined;
  const source = isExternal(url) ? encodeUrl(url) : `attachment:${url}`;
  return `{{${size ? `${source}|${alt}|${size}` : joinLabel(source, '|', alt)}}}`;
}

function cell({ cell: { colSpan, rowSpan, align }, content, covered }: Slot): string {
  const options = [colSpan && `-${colSpan}`, rowSpan && `|${rowSpan}`, align && ALIGNMENTS[align]]
    .filter(Boolean)
    .join('');
  return covered ? '' : `||${options && `<${options}>`} ${content} `;
}

/** The syntax of MoinMoin 1.6 to 1.9. */
export const MOINMOIN: Dialect = {
  title: 'MoinMoin',
  escape: withWikiWordEscape('!', escapeMarkup, WIKI_NAME),
  spans: {
    strong: ["'''", "'''"],
    emphasis: ["''", "''"],
    underline: ['__', '__'],
    delete: ['--(', ')--'],
    superscript: ['^', '^'],
    subscript: [',,', ',,'],
  },
  lineBreak: '<<BR>>',
  rule: '----',
  headingLevels: HEADING_LEVELS,
  heading: enclosedHeading,
  listMarker: (nesting) => `${'  '.repeat(nesting.length)}${nesting.at(-1) ? '1.' : '*'} `,
  inlineCode(code) {
    if (!code.includes('`')) return `\`${code}\``;
    return /\}\}\}|\}$/.test(code) ? undefined : `{{{${code}}}}`;
  },
  code: codeBlock,
  supportsCodeLanguage: true,
  link: (url, label) => `[[${joinLabel(encodeUrl(url), '|', label)}]]`,
  // MoinMoin's relative names start at the page itself, one level below ours.
  wikiLink: (target, label) =>
    /[[\]|]/.test(target) ? undefined : `[[${joinLabel(target.replace(/^\.\/|^(?=\.\.\/)/, '../'), '|', label)}]]`,
  image,
  imageAttributes: ['alt', 'width', 'height'],
  table: { row: (slots) => `${slots.map(cell).join('')}||`, cellAttributes: ['align', 'colSpan', 'rowSpan'] },
  handlers: {
    ...plainLabelHandlers(),
    heading: renderPlainHeading,
    anchor: ({ id }) => (/^[\w.:-]+$/.test(id) ? `<<Anchor(${id})>>` : undefined),
    blockquote: indentedQuoteHandler(' '),
    definitionList: definitionLineHandler((term, description) => ` ${term}:: ${description}`),
  },
};
