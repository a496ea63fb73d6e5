import type { Image } from '../../tree.js';
import { type Dialect, repeatedMarker } from '../dialect.js';
import { contentOf, definitionLineHandler, monospaced, prefixedHeading } from './constructs.js';
import { createEscaper, ENTITY_START, URL_SCHEME } from './escaping.js';
import { encodeUrl, formatAttributes, joinLabel } from './links.js';

/** A tilde is written as its character code, since it could end the `~np~` section. */
const wrapInNoParse = (markup: string): string =>
  markup.replace(/~|[^~]+/g, (run) => (run === '~' ? '~126~' : `~np~${run}~/np~`));

function image({ url, alt, title, width, height, align }: Image): string | undefined {
  const written = formatAttributes({ src: url, alt, title, width, height, align });
  return written && `{img${written}}`;
}

function wikiLink(target: string, label: string): string | undefined {
  if (/[|]|\(\(|\)\)|^[#.]/.test(target)) return undefined;
  const visibleLabel = label || (target.includes('#') ? target : '');
  return `((${joinLabel(target.replace('#', '|#'), '|', visibleLabel)}))`;
}

export const TIKIWIKI: Dialect = {
  title: 'TikiWiki',
  escape: createEscaper(
    {
      anywhere: [/__+|''+|===+|::+|--+|-\+|\+-|-=|%%%+|\(\(+|\)\)+|\|\|+|[[^~]|\{(?=\S)/, URL_SCHEME, ENTITY_START],
      lineStart: /^[!*#+;]/,
      edges: /[_'=%+{-]/,
      inside: { tableCell: /\|/, definitionTerm: /:/, link: /[\]|]/, wikiLink: /[)|]/ },
    },
    wrapInNoParse,
  ),
  spans: {
    strong: ['__', '__'],
    emphasis: ["''", "''"],
    underline: ['===', '==='],
    delete: ['--', '--'],
    superscript: ['{SUP()}', '{SUP}'],
    subscript: ['{SUB()}', '{SUB}'],
  },
  lineBreak: '%%%',
  rule: '----',
  headingLevels: 6,
  heading: prefixedHeading('!'),
  listMarker: repeatedMarker('*', '#'),
  inlineCode: monospaced('-+', '+-'),
  code(code, language) {
    const colors = formatAttributes({ colors: language })?.trim();
    return colors === undefined || /\{CODE[(}]/.test(code) ? undefined : `{CODE(${colors})}\n${code}\n{CODE}`;
  },
  supportsCodeLanguage: true,
  link: (url, label) => `[${joinLabel(encodeUrl(url), '|', label)}]`,
  wikiLink,
  image,
  imageAttributes: ['alt', 'title', 'width', 'height', 'align'],
  quote: (content) => `{QUOTE()}\n${content}\n{QUOTE}`,
  table: {
    row: (slots, at) => (at === 0 ? '||' : '') + slots.map((slot) => contentOf(slot) || ' ').join('|'),
    cellAttributes: [],
  },
  handlers: {
    // The closing bars share the last row's line: on a line of their own they would add an empty row.
    table: (node, out) =>
      out.renderDefault(node) + (node.children.some((child) => child.type === 'tableRow') ? '||' : ''),
    // A parenthesis right before a link would be parsed as the link's start.
    wikiLink: (node, out) => (out.before.endsWith('(') ? `~np~~/np~${out.renderDefault(node)}` : undefined),
    anchor: ({ id }) => (/^[\w.:-]+$/.test(id) ? `{ANAME()}${id}{ANAME}` : undefined),
    definitionList: definitionLineHandler((term, description) => `;${term}:${description}`),
  },
};
