import { isPicture } from '../readers/inline-rules.js';
import { isExternal } from '../urls.js';
import { barRow, type Dialect, type Place, repeatedMark } from './dialect.js';

/** Creole's marks are pairs, so a lone sign is safe unless a mark of ours may come to stand beside it. */
const SIGNS = /[*/_^,\\[\]{}<]/;

function escapeText(text: string, { before, within, next }: Place): string {
  const isLabel = within.includes('link') || within.includes('wikiLink');
  const isFollowed = next !== undefined || within.at(-1) !== 'paragraph';
  return text.replace(/[^\p{L}\p{N}\s]/gu, (sign, at: number) => {
    const previous = at === 0 ? before.slice(-1) : text.charAt(at - 1);
    const isLast = at === text.length - 1;
    const needsEscape =
      sign === '~' ||
      (SIGNS.test(sign) && (sign === previous || (isLast && isFollowed) || (isLabel && /[[\]]/.test(sign)))) ||
      (sign === ':' && /(https?|ftps?|mailto)$/.test(before + text.slice(Math.max(0, at - 6), at))) ||
      (sign === '?' && previous === '<') ||
      (sign === '|' && within.includes('tableCell')) ||
      (sign === '=' && within.includes('heading') && (isLast || at === 0)) ||
      (/[*#=|;:-]/.test(sign) && at < 8 && (before + text.slice(0, at)).trim() === '');
    return needsEscape ? `~${sign}` : sign;
  });
}

const bracketed = (target: string, label: string): string => `[[${target}${label && `|${label}`}]]`;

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
  keepsLines: true,
  lineBreak: '\\\\',
  rule: '----',
  headingLevels: 6,
  heading: (depth, content) => `${'='.repeat(depth)} ${content} ${'='.repeat(depth)}`,
  item: repeatedMark('*', '#'),
  inlineCode: (code) => (/\}\}\}[^}]/.test(code) ? undefined : `{{{${code}}}}`),
  code: (code) => `{{{\n${code.replace(/^ *\}\}\}/gm, ' $&')}\n}}}`,
  link: (url, label) => bracketed(url.replace(/[[\]|]/g, encodeURIComponent), label),
  wikiLink: (target, label) => (/[[\]|]/.test(target) ? undefined : bracketed(target, label)),
  image: ({ url, alt }) =>
    /[{}\n]/.test(url + alt) || !(isPicture(url) || isExternal(url)) ? undefined : `{{${url}${alt && `|${alt}`}}}`,
  imageKeeps: ['alt'],
  definition: ['; ', ': '],
  table: { row: barRow({ cell: '|', header: '|=', end: '|' }), keeps: ['header'] },
  calls: ['plugin', 'template'],
};
