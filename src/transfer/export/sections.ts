import type { Footnote, Heading, Node, Root } from '../../markup/tree.js';
import { rewrite } from '../../markup/walk.js';

export interface Section {
  /** Nothing for the chapter itself. */
  heading?: Heading;
  /** What stands before the first section within it. */
  blocks: Node[];
  sections: Section[];
}

/** Nests a chapter's blocks under its headings, for formats in which a section is an element. Footnotes are set apart. */
export function sectionsOf(tree: Root): { body: Section; footnotes: Map<string, Footnote> } {
  const footnotes = new Map<string, Footnote>();
  const rest = structuredClone(tree);
  rewrite(rest, (node) =>
    node.type === 'footnoteDefinition' && footnotes.set(node.identifier, node) ? [] : undefined,
  );
  const body: Section = { blocks: [], sections: [] };
  const open = [body];
  for (const node of rest.children) {
    if (node.type !== 'heading') {
      open.at(-1)?.blocks.push(node);
      continue;
    }
    while ((open.at(-1)?.heading?.depth ?? 0) >= node.depth) open.pop();
    const section: Section = { heading: node, blocks: [], sections: [] };
    open.at(-1)?.sections.push(section);
    open.push(section);
  }
  return { body, footnotes };
}
