import { isPicture } from '../../readers/inline-rules.js';
import type { Image } from '../../tree.js';
import { type Dialect, repeatedMark, type Slot } from '../dialect.js';
import { ENTITY_START, escaping, URL_SCHEME } from './escaping.js';
import { address, bareImage, labelled, spacedImage } from './links.js';
import {
  alignedByBlanks,
  breakAtLineEnd,
  definitionLines,
  indentedQuote,
  markedHeading,
  monospaced,
} from './shapes.js';

/** A page has at most a group and a name. */
const UNREACHABLE = /[[\]|]|->|^\.|\/.*\//;

function image(picture: Image): string | undefined {
  const { url, alt } = picture;
  const source = /^[\w.-]+$/.test(url) && isPicture(url) ? `Attach:${url}` : bareImage(picture);
  return source === undefined || /["\n]/.test(alt) ? undefined : source + (alt && `"${alt}"`);
}

const cell = (slot: Slot): string =>
  slot.covered === 'left' ? '||' : `${slot.cell.header ? '!' : ''}${alignedByBlanks(slot)}||`;

export const PMWIKI: Dialect = {
  title: 'PmWiki',
  escape: escaping(
    {
      anywhere: [
        /''+|'[-+^_]|[-+^_]'|@@+|\[[[=@+-]+|\{[-+$(*]|[-+]\}|\(:|%(?=[A-Za-z%])|\\$|~{3,}|\bAttach:/,
        URL_SCHEME,
        ENTITY_START,
      ],
      lineStart: /^(?:[*#:!]|-+[<>]|-{4,}|\|\||>>)/,
      edges: /['@[{]/,
      inside: { tableCell: /\|\|+|\|$|^[!|]/, definitionTerm: /:/, link: /[\]|]|->/, wikiLink: /[\]|]|->/ },
    },
    (marks) => `[=${marks.replaceAll('=]', '==][=]')}=]`,
  ),
  spans: {
    strong: ["'''", "'''"],
    emphasis: ["''", "''"],
    underline: ['{+', '+}'],
    delete: ['{-', '-}'],
    superscript: ["'^", "^'"],
    subscript: ["'_", "_'"],
  },
  lineBreak: '[[<<]]',
  rule: '----',
  headingLevels: 6,
  heading: markedHeading('!'),
  item: repeatedMark('*', '#'),
  inlineCode: monospaced('@@', '@@'),
  code: (code) => (code.includes('@]') ? undefined : `[@\n${code}\n@]`),
  link: (url, label) => `[[${labelled(address(url), ' | ', label)}]]`,
  wikiLink: (target, label) => (UNREACHABLE.test(target) ? undefined : `[[${labelled(target, ' | ', label)}]]`),
  image,
  imageKeeps: ['alt'],
  table: {
    open: '|| border=1',
    row: (slots) => `||${slots.map(cell).join('')}`,
    keeps: ['header', 'align', 'colSpan'],
  },
  nodes: {
    image: spacedImage,
    break: breakAtLineEnd('\\\\'),
    anchor: ({ id }) => (/^[A-Za-z][\w.:-]*$/.test(id) ? `[[#${id}]]` : undefined),
    blockquote: indentedQuote('->'),
    definitionList: definitionLines((term, description) => `:${term}: ${description}`),
  },
};
