import type { Heading, Node, Root } from '../../markup/tree.js';
import type { Chapter } from './book.js';
import { extractFootnotes, type Note } from './footnotes.js';

export interface Section {
  /** `undefined` for the chapter itself. */
  heading?: Heading;
  /** The blocks before the first subsection. */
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

/** Returns a copy of the tree as nested sections and separate footnotes, for formats with section elements. */
export function sectionsOf(tree: Root): Omit<Outline, 'chapter'> {
  const copy = structuredClone(tree);
  const footnotes = extractFootnotes(copy);
  const body: Section = { blocks: [], sections: [] };
  const stack = [body];
  for (const node of copy.children) {
    if (node.type !== 'heading') {
      stack.at(-1)?.blocks.push(node);
      continue;
    }
    while ((stack.at(-1)?.heading?.depth ?? 0) >= node.depth) stack.pop();
    const section: Subsection = { heading: node, blocks: [], sections: [] };
    stack.at(-1)?.sections.push(section);
    stack.push(section);
  }
  return { body, footnotes };
}

export const outlineOf = (chapter: Chapter): Outline => ({ chapter, ...sectionsOf(chapter.tree) });

/** Calls `write` for each chapter with the output of its subpages, and joins the results of the top-level ones. */
export function nestChapters(
  outlines: Outline[],
  write: (outline: Outline, subpages: string, isTop: boolean) => string,
): string {
  let next = 0;
  const writeDeeperThan = (depth: number): string => {
    let output = '';
    for (let outline = outlines[next]; outline && outline.chapter.depth > depth; outline = outlines[next]) {
      next++;
      output += write(outline, writeDeeperThan(outline.chapter.depth), depth < 0);
    }
    return output;
  };
  return writeDeeperThan(-1);
}
