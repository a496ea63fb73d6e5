/** What the writers of DocBook, DITA, XSL-FO and LaTeX have in common: each adds its escaping and a table of handlers. */
import type { AlertKind, List, ListItem, Node, NodeOf, ParentNode } from '../../markup/tree.js';
import { asBlocks, isInline, textOf } from '../../markup/walk.js';
import type { Note } from './footnotes.js';
import type { Outline } from './sections.js';

export type Handler<Handled, Out> = (node: Handled, out: Out) => string;
/** A node that is not listed is written as what it holds. */
export type Handlers<Out> = { [Type in Node['type']]?: Handler<NodeOf<Type>, Out> };
export type Holder = Pick<ParentNode, 'children'>;

export abstract class ChapterWriter {
  private readonly cited = new Set<Note>();

  constructor(readonly outline: Outline) {}

  abstract readonly escape: (text: string) => string;
  protected abstract handlers(): Handlers<never>;
  /** `isFirst` holds once for each note, where its content belongs. */
  protected abstract footnote(note: Note, isFirst: boolean): string;

  write(node: Node): string {
    if (node.type === 'footnoteReference') return this.cite(node.identifier);
    const handler = this.handlers()[node.type] as Handler<Node, this> | undefined;
    if (handler) return handler(node, this);
    if (!('children' in node)) return this.escape(textOf(node));
    return isInline(node) ? this.inline(node) : this.blocks(node);
  }

  /** Blocks that stand where only a line may are run in. */
  inline({ children }: Holder): string {
    const runIn = (node: Node): string => `${'children' in node ? this.inline(node) : this.escape(textOf(node))} `;
    return children.map((node) => (isInline(node) ? this.write(node) : runIn(node))).join('');
  }

  blocks({ children }: Holder): string {
    return asBlocks(children)
      .map((node) => this.write(node))
      .join('');
  }

  /** Blocks, with those of the given types wrapped, for a schema that limits what may stand directly in what. */
  protected nestedBlocks({ children }: Holder, types: RegExp, wrap: (content: string) => string): string {
    return asBlocks(children)
      .map((node) => (types.test(node.type) ? wrap(this.write(node)) : this.write(node)))
      .join('');
  }

  /** For table cells, which hold either a line or blocks. */
  flow(holder: Holder): string {
    return holder.children.every(isInline) ? this.inline(holder) : this.blocks(holder);
  }

  private cite(identifier: string): string {
    const note = this.outline.footnotes.get(identifier);
    if (!note) return '';
    const isFirst = !this.cited.has(note);
    this.cited.add(note);
    return this.footnote(note, isFirst);
  }
}

export const itemsOf = ({ children }: List): ListItem[] =>
  children.map((child) => (child.type === 'listItem' ? child : { type: 'listItem', children: [child] }));

/** The box before an item of a task list. Both signs are in Zapf Dingbats, one of PDF's standard fonts. */
export const boxOf = ({ checked }: ListItem): string | undefined =>
  checked === undefined ? undefined : checked ? '✔' : '❏';

export const labelOf = ({ ordered, start = 1 }: List, item: ListItem, at: number): string =>
  boxOf(item) ?? (ordered ? `${start + at}.` : '•');

export const titleOfAlert = (kind: AlertKind): string => kind.charAt(0).toUpperCase() + kind.slice(1);

/** The words of a node on one line, for contents and bookmarks. */
export const plainLine = (node: Node): string => textOf(node).replace(/\s+/g, ' ').trim();

/** Groups a definition list into entries, each with at least one term and one description. */
export function entriesOf({ children }: Holder): { terms: Holder[]; descriptions: Holder[] }[] {
  const entries: ReturnType<typeof entriesOf> = [];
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
