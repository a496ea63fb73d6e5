import Slugger, { slug } from 'github-slugger';
import type { Heading, Node, Root } from './tree.js';
import { textOf, visit } from './walk.js';

export interface OutlineEntry {
  depth: number;
  id: string;
  title: string;
}

export const headingText = (heading: Heading): string => textOf(heading).trim();

/** The id that a heading with this text gets, by GitHub's rule. An id gives itself. */
export const anchorFor = (title: string): string => slug(title.trim());

export function headingsOf(root: Root): Heading[] {
  const headings: Heading[] = [];
  visit(root, (node) => node.type === 'heading' && headings.push(node));
  return headings;
}

/** Gives each heading a unique id, and moves all in step so that the biggest has depth `top`. */
export function arrangeHeadings(root: Root, top: number): OutlineEntry[] {
  const headings = headingsOf(root);
  const shift = top - headings.reduce((least, heading) => Math.min(least, heading.depth), 6);
  const slugger = new Slugger();
  return headings.map((heading) => {
    const title = headingText(heading);
    heading.depth = Math.min(6, heading.depth + shift);
    heading.id = slugger.slug(anchorFor(title) || 'section');
    return { depth: heading.depth, id: heading.id, title };
  });
}

/** The top-level blocks from `heading` up to the next heading that is as big. */
export function sectionUnder(root: Root, heading: Heading): Node[] {
  const blocks = root.children.slice(root.children.indexOf(heading));
  const end = blocks.findIndex((node, at) => at > 0 && node.type === 'heading' && node.depth <= heading.depth);
  return end < 0 ? blocks : blocks.slice(0, end);
}

export function findSection(root: Root, title: string): Node[] | undefined {
  const wanted = anchorFor(title);
  const heading = root.children.find(
    (node): node is Heading => node.type === 'heading' && anchorFor(headingText(node)) === wanted,
  );
  return heading && sectionUnder(root, heading);
}
