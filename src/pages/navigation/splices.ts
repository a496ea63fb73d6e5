/** Ranges of a text that ends in a line break, and changes to them. */
export type Span = readonly [start: number, end: number];
export type Splice = readonly [span: Span, replacement: string];

export const insertAt = (at: number, text: string): Splice => [[at, at], text];

/** Returns `undefined` if two ranges overlap. Insertions at one place keep their order. */
export function applySplices(text: string, splices: readonly Splice[]): string | undefined {
  let [result, at] = ['', 0];
  for (const [[start, end], replacement] of splices.toSorted(([a], [b]) => a[0] - b[0] || a[1] - b[1])) {
    if (start < at) return undefined;
    result += text.slice(at, start) + replacement;
    at = end;
  }
  return result + text.slice(at);
}

export const lineStart = (text: string, at: number): number => (at > 0 ? text.lastIndexOf('\n', at - 1) + 1 : 0);

/** Returns the start of the next line. */
export const lineEnd = (text: string, at: number): number => text.indexOf('\n', at) + 1 || text.length;

export const leadingSpace = (text: string): string => /^[ \t]*/.exec(text)?.[0] ?? '';

/** Returns the indentation of the line that has an offset. */
export const indentAt = (text: string, at: number): string => leadingSpace(text.slice(lineStart(text, at), at));

export function startsLine(text: string, at: number): boolean {
  let before = at - 1;
  while (text[before] === ' ' || text[before] === '\t') before--;
  return before < 0 || text[before] === '\n';
}

/** Replaces the indentation `from` with `to` in the lines after the first. Empty lines stay empty. */
export const reindent = (text: string, from: string, to: string): string =>
  text
    .split('\n')
    .map((line, index) => (index > 0 && line && line.startsWith(from) ? to + line.slice(from.length) : line))
    .join('\n');

/** Returns the start of the comment lines directly above the line that has an offset, or else of that line. */
export function commentsStart(text: string, at: number, marker: string): number {
  const prefix = indentAt(text, at) + marker;
  let start = lineStart(text, at);
  while (start > 0 && text.startsWith(prefix, lineStart(text, start - 1))) start = lineStart(text, start - 1);
  return start;
}

/** Removes whole lines, except those that are comments. Of two blank lines that would meet, one goes too. */
export function removeLines(text: string, [start, end]: Span, commentMarker?: string): Splice {
  const isComment = (line: string): boolean => !!commentMarker && line.trimStart().startsWith(commentMarker);
  const lines = text.slice(start, end).split(/(?<=\n)/);
  const kept = lines.filter(isComment).join('');
  const leavesGap = !kept && text.endsWith('\n\n', start) && (text[end] ?? '\n') === '\n';
  return [[leavesGap ? start - 1 : start, end], kept];
}

/** Puts the text of `spans[order[i]]` in the place of `spans[i]`. */
export const permute = (text: string, spans: readonly Span[], order: readonly number[]): Splice[] =>
  spans.map((span, index) => {
    const source = spans[order[index] as number] as Span;
    return [span, text.slice(...source)];
  });
