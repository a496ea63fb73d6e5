/** The inline syntax that Confluence took over from Textile. */
import { type Node, type SpanType, text } from '../../tree.js';
import type { InlineRule, SpanRule } from '../inline.js';

export const PHRASE_MARKS: Record<SpanType, string> = {
  strong: '*',
  emphasis: '_',
  delete: '-',
  underline: '+',
  superscript: '^',
  subscript: '~',
};

/**
 * Returns two spans for each style: one for word boundaries, and one, delimited as `inWord` says, for inside a word.
 */
export const phraseSpans = (inWord: (marker: string) => [open: string, close: string]): SpanRule[] => [
  { open: '??', type: 'emphasis', needsWordBoundary: true },
  ...Object.entries(PHRASE_MARKS).flatMap(([name, marker]): SpanRule[] => {
    const type = name as SpanType;
    const [open, close] = inWord(marker);
    return [
      { open: marker, type, needsWordBoundary: true },
      { open, close, type },
    ];
  }),
];

/** Keeps runs of a delimiter as text, as in `--help` and `C++`. */
export const repeatedDelimiters: InlineRule = {
  starts: /-{2,}|\+{2,}|_{3,}|\*{3,}|\?{3,}/,
  read: ([run]) => text(run),
};

export const newlineBreak: InlineRule = { starts: /\n/, read: (): Node => ({ type: 'break' }) };
