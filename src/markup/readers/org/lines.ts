/** Finds which lines are inside blocks, which the outline and the settings must know before anything is parsed. */
import type { Diagnostic } from '../../tree.js';

export interface Line {
  text: string;
  /** Counted from 1. */
  number: number;
  /** Set on the content of a block that is not Org markup, such as source code. */
  isVerbatim: boolean;
  /** Set on the content and the last line of any block, drawer or LaTeX environment. */
  isEnclosed: boolean;
}

export const HEADLINE = /^(\*+) /;
const OPENER = /^[ \t]*(?:#\+begin(_\S+)|\\begin(\{[\w*]+\})|(:)(?!end:)[\w-]+:[ \t]*$)/i;
const CLOSER = /^[ \t]*(?:#\+end(_\S+)|\\end(\{[\w*]+\})|(:)end:)[ \t]*$/i;
const VERBATIM_KIND = /^_(?:src|example|export|comment)$/;
const TAB_WIDTH = 8;

const kindOf = (pattern: RegExp, text: string): string | undefined =>
  pattern.exec(text)?.slice(1).find(Boolean)?.toLowerCase();

/** Returns the column of a line's first visible character. */
export function indentOf(text: string): number {
  let column = 0;
  for (let at = 0; text[at] === ' ' || text[at] === '\t'; at++)
    column += text[at] === ' ' ? 1 : TAB_WIDTH - (column % TAB_WIDTH);
  return column;
}

/** Returns the index of the closing line for each opening line that has one. */
function pairDelimiters(texts: string[]): Map<number, number> {
  const pairs = new Map<number, number>();
  const closers = new Map<string, { index: number; isTaken: boolean }>();
  let nextHeadline = texts.length;
  for (let index = texts.length - 1; index >= 0; index--) {
    const text = texts[index] ?? '';
    if (HEADLINE.test(text)) nextHeadline = index;
    const closed = kindOf(CLOSER, text);
    if (closed) closers.set(closed, { index, isTaken: false });
    const kind = kindOf(OPENER, text) ?? '';
    const closer = closers.get(kind);
    if (!closer) continue;
    // In Emacs a headline ends every block. GitHub allows one in code, and READMEs rely on that.
    if (closer.index < nextHeadline || (VERBATIM_KIND.test(kind) && !closer.isTaken)) pairs.set(index, closer.index);
    closer.isTaken = true;
  }
  return pairs;
}

/** Splits a page into lines. Outside code, indentation becomes spaces, since uniorg counts a tab as one column. */
export function scanLines(source: string, warnings: Diagnostic[]): Line[] {
  const texts = source.replace(/^\uFEFF|\n$/g, '').split('\n');
  const pairs = pairDelimiters(texts);
  let [verbatimEnd, enclosedEnd] = [-1, -1];
  return texts.map((text, index) => {
    const line = { text, number: index + 1, isVerbatim: index < verbatimEnd, isEnclosed: index <= enclosedEnd };
    if (line.isVerbatim) return line;
    const kind = kindOf(OPENER, text) ?? '';
    const end = pairs.get(index);
    if (end !== undefined) {
      enclosedEnd = Math.max(enclosedEnd, end);
      if (VERBATIM_KIND.test(kind)) verbatimEnd = end;
    } else if (kind.startsWith('_')) warnings.push({ line: line.number, message: `#+begin${kind} is never closed.` });
    return { ...line, text: text.replace(/^[ \t]+/, (indent) => ' '.repeat(indentOf(indent))) };
  });
}

/** Removes the indentation that all lines share. */
export function dedent(texts: string[]): string[] {
  const shared = texts.reduce((least, text) => (text.trim() ? Math.min(least, indentOf(text)) : least), Infinity);
  if (shared === 0) return texts;
  return texts.map((text) => {
    if (!text.trim()) return '';
    // Tabs after the shared spaces belong to the code, as in a makefile.
    if (text.search(/[^ ]/) >= shared) return text.slice(shared);
    return ' '.repeat(indentOf(text) - shared) + text.replace(/^[ \t]+/, '');
  });
}
