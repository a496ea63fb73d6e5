import Slugger, { slug } from 'github-slugger';
import type { Heading, Node, Root } from './tree.js';
import { textOf, visit } from './walk.js';

export interface OutlineEntry {
  depth: number;
  id: string;
  title: string;
}

export const headingText = (heading: Heading): string => textOf(heading).trim();

/** Returns the id for a heading with this text, by GitHub's rule. An id is returned unchanged. */
export const anchorFor = (title: string): string => slug(title.trim());

export function headingsOf(root: Root): Heading[] {
  const headings: Heading[] = [];
  visit(root, (node) => node.type === 'heading' && headings.push(node));
  return headings;
}

/** Assigns unique ids, and shifts all depths so that the smallest is `topDepth`, in place. Returns the outline. */
export function normalizeHeadings(root: Root, topDepth: number): OutlineEntry[] {
  const headings = headingsOf(root);
  const shift = topDepth - headings.reduce((least, heading) => Math.min(least, heading.depth), 6);
  const slugger = new Slugger();
  return headings.map((heading) => {
    const title = headingText(heading);
    heading.depth = Math.min(6, heading.depth + shift);
    heading.id = slugger.slug(anchorFor(heading.explicitId ?? title) || 'section');
    return { depth: heading.depth, id: heading.id, title };
  });
}

/** Returns the top-level blocks from `heading` up to the next heading of the same or a smaller depth. */
export function sectionBlocks(root: Root, heading: Heading): Node[] {
  const blocks = root.children.slice(root.children.indexOf(heading));
  const end = blocks.findIndex((node, index) => index > 0 && node.type === 'heading' && node.depth <= heading.depth);
  return end < 0 ? blocks : blocks.slice(0, end);
}

/** Returns the first top-level heading that matches `title` with its blocks, or `undefined` if none matches. */
export function findSection(root: Root, title: string): Node[] | undefined {
  const wanted = anchorFor(title);
  const heading = root.children.find(
    (node): node is Heading =>
      node.type === 'heading' &&
      [headingText(node), node.explicitId].some((one) => one !== undefined && anchorFor(one) === wanted),
  );
  return heading && sectionBlocks(root, heading);
}
