import type { Writer } from '../format.js';
import { type Node, type ParentNode, type Remark, type Root, text } from '../tree.js';
import { asBlocks, isInline } from '../walk.js';
import { BLOCK_HANDLERS } from './block-handlers.js';
import type { Dialect, Handlers, Place } from './dialect.js';
import { writeHtml } from './html.js';
import { INLINE_HANDLERS } from './inline-handlers.js';

type Handler = (node: Node, out: MarkupWriter) => string | undefined;

const USUAL: Required<Handlers> = { ...BLOCK_HANDLERS, ...INLINE_HANDLERS };
/** Escaping needs to know only how a line has begun and what came last. */
const REMEMBERED = 40;

/** The state of writing one tree in one dialect. Handlers give a node's text, and call back for what is inside it. */
export class MarkupWriter implements Place {
  readonly losses: Remark[] = [];
  readonly within: Node['type'][] = [];
  before = '';
  next: Node | undefined;
  /** For each list around the node, whether it is ordered. */
  readonly nesting: boolean[] = [];
  private line = 1;
  private readonly reported = new Set<string>();

  constructor(
    readonly dialect: Dialect,
    readonly root: Root,
  ) {}

  /** Reports that the dialect has no way to write something, such as "footnotes". */
  lose(what: string): void {
    const key = `${this.line} ${what}`;
    if (!this.reported.has(key))
      this.losses.push({ line: this.line, message: `${this.dialect.title} cannot express ${what}` });
    this.reported.add(key);
  }

  node(node: Node): string {
    this.line = node.line ?? this.line;
    return (this.dialect.nodes?.[node.type] as Handler | undefined)?.(node, this) ?? this.usual(node);
  }

  /** Writes a node as it would be without the dialect's own handler. */
  usual(node: Node): string {
    return (USUAL[node.type] as Handler)(node, this) ?? '';
  }

  /** The inline content of a node. A block's starts a line; a style's or a link's follows `opening`. */
  inline(parent: ParentNode, opening = ''): string {
    const outer = { before: this.before, next: this.next };
    this.before = isInline(parent) ? this.before + opening : opening;
    this.within.push(parent.type);
    let written = '';
    parent.children.forEach((child, at) => {
      this.next = parent.children[at + 1];
      const piece = this.node(child);
      written += piece;
      this.before = (piece.includes('\n') ? piece.slice(piece.lastIndexOf('\n') + 1) : this.before + piece).slice(
        -REMEMBERED,
      );
    });
    this.within.pop();
    Object.assign(this, outer);
    return written;
  }

  /** The blocks inside a node, each written on its own. */
  blocks(parent: ParentNode): string[] {
    this.within.push(parent.type);
    const written = asBlocks(parent.children).map((block) => this.node(block));
    this.within.pop();
    return written.filter((block) => block !== '');
  }

  /** Content for a place that holds one line, such as a cell or an item. Blocks in it become lines, as a loss. */
  oneLine(parent: ParentNode, place: string): string {
    const blocks = asBlocks(parent.children);
    if (blocks.length > 1 || blocks.some((block) => block.type !== 'paragraph')) this.lose(`blocks inside ${place}`);
    const children = blocks
      .flatMap(linesOf)
      .flatMap((line, at): Node[] => (at > 0 ? [{ type: 'break' }, ...line] : line));
    return this.inline({ ...parent, children });
  }

  /** Text, escaped for where it stands. */
  text(value: string): string {
    return this.node(text(value));
  }

  /** Reports a loss, and writes the node as raw HTML if the dialect takes that, or else as `plainly` does. */
  fallBack(node: Node, what: string, plainly: () => string): string {
    this.lose(what);
    const isBlock = !isInline(node);
    const html = this.dialect.html ? writeHtml(node).trimEnd() : '';
    return this.dialect.html?.(isBlock ? html : html.replaceAll('\n', ' '), isBlock) ?? plainly();
  }
}

/** The inline content of a block, line by line. */
function linesOf(block: Node): Node[][] {
  if (block.type === 'code' || block.type === 'math')
    return block.value
      .split('\n')
      .filter(Boolean)
      .map((value) => [{ type: 'inlineCode', value }]);
  if (block.type === 'html') return [[{ ...block, block: false }]];
  if (!('children' in block)) return [];
  return block.children.every(isInline) ? [block.children] : asBlocks(block.children).flatMap(linesOf);
}

export const writerFor =
  (dialect: Dialect): Writer =>
  (tree) => {
    const out = new MarkupWriter(dialect, tree);
    const written = out.node(tree);
    return { text: written && `${written}\n`, losses: out.losses };
  };
