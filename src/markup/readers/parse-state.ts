import type { Footnote, Node, Remark, Root } from '../tree.js';

/** What the parts of one reading share. */
export class ParseState {
  readonly warnings: Remark[] = [];
  readonly footnotes: Footnote[] = [];
  readonly meta: Record<string, unknown> = {};

  warn(line: number, message: string): void {
    this.warnings.push({ line, message });
  }

  /** Keeps a footnote's blocks for the end of the page, and gives the reference to it. */
  addFootnote(children: Node[]): Node {
    const identifier = String(this.footnotes.length + 1);
    this.footnotes.push({ type: 'footnoteDefinition', identifier, children });
    return { type: 'footnoteReference', identifier };
  }

  toRoot(blocks: Node[]): Root {
    const { warnings, meta } = this;
    const children = [...blocks, ...this.footnotes];
    return {
      type: 'root',
      children,
      ...(Object.keys(meta).length > 0 && { meta }),
      ...(warnings.length > 0 && { warnings }),
    };
  }
}
