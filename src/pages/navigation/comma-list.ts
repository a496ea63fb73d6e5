/** Edits a list in brackets with commas between its items: a YAML flow collection, or a JavaScript literal. */
import {
  commentsStart,
  indentAt,
  insertAt,
  lineEnd,
  lineStart,
  permute,
  reindent,
  removeLines,
  type Span,
  type Splice,
  startsLine,
} from './splices.js';

export interface CommaList {
  /** Includes the brackets. */
  span: Span;
  items: Span[];
  commentMarker: '#' | '//';
}

export interface ListItem {
  list: CommaList;
  index: number;
}

/** An item's text, with the comments that move with it. */
export interface ItemText {
  code: string;
  /** The indentation of the line that `code` started on. */
  indent?: string;
  commentsAbove?: string[];
  commentAfter?: string;
}

interface Layout {
  span: Span;
  /** The offset of the comma after the item. */
  comma?: number;
  /** If the item has its lines to itself: the comments above it, and the rest of its last line after the comma. */
  lines?: { above: Span; after: Span };
}

const COMMA = /(?:\s|(?:#|\/\/).*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*,/y;
const REST_OF_LINE = /([ \t]*,)?([ \t]*(?:(?:#|\/\/).*|\/\*(?:[^*\n]|\*(?!\/))*\*\/[ \t]*)?)\n/y;

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function layoutOf(text: string, { list, index }: ListItem): Layout {
  const span = list.items[index] as Span;
  const [start, end] = span;
  const toComma = matchAt(COMMA, text, end)?.[0];
  const comma = toComma ? end + toComma.length - 1 : undefined;
  const rest = startsLine(text, start) ? matchAt(REST_OF_LINE, text, end) : null;
  if (!rest || (toComma && !rest[1])) return { span, comma };
  const above: Span = [commentsStart(text, start, list.commentMarker), lineStart(text, start)];
  return { span, comma, lines: { above, after: [end + (rest[1]?.length ?? 0), end + rest[0].length - 1] } };
}

export function copyItem(text: string, item: ListItem): ItemText {
  const { span, lines } = layoutOf(text, item);
  return {
    code: text.slice(...span),
    indent: indentAt(text, span[0]),
    commentsAbove: lines && (text.slice(...lines.above).match(/\S.*/g) ?? []),
    commentAfter: lines && text.slice(...lines.after),
  };
}

const writeWithCommentsAbove = (item: ItemText, indent: string): string =>
  [...(item.commentsAbove ?? []), reindent(item.code, item.indent ?? '', indent)].join(`\n${indent}`);

/** Writes an item for the middle of a line that has the indentation `indent`. */
export function writeInline(item: ItemText, indent: string): string {
  const before = item.commentsAbove?.length ? `\n${indent}` : '';
  const after = item.commentAfter?.trim() ? `${item.commentAfter}\n${indent}` : '';
  return before + writeWithCommentsAbove(item, indent) + after;
}

/** Adds a last item, on a line of its own if the one before it is, and with a trailing comma if that has one. */
export function appendItem(text: string, list: CommaList, item: ItemText): Splice[] {
  const last = list.items.length > 0 ? layoutOf(text, { list, index: list.items.length - 1 }) : undefined;
  const indent = indentAt(text, (last ?? list).span[0]);
  if (last?.lines) {
    const comma = last.comma === undefined ? '' : ',';
    const line = `${indent}${writeWithCommentsAbove(item, indent)}${comma}${item.commentAfter ?? ''}\n`;
    return [insertAt(last.span[1], comma ? '' : ','), insertAt(lineEnd(text, last.span[1]), line)];
  }
  // In YAML, the lines of a flow collection are indented further than the key or dash before it.
  const inline = writeInline(item, list.commentMarker === '#' ? `${indent}    ` : indent);
  if (!last) return [insertAt(list.span[0] + 1, inline)];
  return [insertAt(last.span[1], inline.startsWith('\n') ? `,${inline}` : `, ${inline}`)];
}

/** Comments on lines of their own stay, unless the item has been copied with them. */
export function removeItem(text: string, item: ListItem, wasCopied: boolean): Splice[] {
  const { list, index } = item;
  const { span, comma, lines } = layoutOf(text, item);
  // A last item without a comma takes the one before it, as JSON allows no trailing comma.
  const commaToRemove = comma ?? (index > 0 ? layoutOf(text, { list, index: index - 1 }).comma : undefined);
  const commaSplices: Splice[] = commaToRemove === undefined ? [] : [[[commaToRemove, commaToRemove + 1], '']];
  if (lines) {
    const whole: Span = [lines.above[wasCopied ? 0 : 1], lines.after[1] + 1];
    const splice = removeLines(text, whole, wasCopied ? undefined : list.commentMarker);
    return comma === undefined ? [splice, ...commaSplices] : [splice];
  }
  const [before, after] = [list.items[index - 1], list.items[index + 1]];
  const isBareGap = (from: number, to: number): boolean => text.slice(from, to).trim() === ',';
  if (after && isBareGap(span[1], after[0])) return [[[span[0], after[0]], '']];
  if (before && isBareGap(before[1], span[0])) return [[[before[1], span[1]], '']];
  return [[span, ''], ...commaSplices];
}

/** Commas stay where they are. Comments move with their items if each item has its lines to itself. */
export function reorderItems(text: string, items: readonly ListItem[], order: readonly number[]): Splice[] {
  const layouts = items.map((item) => layoutOf(text, item));
  const lines = layouts.flatMap((layout) => layout.lines ?? []);
  const comments =
    lines.length === items.length ? [lines.map(({ above }) => above), lines.map(({ after }) => after)] : [];
  return [layouts.map(({ span }) => span), ...comments].flatMap((spans) => permute(text, spans, order));
}
