import type { Heading, Node, Root } from '../../markup/tree.js';
import type { Chapter } from './book.js';
import { type Note, takeFootnotes } from './footnotes.js';

export interface Section {
  /** Nothing for the chapter itself. */
  heading?: Heading;
  /** What stands before the first section within it. */
  blocks: Node[];
  sections: Subsection[];
}

export interface Subsection extends Section {
  heading: Heading;
}

export interface Outline {
  chapter: Chapter;
  body: Section;
  footnotes: Map<string, Note>;
}

/** Nests a chapter's blocks under its headings, for formats in which a section is an element. Footnotes are set apart. */
export function sectionsOf(tree: Root): Omit<Outline, 'chapter'> {
  const rest = structuredClone(tree);
  const footnotes = takeFootnotes(rest);
  const body: Section = { blocks: [], sections: [] };
  const open = [body];
  for (const node of rest.children) {
    if (node.type !== 'heading') {
      open.at(-1)?.blocks.push(node);
      continue;
    }
    while ((open.at(-1)?.heading?.depth ?? 0) >= node.depth) open.pop();
    const section: Subsection = { heading: node, blocks: [], sections: [] };
    open.at(-1)?.sections.push(section);
    open.push(section);
  }
  return { body, footnotes };
}

export const outlineOf = (chapter: Chapter): Outline => ({ chapter, ...sectionsOf(chapter.tree) });

/** Writes each page around what was written for its subpages. `isTop` holds for those that are in no other. */
export function nestPages(
  outlines: Outline[],
  write: (outline: Outline, subpages: string, isTop: boolean) => string,
): string {
  let next = 0;
  const below = (depth: number): string => {
    let written = '';
    for (let outline = outlines[next]; outline && outline.chapter.depth > depth; outline = outlines[next]) {
      next++;
      written += write(outline, below(outline.chapter.depth), depth < 0);
    }
    return written;
  };
  return below(-1);
}
