import { isImagePath } from '../readers/inline-rules.js';
import { isExternal } from '../urls.js';
import { type Dialect, delimitedRow, type InlineContext, repeatedMarker } from './dialect.js';

/** Creole's markers are doubled characters, so a single one is safe unless a marker may be written next to it. */
const PAIRED_CHARACTER = /[*/_^,\\[\]{}<]/;

function escapeText(text: string, { before, ancestors, next }: InlineContext): string {
  const isLabel = ancestors.includes('link') || ancestors.includes('wikiLink');
  const isFollowed = next !== undefined || ancestors.at(-1) !== 'paragraph';
  return text.replace(/[^\p{L}\p{N}\s]/gu, (character, at: number) => {
    const previous = at === 0 ? before.slice(-1) : text.charAt(at - 1);
    const isLast = at === text.length - 1;
    const needsEscape =
      character === '~' ||
      (PAIRED_CHARACTER.test(character) &&
        (character === previous || (isLast && isFollowed) || (isLabel && /[[\]]/.test(character)))) ||
      (character === ':' && /(https?|ftps?|mailto)$/.test(before + text.slice(Math.max(0, at - 6), at))) ||
      (character === '?' && previous === '<') ||
      (character === '|' && ancestors.includes('tableCell')) ||
      (character === '=' && ancestors.includes('heading') && (isLast || at === 0)) ||
      (/[*#=|;:-]/.test(character) && at < 8 && (before + text.slice(0, at)).trim() === '');
    return needsEscape ? `~${character}` : character;
  });
}

const formatLink = (target: string, label: string): string => `[[${target}${label && `|${label}`}]]`;

export const CREOLE: Dialect = {
  title: 'Creole',
  escape: escapeText,
  spans: {
    strong: ['**', '**'],
    emphasis: ['//', '//'],
    underline: ['__', '__'],
    superscript: ['^^', '^^'],
    subscript: [',,', ',,'],
  },
  keepsSoftBreaks: true,
  lineBreak: '\\\\',
  rule: '----',
  headingLevels: 6,
  heading: (depth, content) => `${'='.repeat(depth)} ${content} ${'='.repeat(depth)}`,
  listMarker: repeatedMarker('*', '#'),
  inlineCode: (code) => (/\}\}\}[^}]/.test(code) ? undefined : `{{{${code}}}}`),
  code: (code) => `{{{\n${code.replace(/^ *\}\}\}/gm, ' $&')}\n}}}`,
  link: (url, label) => formatLink(url.replace(/[[\]|]/g, encodeURIComponent), label),
  wikiLink: (target, label) => (/[[\]|]/.test(target) ? undefined : formatLink(target, label)),
  image: ({ url, alt }) =>
    /[{}\n]/.test(url + alt) || !(isImagePath(url) || isExternal(url)) ? undefined : `{{${url}${alt && `|${alt}`}}}`,
  imageAttributes: ['alt'],
  definitionMarkers: ['; ', ': '],
  table: { row: delimitedRow({ cell: '|', header: '|=', end: '|' }), cellAttributes: ['header'] },
  supportedCalls: ['plugin', 'template'],
};
