import { type Footnote, type Node, type Root, text } from '../../markup/tree.js';
import { rewrite, visit } from '../../markup/walk.js';

export interface Note {
  /** From 1 in each chapter. */
  number: number;
  content: Footnote;
}

const markerOf = ({ number }: Note): Node => ({ type: 'superscript', children: [text(String(number))] });

/**
 * Removes a tree's footnotes and returns them by identifier, for formats that write a note where it is cited. Those
 * formats cannot nest notes, so a reference inside a note becomes a bare number, and a note that the main text never
 * cites is appended to the tree under its number.
 */
export function extractFootnotes(tree: Root): Map<string, Note> {
  const notes = new Map<string, Note>();
  rewrite(tree, (node) => {
    if (node.type !== 'footnoteDefinition') return undefined;
    notes.set(node.identifier, { number: notes.size + 1, content: node });
    return [];
  });
  const cited = new Set<string>();
  visit(tree, (node) => {
    if (node.type === 'footnoteReference') cited.add(node.identifier);
  });
  for (const [identifier, note] of notes) {
    rewrite(note.content, (node) => {
      if (node.type !== 'footnoteReference') return undefined;
      const other = notes.get(node.identifier);
      return other ? [markerOf(other)] : [];
    });
    if (cited.has(identifier)) continue;
    const blocks = note.content.children;
    const firstParagraph = blocks[0]?.type === 'paragraph' ? blocks[0].children : undefined;
    tree.children.push(
      { type: 'paragraph', children: [markerOf(note), text(' '), ...(firstParagraph ?? [])] },
      ...blocks.slice(firstParagraph ? 1 : 0),
    );
  }
  return notes;
}
