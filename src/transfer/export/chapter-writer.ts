/** The base of the DocBook, DITA, XSL-FO and LaTeX writers. Each adds its escaping and a table of handlers. */
import type { AlertKind, List, ListItem, Node, NodeOf, ParentNode } from '../../markup/tree.js';
import { asBlocks, isInline, textOf } from '../../markup/walk.js';
import type { Note } from './footnotes.js';
import type { Outline } from './sections.js';

export type Handler<Handled, Writer> = (node: Handled, out: Writer) => string;
/** A node without a handler is written as its children, or as its text. */
export type Handlers<Writer> = { [Type in Node['type']]?: Handler<NodeOf<Type>, Writer> };
export type Container = Pick<ParentNode, 'children'>;

export abstract class ChapterWriter {
  private readonly cited = new Set<Note>();

  constructor(readonly outline: Outline) {}

  abstract readonly escape: (text: string) => string;
  protected abstract handlers(): Handlers<never>;
  /** Writes a reference to a note. `isFirst` is true for the first one, where the note's content belongs. */
  protected abstract footnote(note: Note, isFirst: boolean): string;

  write(node: Node): string {
    if (node.type === 'footnoteReference') return this.footnoteReference(node.identifier);
    const handler = this.handlers()[node.type] as Handler<Node, this> | undefined;
    if (handler) return handler(node, this);
    if (!('children' in node)) return this.escape(textOf(node));
    return isInline(node) ? this.inline(node) : this.blocks(node);
  }

  /** Writes the children as inline content, flattening any blocks among them. */
  inline({ children }: Container): string {
    const flatten = (node: Node): string => `${'children' in node ? this.inline(node) : this.escape(textOf(node))} `;
    return children.map((node) => (isInline(node) ? this.write(node) : flatten(node))).join('');
  }

  blocks({ children }: Container): string {
    return asBlocks(children)
      .map((node) => this.write(node))
      .join('');
  }

  /** Writes blocks and wraps those of the given types, for a schema that restricts direct nesting. */
  protected nestedBlocks({ children }: Container, types: RegExp, wrap: (content: string) => string): string {
    return asBlocks(children)
      .map((node) => (types.test(node.type) ? wrap(this.write(node)) : this.write(node)))
      .join('');
  }

  /** For table cells, which hold either inline content or blocks. */
  inlineOrBlocks(container: Container): string {
    return container.children.every(isInline) ? this.inline(container) : this.blocks(container);
  }

  private footnoteReference(identifier: string): string {
    const note = this.outline.footnotes.get(identifier);
    if (!note) return '';
    const isFirst = !this.cited.has(note);
    this.cited.add(note);
    return this.footnote(note, isFirst);
  }
}

export const itemsOf = ({ children }: List): ListItem[] =>
  children.map((child) => (child.type === 'listItem' ? child : { type: 'listItem', children: [child] }));

/** Returns a task item's checkbox, or `undefined` for other items. Both signs are in PDF's standard Zapf Dingbats. */
export const checkboxOf = ({ checked }: ListItem): string | undefined =>
  checked === undefined ? undefined : checked ? '✔' : '❏';

export const listMarkerOf = ({ ordered, start = 1 }: List, item: ListItem, index: number): string =>
  checkboxOf(item) ?? (ordered ? `${start + index}.` : '•');

export const titleOfAlert = (kind: AlertKind): string => kind.charAt(0).toUpperCase() + kind.slice(1);

/** A node's plain text on one line, for contents and bookmarks. */
export const singleLineText = (node: Node): string => textOf(node).replace(/\s+/g, ' ').trim();

/** Groups a definition list into entries, each with at least one term and one description. */
export function definitionEntriesOf({ children }: Container): { terms: Container[]; descriptions: Container[] }[] {
  const entries: ReturnType<typeof definitionEntriesOf> = [];
  for (const child of children) {
    const isTerm = child.type === 'definitionTerm';
    let entry = entries.at(-1);
    if (!entry || (isTerm && entry.descriptions.length > 0)) {
      entry = { terms: [], descriptions: [] };
      entries.push(entry);
    }
    if (isTerm) entry.terms.push(child);
    else entry.descriptions.push(child.type === 'definitionDescription' ? child : { children: [child] });
  }
  for (const { terms, descriptions } of entries)
    for (const part of [terms, descriptions]) if (part.length === 0) part.push({ children: [] });
  return entries;
}
