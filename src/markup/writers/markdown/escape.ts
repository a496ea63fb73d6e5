/** Escapes only the characters that would be parsed as markup in their context. */
import { startsEmoji } from '../../readers/markdown/syntax/common/emoji.js';
import type { InlineContext } from '../dialect.js';

/** The context of one punctuation character, with a little of the text on each side. */
interface Surroundings {
  left: string;
  right: string;
  /** Whether other markup may directly follow it. */
  touchesNext: boolean;
  inLabel: boolean;
  /** Whether a dollar sign that ends a formula may come later in the line. */
  dollarFollows: boolean;
}

const LOOKAROUND_LENGTH = 40;
const ENTITY_REST = /^#?\w+;/;
const ASCII_PUNCTUATION = /^[!-/:-@[-`{-~]/;
const HOST = /^(?:[^\s.]+\.[^\s.]|localhost|\S{30})/;
/** In a label, a URL with any other characters could run on past the closing bracket. */
const PLAIN_ADDRESS = /^[\w./?=&#%-]+(?:\s|$)/;
const CLOSING_DOLLAR = /(?<!\s)\$(?![a-z\d$])/gi;
const LIST_NUMBER = /^\d{1,9}(?=[.)](?:\s|$))/;
/** A heading, quote, bullet, setext underline, rule, table delimiter row, task, alert or link definition. */
const BLOCK_START = /^(?:#{1,6}(?:\s|$)|>|[-+*](?:\s|$)|=+\s*$|(?=.*-)[-:|\s]+$|_|\[(?:[ xX]\]|!|[^\]]*(?:\]:|$)))/;
/** An admonition, a tab or a colon fence, or the line that would close one. */
const CONTAINER_START = /^(?:(?:!!!|\?\?\?\+?)(?![!?])|===[!+]{0,2} +["']|:::)/;
const CLOSING_HASHES = /(?<=^|\s)#+\s*$/;
const WHITESPACE_ENTITIES: Record<string, string> = { '\t': '&#9;', '\u00a0': '&nbsp;' };

const isBetweenSpaces = ({ left, right }: Surroundings): boolean => left.endsWith(' ') && right.startsWith(' ');

const IS_MARKUP: Record<string, (character: Surroundings) => boolean> = {
  '\\': ({ right }) => right.trim() === '' || ASCII_PUNCTUATION.test(right),
  '`': () => true,
  '*': (character) => !isBetweenSpaces(character),
  _: (character) =>
    !isBetweenSpaces(character) &&
    !(/[\p{L}\p{N}]_{0,9}$/u.test(character.left) && /^_{0,9}[\p{L}\p{N}]/u.test(character.right)),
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
  // The remaining characters would form autolinks or a footnote definition.
  ':': ({ left, right, inLabel }) =>
    /^\[\^[^\]]*\]$/.test(left) ||
    (/(?:https?|ftp)$/i.test(left) && /^\/\/\S/.test(right) && !(inLabel && PLAIN_ADDRESS.test(right))),
  '/': ({ left, right, inLabel }) => !inLabel && /(?<![:\w])\/$/.test(left) && HOST.test(right),
  '.': ({ left, right, inLabel }) => !inLabel && /(?<![a-z\d])www$/i.test(left) && HOST.test(right),
  '@': ({ left, right, inLabel }) => !inLabel && /\S$/.test(left) && HOST.test(right),
};

/** Returns the offset of a character that would start a block or close a heading, or `undefined` if there is none. */
function findBlockMarker(line: string, { before, ancestors, next }: InlineContext): number | undefined {
  if (ancestors.at(-1) === 'heading' && !next && line.trimEnd().endsWith('#')) return CLOSING_HASHES.exec(line)?.index;
  if (before !== '' || ancestors.includes('tableCell') || ancestors.includes('title')) return undefined;
  return BLOCK_START.test(line) || CONTAINER_START.test(line) ? 0 : LIST_NUMBER.exec(line)?.[0].length;
}

export function escapeText(line: string, context: InlineContext): string {
  const { before, ancestors, next } = context;
  const inLabel = ancestors.includes('link') || ancestors.includes('image');
  const isFollowed = next !== undefined || /^(?:emphasis|strong|delete)$/.test(ancestors.at(-1) ?? '');
  const lastDollar = [...line.matchAll(CLOSING_DOLLAR)].at(-1)?.index ?? -1;
  const blockMarkerOffset = findBlockMarker(line, context);
  const escaped = line.replace(/[!-/:-@[-`{-~]/g, (character, at: number) => {
    const isMarkup = IS_MARKUP[character]?.({
      left: at < LOOKAROUND_LENGTH ? before + line.slice(0, at) : line.slice(at - LOOKAROUND_LENGTH, at),
      right: line.slice(at + 1, at + LOOKAROUND_LENGTH),
      touchesNext: isFollowed && at === line.length - 1 && (character !== '!' || startsWithBracket(next)),
      inLabel,
      dollarFollows: isFollowed || inLabel || lastDollar > at,
    });
    const isEmoji = character === ':' && startsEmoji(line, at);
    return isMarkup || isEmoji || at === blockMarkerOffset ? `\\${character}` : character;
  });
  // A no-break space is written as an entity, since it looks like an ordinary space.
  return escaped.replace(
    before === '' ? /^\t|\u00a0/g : /\u00a0/g,
    (whitespace) => WHITESPACE_ENTITIES[whitespace] ?? whitespace,
  );
}

const startsWithBracket = (node: InlineContext['next']): boolean =>
  node?.type === 'link' || node?.type === 'wikiLink' || node?.type === 'footnoteReference';

/** Escapes a URL, title or language, in which only backslashes, entities and `delimiters` are special. */
export const escapeLiteral = (value: string, delimiters = ''): string =>
  value
    .replace(/[!-/:-@[-`{-~]/g, (character, at: number) =>
      character === '\\' ||
      delimiters.includes(character) ||
      (character === '&' && ENTITY_REST.test(value.slice(at + 1, at + LOOKAROUND_LENGTH)))
        ? `\\${character}`
        : character,
    )
    .replaceAll('\n', '&#10;');
