import { type Footnote, type Node, type Root, text } from '../../markup/tree.js';
import { rewrite, visit } from '../../markup/walk.js';

export interface Note {
  /** From 1 in each chapter. */
  number: number;
  content: Footnote;
}

const markOf = ({ number }: Note): Node => ({ type: 'superscript', children: [text(String(number))] });

/**
 * Takes a tree's footnotes out of it, by identifier, for formats that write a note where it is cited. None of those
 * has notes within notes: there a citation becomes a bare number, and a note that the text itself never cites stays
 * at the end of the tree under its number.
 */
export function takeFootnotes(tree: Root): Map<string, Note> {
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
      return other ? [markOf(other)] : [];
    });
    if (cited.has(identifier)) continue;
    const blocks = note.content.children;
    const opening = blocks[0]?.type === 'paragraph' ? blocks[0].children : undefined;
    tree.children.push(
      { type: 'paragraph', children: [markOf(note), text(' '), ...(opening ?? [])] },
      ...blocks.slice(opening ? 1 : 0),
    );
  }
  return notes;
}
