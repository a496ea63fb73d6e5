/** The edits that are common to navigation written as nested lists in a markup language, an entry to a line. */
import type { Edit, NavNode, NavSyntax, NewPage } from './nav-syntax.js';
import { insertAt, removeLines, type Span, type Splice } from './splices.js';

/** A `title` heads the list after it, and a `line` is a link outside any list. */
export type OutlineKind = 'root' | 'title' | 'item' | 'line';

export interface OutlineNode extends NavNode<OutlineNode> {
  kind: OutlineKind;
  /** The entry's own whole lines, without its children's. */
  lines: Span;
  /** What its first line starts with: the indentation, the marker and the space after it. */
  prefix: string;
  targetSpan?: Span;
}

export interface OutlineDialect {
  /** Returns the prefix for the first child of an entry. */
  firstChildPrefix(text: string, parent: OutlineNode): string | undefined;
  /** Returns the lines of an entry and its children as a list item with another prefix. */
  writeAsItem(text: string, node: OutlineNode, prefix: string): string;
  writeLink(text: string, page: NewPage, sibling?: OutlineNode): string;
  /** Returns the lines between two siblings, given those that are there. */
  separate(before: OutlineKind, after: OutlineKind, gap: string): string;
  /** Returns the kinds that siblings must have to be in this order, if those can differ from their own. */
  kindsInOrder?(nodes: OutlineNode[]): OutlineKind[];
  appendIndex?(parent: OutlineNode, moved?: OutlineNode): number;
}

export const createRoot = (): OutlineNode => ({ kind: 'root', lines: [0, 0], prefix: '', children: [] });

const endOf = (node: OutlineNode): number => {
  const last = node.children.at(-1);
  return last ? Math.max(node.lines[1], endOf(last)) : node.lines[1];
};

/** Returns the lines of an entry with its children. */
export const outlineSpan = (node: OutlineNode): Span => [node.lines[0], endOf(node)];

export const flatten = (node: OutlineNode): OutlineNode[] => [node, ...node.children.flatMap(flatten)];

const itemPrefix = (text: string, parent: OutlineNode, dialect: OutlineDialect): string | undefined =>
  parent.children.findLast(({ kind }) => kind === 'item')?.prefix ?? dialect.firstChildPrefix(text, parent);

function appendItem(
  text: string,
  parent: OutlineNode,
  dialect: OutlineDialect,
  write: (prefix: string) => string,
): Edit {
  const prefix = itemPrefix(text, parent, dialect);
  if (prefix === undefined) return undefined;
  const index = dialect.appendIndex?.(parent) ?? parent.children.length;
  const [before, after] = [parent.children[index - 1], parent.children[index]];
  const lines = write(prefix);
  if (before?.kind === 'item') return [insertAt(endOf(before), lines)];
  if (!before && parent.kind !== 'root') return [insertAt(parent.lines[1], lines)];
  const at = after?.lines[0] ?? text.length;
  if (text.trim() === '') return [[[0, at], lines]];
  const blankLine = text.endsWith('\n\n', at) || at === 0 ? '\n' : '';
  const gap = dialect.separate(before?.kind ?? 'line', 'item', blankLine).slice(blankLine.length);
  return [insertAt(at, gap + lines + (after ? dialect.separate('item', after.kind, '') : ''))];
}

/** Puts each child in the place of another. What is between the places stays, and is added to if need be. */
function reorder(text: string, parent: OutlineNode, dialect: OutlineDialect, order: readonly number[]): Splice[] {
  const places = parent.children;
  const nodes = order.map((index) => places[index] as OutlineNode);
  const kinds = dialect.kindsInOrder?.(nodes) ?? nodes.map(({ kind }) => kind);
  const defaultPrefix = itemPrefix(text, parent, dialect) ?? '';
  return nodes.flatMap((node, index): Splice[] => {
    const [place, nextPlace] = [places[index] as OutlineNode, places[index + 1]];
    const [kind = node.kind, nextKind] = [kinds[index], kinds[index + 1]];
    // Markers stay where they are, so that a numbered list still counts up.
    const prefix = place.kind === 'item' ? place.prefix : defaultPrefix;
    const isRewritten = kind === 'item' && prefix !== node.prefix;
    const lines = isRewritten ? dialect.writeAsItem(text, node, prefix) : text.slice(...outlineSpan(node));
    const splice: Splice = [outlineSpan(place), lines];
    if (!nextKind || !nextPlace || (kind === place.kind && nextKind === nextPlace.kind)) return [splice];
    const gap: Span = [endOf(place), nextPlace.lines[0]];
    return [splice, [gap, dialect.separate(kind, nextKind, text.slice(...gap))]];
  });
}

export function outlineEdits(dialect: OutlineDialect): Omit<NavSyntax<OutlineNode>, 'parse' | 'retarget'> {
  return {
    appendIndex: dialect.appendIndex,
    reorder: (text, parent, order) => reorder(text, parent, dialect, order),
    append(text, parent, page) {
      const sibling = parent.children.findLast(({ target }) => target);
      return appendItem(text, parent, dialect, (prefix) => `${prefix}${dialect.writeLink(text, page, sibling)}\n`);
    },
    appendCopy: (text, parent, node) =>
      appendItem(text, parent, dialect, (prefix) => dialect.writeAsItem(text, node, prefix)),
    remove: (text, node, wasCopied) => [removeLines(text, wasCopied ? outlineSpan(node) : node.lines)],
  };
}
