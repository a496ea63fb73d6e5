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

/** Each style at the edges of words, and in the markup's form for the middle of a word. */
export const phraseSpans = (inWord: (mark: string) => [open: string, close: string]): SpanRule[] => [
  { open: '??', type: 'emphasis', hugsWords: true },
  ...Object.entries(PHRASE_MARKS).flatMap(([name, mark]): SpanRule[] => {
    const type = name as SpanType;
    const [open, close] = inWord(mark);
    return [
      { open: mark, type, hugsWords: true },
      { open, close, type },
    ];
  }),
];

/** As in `--help` and `C++`. */
export const repeatedSigns: InlineRule = { starts: /-{2,}|\+{2,}|_{3,}|\*{3,}|\?{3,}/, read: ([signs]) => text(signs) };

export const lineEnd: InlineRule = { starts: /\n/, read: (): Node => ({ type: 'break' }) };
