/** Builds a `NavFormat` from a syntax. Each edit is also made to the entries, and the new text must read as those. */
import { isDeepStrictEqual } from 'node:util';
import { tryReading } from '../config/limits.js';
import type { NavEntry, NavFormat, NavPosition } from './nav-format.js';
import { applySplices, type Splice } from './splices.js';

/** An entry with the ranges that its syntax needs. The top is a node too. */
export interface NavNode<Self extends NavEntry> extends NavEntry {
  children: Self[];
  /** Set if the entry stays when its children go, as when it has others that cannot be read. */
  isKeptEmpty?: boolean;
}

export interface NavTree<Node> {
  root: Node;
  /** What else the file says, which no edit may change. */
  invariant?: unknown;
  /** The number of things that the tool would reject. No edit may add to it. */
  errorCount?: number;
}

export interface NewPage {
  target: string;
  label?: string;
}

/** `undefined` if the syntax cannot express the edit. */
export type Edit = Splice[] | undefined;

/** Each text ends in a line break. */
export interface NavSyntax<Node> {
  /** Throws, or returns `undefined`, if there is no navigation to read. */
  parse(text: string): NavTree<Node> | undefined;
  reorder(text: string, parent: Node, order: readonly number[]): Edit;
  retarget(text: string, node: Node, target: string): Edit;
  append(text: string, parent: Node, page: NewPage): Edit;
  appendCopy(text: string, parent: Node, node: Node): Edit;
  /** Removes an entry that has no children, or else has been copied with them and with its comments. */
  remove(text: string, node: Node, wasCopied: boolean, parent: Node): Edit;
  /** Makes a page into a mere section. */
  unlink?(text: string, node: Node, label: string): Edit;
  /** Returns the index of a new last child, or of `moved` as one, if that is not after all the others. */
  appendIndex?(parent: Node, moved?: Node): number;
  /** Set if a page cannot have children without having a label. */
  labelsParents?: boolean;
  /** Set if a new page has a label even when its siblings have none. */
  labelsPages?: boolean;
}

export const isExternal = (target: string): boolean => /^(?:(?:[a-z][a-z\d+.-]*:)?\/\/|mailto:|tel:)/i.test(target);

/** Returns an entry's label, or else makes one from the name of its page. */
export function labelOf({ label, target = '' }: NavEntry): string {
  if (label) return label;
  const names = target.replace(/\.(?:adoc|mdx?)$/, '').split(/[/:]/);
  const words = (names.findLast((name) => !/^(?:index|readme)$/i.test(name)) ?? target).replace(/[-_]/g, ' ').trim();
  return words.charAt(0).toUpperCase() + words.slice(1);
}

const toEntry = ({ label, target, isGenerated, children }: NavEntry): NavEntry => ({
  ...(label ? { label } : {}),
  ...(target ? { target } : {}),
  ...(isGenerated ? { isGenerated } : {}),
  children: children.map(toEntry),
});

const isValidTarget = (target: string): boolean => /^[^\p{Cc}\p{Cs}\u2028\u2029]+$/u.test(target);
const startsWith = (position: NavPosition, prefix: NavPosition): boolean => prefix.every((at, i) => position[i] === at);

/** Returns the entry at a position. Throws if there is none. */
function entryAt<Entry extends { children: Entry[] }>(root: Entry, position: NavPosition): Entry {
  return position.reduce((parent, index) => {
    const child = parent.children[index];
    if (!child) throw new RangeError('There is no such entry');
    return child;
  }, root);
}

/** One file in the course of an edit. Its methods throw if the edit cannot be made. */
class NavEditor<Node extends NavNode<Node>> {
  private tree: NavTree<Node>;
  private readonly original: NavTree<Node>;
  private readonly expected: NavEntry;

  constructor(
    private readonly syntax: NavSyntax<Node>,
    private text: string,
  ) {
    this.original = this.tree = required(syntax.parse(text));
    this.expected = toEntry(this.tree.root);
  }

  reorder(position: NavPosition, order: readonly number[]): void {
    const [node, entry] = this.find(position);
    const unchanged = [...entry.children.keys()];
    required(
      isDeepStrictEqual(
        order.toSorted((a, b) => a - b),
        unchanged,
      ),
    );
    if (isDeepStrictEqual([...order], unchanged)) return;
    entry.children = order.map((index) => entryAt(entry, [index]));
    this.apply(this.syntax.reorder(this.text, node, order));
  }

  retarget(position: NavPosition, target: string): void {
    const [node, entry] = this.find(position);
    required(entry.target && isValidTarget(target));
    if (entry.target === target) return;
    entry.target = target;
    this.apply(this.syntax.retarget(this.text, node, target));
  }

  append(position: NavPosition, target: string, label: string): void {
    required(isValidTarget(target));
    const [node] = this.find(position);
    const sibling = node.children.findLast((child) => child.target && !child.isGenerated && !child.children.length);
    const model = sibling ?? (node.target && !node.children.length ? node : undefined);
    const hasLabel = this.syntax.labelsPages || !model || model.label;
    const oneLine = label.toWellFormed().replace(/[\s\p{Cc}]+/gu, ' ');
    const page = { target, label: hasLabel ? labelOf({ label: oneLine.trim(), target, children: [] }) : undefined };
    this.addChild(position, { ...page, children: [] }, this.syntax.append(this.text, node, page));
  }

  remove(position: NavPosition): void {
    const [node, entry] = this.find(position);
    if (node.children.length === 0 && !node.isKeptEmpty) {
      this.prune(position, false);
      return;
    }
    required(entry.target);
    Object.assign(entry, { label: labelOf(node), target: undefined });
    this.apply(this.syntax.unlink?.(this.text, node, labelOf(node)));
  }

  move(position: NavPosition, parentPosition: NavPosition): void {
    required(!startsWith(parentPosition, position));
    const [[node, entry], [parent]] = [this.find(position), this.find(parentPosition)];
    const depth = parentPosition.length;
    const [index, end] = [position[depth] as number, this.appendIndex(parent, node)];
    const isInside = startsWith(position, parentPosition);
    if (isInside && position.length === depth + 1) {
      const others = [...parent.children.keys()].filter((other) => other !== index);
      this.reorder(parentPosition, others.toSpliced(index < end ? end - 1 : end, 0, index));
      return;
    }
    // The copy comes first, so that the new parent is never taken for an empty section.
    this.addChild(parentPosition, entry, this.syntax.appendCopy(this.text, parent, node));
    this.prune(isInside && index >= end ? position.with(depth, index + 1) : position, true);
  }

  /** Returns the text, provided that it says what it should and nothing else has changed. */
  finish(): string {
    const { root, invariant, errorCount = 0 } = this.tree;
    required(isDeepStrictEqual(toEntry(root), toEntry(this.expected)));
    required(isDeepStrictEqual(invariant, this.original.invariant) && errorCount <= (this.original.errorCount ?? 0));
    return this.text;
  }

  private find(position: NavPosition): [Node, NavEntry] {
    return [entryAt(this.tree.root, position), entryAt(this.expected, position)];
  }

  private appendIndex(parent: Node, moved?: Node): number {
    return this.syntax.appendIndex?.(parent, moved) ?? parent.children.length;
  }

  private addChild(position: NavPosition, child: NavEntry, edit: Edit): void {
    const [node, entry] = this.find(position);
    if (this.syntax.labelsParents && node.target) entry.label = labelOf(node);
    entry.children.splice(this.appendIndex(node), 0, child);
    this.apply(edit);
  }

  /** Removes an entry, and then each section that this leaves empty. */
  private prune(position: NavPosition, wasCopied: boolean): void {
    const parentPosition = position.slice(0, -1);
    const [parent, parentEntry] = this.find(parentPosition);
    const isLeftEmpty = position.length > 1 && parent.children.length === 1 && !parent.target && !parent.isKeptEmpty;
    parentEntry.children.splice(position.at(-1) as number, 1);
    this.apply(this.syntax.remove(this.text, entryAt(parent, [position.at(-1) ?? -1]), wasCopied, parent));
    if (isLeftEmpty) this.prune(parentPosition, false);
  }

  private apply(edit: Edit): void {
    this.text = required(applySplices(this.text, required(edit)));
    this.tree = required(tryReading(this.text, this.syntax.parse));
  }
}

function required<T>(value: T | undefined | false): T {
  if (value === undefined || value === false) throw new Error('The edit cannot be made safely');
  return value;
}

export function defineNavFormat<Node extends NavNode<Node>>(syntax: NavSyntax<Node>): NavFormat {
  const terminate = (text: string): string => (text.endsWith('\n') ? text : `${text}\n`);
  const edit = (text: string, change: (editor: NavEditor<Node>) => void): string | undefined =>
    tryReading(terminate(text), (terminated) => {
      const editor = new NavEditor(syntax, terminated);
      change(editor);
      const edited = editor.finish();
      return terminated === text ? edited : edited.replace(/\n$/, '');
    });
  return {
    read: (text) => tryReading(terminate(text), syntax.parse)?.root.children.map(toEntry) ?? [],
    reorder: (text, parent, order) => edit(text, (editor) => editor.reorder(parent, order)),
    retarget: (text, position, target) => edit(text, (editor) => editor.retarget(position, target)),
    append: (text, parent, { target, label }) => edit(text, (editor) => editor.append(parent, target, label)),
    remove: (text, position) => edit(text, (editor) => editor.remove(position)),
    move: (text, position, parent) => edit(text, (editor) => editor.move(position, parent)),
  };
}
