import type { Diagnostic, Footnote, Node, Root } from '../tree.js';

/** The state that all rules share while one page is parsed. A markup that needs more extends it. */
export class ParseState {
  readonly warnings: Diagnostic[] = [];
  readonly footnotes: Footnote[] = [];
  readonly meta: Record<string, unknown> = {};

  warn(line: number, message: string): void {
    this.warnings.push({ line, message });
  }

  /** Stores a footnote's blocks for the end of the page, and returns a reference node for it. */
  addFootnote(children: Node[]): Node {
    const identifier = String(this.footnotes.length + 1);
    this.footnotes.push({ type: 'footnoteDefinition', identifier, children });
    return { type: 'footnoteReference', identifier };
  }

  /** Returns the page's tree: `blocks` followed by the footnotes, with any metadata and warnings. */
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
