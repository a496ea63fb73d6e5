import type { Heading, Image, Node } from '../../tree.js';
import { isExternal } from '../../urls.js';
import { textOf } from '../../walk.js';
import type { Dialect, Slot } from '../dialect.js';
import type { MarkupWriter } from '../markup-writer.js';
import { asEntities, ENTITY_START, escaping, URL_SCHEME, withWikiWordsAfter } from './escaping.js';
import { address, attributes, labelled, plainLabels } from './links.js';
import { definitionLines, enclosedHeading, indentedQuote } from './shapes.js';

const HEADING_LEVELS = 5;
const ALIGNMENTS = { left: '(', center: ':', right: ')' };
/** Every capital must be followed by a small letter or a digit. Before any other word, the `!` would show. */
const WIKI_NAME = /(?<![\p{L}\p{N}])(?:\p{Lu}[\p{Ll}\d]+){2,}(?![\p{L}\p{N}])/u;

const escapeMarks = escaping(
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
  asEntities,
);

function plainWords(node: Node): string {
  const words = 'children' in node && node.children.length > 0 ? node.children.map(plainWords).join('') : textOf(node);
  const target = 'url' in node ? node.url : node.type === 'wikiLink' ? node.target : words;
  return target === words ? words : `${words} (${target})`;
}

/** A heading is shown as it is typed. */
function plainHeading(node: Heading, out: MarkupWriter): string {
  if (node.depth > HEADING_LEVELS) out.lose(`headings of level ${node.depth}`);
  if (node.children.some((child) => child.type !== 'text')) out.lose('markup in a heading');
  return enclosedHeading(Math.min(node.depth, HEADING_LEVELS), plainWords(node).replaceAll('\n', ' ').trim());
}

function codeBlock(code: string, language: string | undefined): string {
  const braces = (code.match(/\}+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), 3);
  // Without a parser of its own, a block would take its first line for the name of one.
  const parser = language ?? (code.startsWith('#!') ? 'text' : '');
  return `${'{'.repeat(braces)}${parser && `#!highlight ${parser}`}\n${code}\n${'}'.repeat(braces)}`;
}

function image({ url, alt, width, height }: Image): string | undefined {
  const size = attributes({ width, height })?.trim().replace('" ', '",');
  if (size === undefined || /[{}|\n]/.test(url + alt)) return undefined;
  const source = isExternal(url) ? address(url) : `attachment:${url}`;
  return `{{${size ? `${source}|${alt}|${size}` : labelled(source, '|', alt)}}}`;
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
  escape: withWikiWordsAfter('!', escapeMarks, WIKI_NAME),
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
  item: (nesting) => `${'  '.repeat(nesting.length)}${nesting.at(-1) ? '1.' : '*'} `,
  inlineCode(code) {
    if (!code.includes('`')) return `\`${code}\``;
    return /\}\}\}|\}$/.test(code) ? undefined : `{{{${code}}}}`;
  },
  code: codeBlock,
  namesLanguages: true,
  link: (url, label) => `[[${labelled(address(url), '|', label)}]]`,
  // MoinMoin's relative names start at the page itself, one level below ours.
  wikiLink: (target, label) =>
    /[[\]|]/.test(target) ? undefined : `[[${labelled(target.replace(/^\.\/|^(?=\.\.\/)/, '../'), '|', label)}]]`,
  image,
  imageKeeps: ['alt', 'width', 'height'],
  table: { row: (slots) => `${slots.map(cell).join('')}||`, keeps: ['align', 'colSpan', 'rowSpan'] },
  nodes: {
    ...plainLabels(),
    heading: plainHeading,
    anchor: ({ id }) => (/^[\w.:-]+$/.test(id) ? `<<Anchor(${id})>>` : undefined),
    blockquote: indentedQuote(' '),
    definitionList: definitionLines((term, description) => ` ${term}:: ${description}`),
  },
};
