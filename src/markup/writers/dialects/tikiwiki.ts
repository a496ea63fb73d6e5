import type { Image } from '../../tree.js';
import { type Dialect, repeatedMark } from '../dialect.js';
import { ENTITY_START, escaping, URL_SCHEME } from './escaping.js';
import { address, attributes, labelled } from './links.js';
import { contentOf, definitionLines, markedHeading, monospaced } from './shapes.js';

/** A tilde is written by its number, since it could end the unparsed text. */
const unparsed = (marks: string): string =>
  marks.replace(/~|[^~]+/g, (run) => (run === '~' ? '~126~' : `~np~${run}~/np~`));

function image({ url, alt, title, width, height, align }: Image): string | undefined {
  const written = attributes({ src: url, alt, title, width, height, align });
  return written && `{img${written}}`;
}

function wikiLink(target: string, label: string): string | undefined {
  if (/[|]|\(\(|\)\)|^[#.]/.test(target)) return undefined;
  const shown = label || (target.includes('#') ? target : '');
  return `((${labelled(target.replace('#', '|#'), '|', shown)}))`;
}

export const TIKIWIKI: Dialect = {
  title: 'TikiWiki',
  escape: escaping(
    {
      anywhere: [/__+|''+|===+|::+|--+|-\+|\+-|-=|%%%+|\(\(+|\)\)+|\|\|+|[[^~]|\{(?=\S)/, URL_SCHEME, ENTITY_START],
      lineStart: /^[!*#+;]/,
      edges: /[_'=%+{-]/,
      inside: { tableCell: /\|/, definitionTerm: /:/, link: /[\]|]/, wikiLink: /[)|]/ },
    },
    unparsed,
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
  heading: markedHeading('!'),
  item: repeatedMark('*', '#'),
  inlineCode: monospaced('-+', '+-'),
  code(code, language) {
    const colors = attributes({ colors: language })?.trim();
    return colors === undefined || /\{CODE[(}]/.test(code) ? undefined : `{CODE(${colors})}\n${code}\n{CODE}`;
  },
  namesLanguages: true,
  link: (url, label) => `[${labelled(address(url), '|', label)}]`,
  wikiLink,
  image,
  imageKeeps: ['alt', 'title', 'width', 'height', 'align'],
  quote: (content) => `{QUOTE()}\n${content}\n{QUOTE}`,
  table: {
    row: (slots, at) => (at === 0 ? '||' : '') + slots.map((slot) => contentOf(slot) || ' ').join('|'),
    keeps: [],
  },
  nodes: {
    // The closing bars share the last row's line: on a line of their own they would add an empty row.
    table: (node, out) => out.usual(node) + (node.children.some((child) => child.type === 'tableRow') ? '||' : ''),
    // A parenthesis right before a link would be taken for the start of it.
    wikiLink: (node, out) => (out.before.endsWith('(') ? `~np~~/np~${out.usual(node)}` : undefined),
    anchor: ({ id }) => (/^[\w.:-]+$/.test(id) ? `{ANAME()}${id}{ANAME}` : undefined),
    definitionList: definitionLines((term, description) => `;${term}:${description}`),
  },
};
