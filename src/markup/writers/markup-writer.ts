import type { Writer } from '../format.js';
import { type Diagnostic, type Node, type ParentNode, type Root, text } from '../tree.js';
import { asBlocks, isInline } from '../walk.js';
import { BLOCK_HANDLERS } from './block-handlers.js';
import type { Dialect, Handlers, WriterState } from './dialect.js';
import { writeHtml } from './html.js';
import { INLINE_HANDLERS } from './inline-handlers.js';
import { RICH_HANDLERS } from './rich-handlers.js';

type Handler = (node: Node, out: WriterState) => string | undefined;

const DEFAULT_HANDLERS: Required<Handlers> = { ...BLOCK_HANDLERS, ...INLINE_HANDLERS, ...RICH_HANDLERS };
/** Escaping needs only the start of a line and the last few characters written. */
const LOOKBEHIND_LENGTH = 40;

/** Writes one tree in one dialect, by dispatching each node to its handler. */
class MarkupWriter implements WriterState {
  readonly losses: Diagnostic[] = [];
  readonly ancestors: Node['type'][] = [];
  before = '';
  next: Node | undefined;
  readonly nesting: boolean[] = [];
  private line = 1;
  private readonly reported = new Set<string>();

  constructor(
    readonly dialect: Dialect,
    readonly root: Root,
  ) {}

  reportLoss(feature: string): void {
    const key = `${this.line} ${feature}`;
    if (!this.reported.has(key))
      this.losses.push({ line: this.line, message: `${this.dialect.title} cannot express ${feature}` });
    this.reported.add(key);
  }

  render(node: Node): string {
    this.line = node.line ?? this.line;
    return (this.dialect.handlers?.[node.type] as Handler | undefined)?.(node, this) ?? this.renderDefault(node);
  }

  renderDefault(node: Node): string {
    return (DEFAULT_HANDLERS[node.type] as Handler)(node, this) ?? '';
  }

  renderInline(parent: ParentNode, opening = ''): string {
    const outer = { before: this.before, next: this.next };
    this.before = isInline(parent) ? this.before + opening : opening;
    this.ancestors.push(parent.type);
    let written = '';
    parent.children.forEach((child, at) => {
      this.next = parent.children[at + 1];
      const piece = this.render(child);
      written += piece;
      this.before = (piece.includes('\n') ? piece.slice(piece.lastIndexOf('\n') + 1) : this.before + piece).slice(
        -LOOKBEHIND_LENGTH,
      );
    });
    this.ancestors.pop();
    Object.assign(this, outer);
    return written;
  }

  renderBlocks(parent: ParentNode): string[] {
    this.ancestors.push(parent.type);
    const written = asBlocks(parent.children).map((block) => this.render(block));
    this.ancestors.pop();
    return written.filter((block) => block !== '');
  }

  renderOneLine(parent: ParentNode, container: string): string {
    const blocks = asBlocks(parent.children);
    if (blocks.length > 1 || blocks.some((block) => block.type !== 'paragraph'))
      this.reportLoss(`blocks inside ${container}`);
    const children = blocks
      .flatMap(toInlineLines)
      .flatMap((line, at): Node[] => (at > 0 ? [{ type: 'break' }, ...line] : line));
    return this.renderInline({ ...parent, children });
  }

  renderText(value: string): string {
    return this.render(text(value));
  }

  renderFallback(node: Node, feature: string, renderPlain: () => string): string {
    this.reportLoss(feature);
    const isBlock = !isInline(node);
    const html = this.dialect.html ? writeHtml(node).trimEnd() : '';
    return this.dialect.html?.(isBlock ? html : html.replaceAll('\n', ' '), isBlock) ?? renderPlain();
  }
}

/** Flattens a block into lines of inline nodes. */
function toInlineLines(block: Node): Node[][] {
  if (block.type === 'code' || block.type === 'math')
    return block.value
      .split('\n')
      .filter(Boolean)
      .map((value) => [{ type: 'inlineCode', value }]);
  if (block.type === 'html') return [[{ ...block, block: false }]];
  if (!('children' in block)) return [];
  return block.children.every(isInline) ? [block.children] : asBlocks(block.children).flatMap(toInlineLines);
}

/** Creates the `Writer` for a dialect. */
export const writerFor =
  (dialect: Dialect): Writer =>
  (tree) => {
    const out = new MarkupWriter(dialect, tree);
    const written = out.render(tree);
    return { text: written && `${written}\n`, losses: out.losses };
  };
