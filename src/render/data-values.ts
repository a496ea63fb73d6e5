import type { Node, ParentNode } from '../markup/tree.js';
import { visit } from '../markup/walk.js';
import { escapeHtml } from '../markup/writers/html.js';

const STAND_IN = /\ue000(\d+)\ue001/g;
const TEXT_FIELDS = ['value', 'url', 'alt', 'title', 'target', 'alternative', 'source', 'name'];

/**
 * Values that must never be read as markup, such as those from a URL. A stand-in goes into a template's source,
 * and the value takes its place once that has been parsed.
 */
export class DataValues {
  private readonly values: string[] = [];

  standIn(value: string): string {
    const known = this.values.indexOf(value);
    return `\ue000${known >= 0 ? known : this.values.push(value) - 1}\ue001`;
  }

  holdsAny(text: string): boolean {
    return text.includes('\ue000');
  }

  restore(text: string, quote = (value: string): string => value): string {
    return this.holdsAny(text)
      ? text.replace(STAND_IN, (whole, at: string) => quote(this.values[Number(at)] ?? whole))
      : text;
  }

  /** The arguments of calls keep their stand-ins, since they may become a template's source again. */
  restoreIn(tree: ParentNode): void {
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
