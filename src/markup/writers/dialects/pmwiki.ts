import { isImagePath } from '../../readers/inline-rules.js';
import type { Image } from '../../tree.js';
import { type Dialect, repeatedMarker } from '../dialect.js';
import type { Slot } from '../grid.js';
import {
  definitionLineHandler,
  indentedQuoteHandler,
  lineEndBreakHandler,
  monospaced,
  padForAlignment,
  prefixedHeading,
} from './constructs.js';
import { createEscaper, ENTITY_START, URL_SCHEME } from './escaping.js';
import { encodeUrl, imageAsBareUrl, joinLabel, renderSpacedImage } from './links.js';

/** A page has at most a group and a name. */
const UNSUPPORTED_NAME = /[[\]|]|->|^\.|\/.*\//;

function image(picture: Image): string | undefined {
  const { url, alt } = picture;
  const source = /^[\w.-]+$/.test(url) && isImagePath(url) ? `Attach:${url}` : imageAsBareUrl(picture);
  return source === undefined || /["\n]/.test(alt) ? undefined : source + (alt && `"${alt}"`);
}

const cell = (slot: Slot): string =>
  slot.covered === 'left' ? '||' : `${slot.cell.header ? '!' : ''}${padForAlignment(slot)}||`;

export const PMWIKI: Dialect = {
  title: 'PmWiki',
  escape: createEscaper(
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
    (markup) => `[=${markup.replaceAll('=]', '==][=]')}=]`,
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
  heading: prefixedHeading('!'),
  listMarker: repeatedMarker('*', '#'),
  inlineCode: monospaced('@@', '@@'),
  code: (code) => (code.includes('@]') ? undefined : `[@\n${code}\n@]`),
  link: (url, label) => `[[${joinLabel(encodeUrl(url), ' | ', label)}]]`,
  wikiLink: (target, label) => (UNSUPPORTED_NAME.test(target) ? undefined : `[[${joinLabel(target, ' | ', label)}]]`),
  image,
  imageAttributes: ['alt'],
  table: {
    open: '|| border=1',
    row: (slots) => `||${slots.map(cell).join('')}`,
    cellAttributes: ['header', 'align', 'colSpan'],
  },
  handlers: {
    image: renderSpacedImage,
    break: lineEndBreakHandler('\\\\'),
    anchor: ({ id }) => (/^[A-Za-z][\w.:-]*$/.test(id) ? `[[#${id}]]` : undefined),
    blockquote: indentedQuoteHandler('->'),
    definitionList: definitionLineHandler((term, description) => `:${term}: ${description}`),
  },
};
