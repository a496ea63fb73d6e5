/** Splits text into the terms that search compares. */
import { withoutAccents } from './names.js';

/** Scripts without spaces between words. They are indexed as overlapping pairs of characters. */
const UNSPACED = '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Hangul}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}ー';
const WORD = new RegExp(
  `([${UNSPACED}]+)|(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}])+(?:(?:\\+\\+|#)(?![\\p{L}+#]))?`,
  'gu',
);
const ASCII_WORD = /[a-z\d]+(?:(?:\+\+|#)(?![a-z+#]))?/g;
const STARTS_UNSPACED = new RegExp(`^[${UNSPACED}]`, 'u');
const NOT_ASCII = /[^\t-~]/;
const LETTER_FOLDS: Record<string, string> = { ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ı: 'i', ς: 'σ' };
const MAX_TERM_LENGTH = 64;

export interface Token {
  term: string;
  start: number;
  end: number;
}

/** Returns a word in lowercase and without accents, as search compares it. */
export const foldWord = (word: string): string =>
  NOT_ASCII.test(word)
    ? withoutAccents(word.toLowerCase()).replace(/[ßæœøłđıς]/g, (letter) => LETTER_FOLDS[letter] ?? letter)
    : word.toLowerCase();

/** Whether a term is the lone character that ends a run of unspaced script. */
export const isUnspacedRunEnd = (term: string): boolean => STARTS_UNSPACED.test(term) && [...term].length === 1;
export const isUnspaced = (term: string): boolean => STARTS_UNSPACED.test(term);

/** Returns the terms of a text, each with its offsets. The text must be in Unicode normal form C. */
export function tokenize(text: string): Token[] {
  const words: Token[] = [];
  if (!NOT_ASCII.test(text)) {
    for (const { 0: word, index } of text.toLowerCase().matchAll(ASCII_WORD))
      words.push({ term: word.slice(0, MAX_TERM_LENGTH), start: index, end: index + word.length });
    return words;
  }
  for (const { 0: word, 1: run, index } of text.matchAll(WORD)) {
    if (!run) {
      words.push({ term: foldWord(word).slice(0, MAX_TERM_LENGTH), start: index, end: index + word.length });
      continue;
    }
    let start = index;
    [...run].forEach((character, at, characters) => {
      const term = character + (characters[at + 1] ?? '');
      words.push({ term, start, end: start + term.length });
      start += character.length;
    });
  }
  return words;
}

/** Returns the terms of any text, without their offsets. */
export function termsIn(text: string): string[] {
  if (NOT_ASCII.test(text)) return tokenize(text.normalize('NFC')).map((word) => word.term);
  const terms = text.toLowerCase().match(ASCII_WORD) ?? [];
  return terms.map((term) => (term.length > MAX_TERM_LENGTH ? term.slice(0, MAX_TERM_LENGTH) : term));
}
