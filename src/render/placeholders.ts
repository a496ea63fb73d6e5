import type { Node, ParentNode } from '../markup/tree.js';
import { visit } from '../markup/walk.js';
import { escapeHtml } from '../markup/writers/html.js';

const PLACEHOLDER = /\ue000(\d+)\ue001/g;
const TEXT_FIELDS = ['value', 'url', 'alt', 'title', 'target', 'alternative', 'source', 'name'];

/**
 * Protects values that must never be parsed as markup, such as those from a URL. A placeholder goes into a template's
 * source, and is replaced by the value after parsing.
 */
export class Placeholders {
  private readonly values: string[] = [];

  /** Stores a value and returns its placeholder. */
  create(value: string): string {
    const index = this.values.indexOf(value);
    return `\ue000${index >= 0 ? index : this.values.push(value) - 1}\ue001`;
  }

  hasPlaceholder(text: string): boolean {
    return text.includes('\ue000');
  }

  /** Replaces each placeholder with its value, passed through `encode`. */
  restore(text: string, encode = (value: string): string => value): string {
    return this.hasPlaceholder(text)
      ? text.replace(PLACEHOLDER, (whole, index: string) => encode(this.values[Number(index)] ?? whole))
      : text;
  }

  /** Mutates the tree. Call arguments keep their placeholders, since they may become a template's source again. */
  restoreTree(tree: ParentNode): void {
    if (this.values.length === 0) return;
    visit(tree, (node: Node) => {
      const fields = node as unknown as Record<string, unknown>;
      for (const field of TEXT_FIELDS) {
        const value = fields[field];
        if (typeof value === 'string')
          fields[field] = this.restore(value, node.type === 'html' ? escapeHtml : undefined);
      }
    });
  }
}
