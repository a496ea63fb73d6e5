/** Escapes only the signs that would be read as markup where they stand. */
import type { Place } from '../dialect.js';

/** A sign, with a little of what stands on each side of it. */
interface Surroundings {
  left: string;
  right: string;
  /** Whether other markup may stand right after it. */
  touchesNext: boolean;
  inLabel: boolean;
  /** Whether a dollar sign that ends a formula may come later in the line. */
  dollarFollows: boolean;
}

const SIGHT = 40;
const ENTITY_REST = /^#?\w+;/;
const ASCII_PUNCTUATION = /^[!-/:-@[-`{-~]/;
const HOST = /^(?:[^\s.]+\.[^\s.]|localhost|\S{30})/;
/** In a label, an address with other signs than these could run on past the closing bracket. */
const PLAIN_ADDRESS = /^[\w./?=&#%-]+(?:\s|$)/;
const CLOSING_DOLLAR = /(?<!\s)\$(?![a-z\d$])/gi;
const LIST_NUMBER = /^\d{1,9}(?=[.)](?:\s|$))/;
/** A heading, a quote, a bullet, an underline, a rule, a table's second row, a task, an alert or a link's definition. */
const BLOCK_START = /^(?:#{1,6}(?:\s|$)|>|[-+*](?:\s|$)|=+\s*$|(?=.*-)[-:|\s]+$|_|\[(?:[ xX]\]|!|[^\]]*(?:\]:|$)))/;
const CLOSING_HASHES = /(?<=^|\s)#+\s*$/;
const REFERENCES: Record<string, string> = { '\t': '&#9;', '\u00a0': '&nbsp;' };

const standsAlone = ({ left, right }: Surroundings): boolean => left.endsWith(' ') && right.startsWith(' ');

const IS_MARKUP: Record<string, (sign: Surroundings) => boolean> = {
  '\\': ({ right }) => right.trim() === '' || ASCII_PUNCTUATION.test(right),
  '`': () => true,
  '*': (sign) => !standsAlone(sign),
  _: (sign) =>
    !standsAlone(sign) && !(/[\p{L}\p{N}]_{0,9}$/u.test(sign.left) && /^_{0,9}[\p{L}\p{N}]/u.test(sign.right)),
  '~': ({ left, right, touchesNext }) => left.endsWith('~') || right.startsWith('~') || touchesNext,
  '[': ({ left, right, touchesNext, inLabel }) => inLabel || touchesNext || /[[^]$/.test(left) || /^[[^]/.test(right),
  ']': ({ inLabel }) => inLabel,
  '(': ({ left }) => left.endsWith(']'),
  '!': ({ touchesNext }) => touchesNext,
  '^': ({ left, touchesNext, inLabel }) => touchesNext || (inLabel && left.endsWith('[')),
  '{': ({ left, touchesNext }) => left.endsWith('{') || touchesNext,
  '<': ({ right, touchesNext }) => touchesNext || /^[a-z/!?<]|^[^\s>]*@/i.test(right),
  '&': ({ right }) => ENTITY_REST.test(right),
  $: ({ left, right, touchesNext, dollarFollows }) =>
    touchesNext ||
    left.endsWith('$') ||
    right.startsWith('$') ||
    (dollarFollows && !/\w$/.test(left) && /^[^\s(]/.test(right)),
  // The rest would become links, or the definition of a footnote.
  ':': ({ left, right, inLabel }) =>
    /^\[\^[^\]]*\]$/.test(left) ||
    (/(?:https?|ftp)$/i.test(left) && /^\/\/\S/.test(right) && !(inLabel && PLAIN_ADDRESS.test(right))),
  '/': ({ left, right, inLabel }) => !inLabel && /(?<![:\w])\/$/.test(left) && HOST.test(right),
  '.': ({ left, right, inLabel }) => !inLabel && /(?<![a-z\d])www$/i.test(left) && HOST.test(right),
  '@': ({ left, right, inLabel }) => !inLabel && /\S$/.test(left) && HOST.test(right),
};

/** The offset of the sign that would make a line, or a heading's end, something else than text. */
function blockSign(line: string, { before, within, next }: Place): number | undefined {
  if (within.at(-1) === 'heading' && !next && line.trimEnd().endsWith('#')) return CLOSING_HASHES.exec(line)?.index;
  if (before !== '' || within.includes('tableCell')) return undefined;
  return BLOCK_START.test(line) ? 0 : LIST_NUMBER.exec(line)?.[0].length;
}

export function escapeText(line: string, place: Place): string {
  const { before, within, next } = place;
  const inLabel = within.includes('link') || within.includes('image');
  const isFollowed = next !== undefined || /^(?:emphasis|strong|delete)$/.test(within.at(-1) ?? '');
  const lastDollar = [...line.matchAll(CLOSING_DOLLAR)].at(-1)?.index ?? -1;
  const blockSignAt = blockSign(line, place);
  const escaped = line.replace(/[!-/:-@[-`{-~]/g, (sign, at: number) => {
    const isMarkup = IS_MARKUP[sign]?.({
      left: at < SIGHT ? before + line.slice(0, at) : line.slice(at - SIGHT, at),
      right: line.slice(at + 1, at + SIGHT),
      touchesNext: isFollowed && at === line.length - 1 && (sign !== '!' || startsWithBracket(next)),
      inLabel,
      dollarFollows: isFollowed || inLabel || lastDollar > at,
    });
    return isMarkup || at === blockSignAt ? `\\${sign}` : sign;
  });
  // A no-break space is spelled out, since it could not be told from a blank.
  return escaped.replace(before === '' ? /^\t|\u00a0/g : /\u00a0/g, (blank) => REFERENCES[blank] ?? blank);
}

const startsWithBracket = (node: Place['next']): boolean =>
  node?.type === 'link' || node?.type === 'wikiLink' || node?.type === 'footnoteReference';

/** For addresses, titles and languages, where only backslashes, entities and the closing `signs` mean something. */
export const escapeLiteral = (value: string, signs = ''): string =>
  value
    .replace(/[!-/:-@[-`{-~]/g, (sign, at: number) =>
      sign === '\\' || signs.includes(sign) || (sign === '&' && ENTITY_REST.test(value.slice(at + 1, at + SIGHT)))
        ? `\\${sign}`
        : sign,
    )
    .replaceAll('\n', '&#10;');
