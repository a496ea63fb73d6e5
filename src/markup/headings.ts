import Slugger, { slug } from 'github-slugger';
import type { Heading, Link, Node, Root } from './tree.js';
import { percentDecode } from './urls.js';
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

/** Returns the heading with which a page opens, if no words come before it. Pictures and badges may. */
export function openingHeadingOf({ children }: Root): Heading | undefined {
  const hasWords = (node: Node): boolean =>
    'children' in node ? node.children.some(hasWords) : node.type !== 'image' && textOf(node).trim() !== '';
  const first = children.find(hasWords);
  return first?.type === 'heading' ? first : undefined;
}

/** Shifts all depths so that the smallest is `topDepth`, in place. Returns the shift, which is 0 without headings. */
export function shiftHeadings(root: Root, topDepth: number, headings = headingsOf(root)): number {
  const shift = topDepth - headings.reduce((least, heading) => Math.min(least, heading.depth), 6);
  for (const heading of headings) heading.depth = Math.min(6, heading.depth + shift);
  return headings.length > 0 ? shift : 0;
}

/** Assigns unique ids, and shifts all depths so that the smallest is `topDepth`, in place. Returns the outline. */
export function normalizeHeadings(root: Root, topDepth: number): OutlineEntry[] {
  const headings = headingsOf(root);
  shiftHeadings(root, topDepth, headings);
  const slugger = new Slugger();
  return headings.map((heading) => {
    const title = headingText(heading);
    heading.id = slugger.slug(anchorFor(heading.explicitId ?? title) || 'section');
    return { depth: heading.depth, id: heading.id, title };
  });
}

/** Ids are written as `anchorFor` spells them. This respells the page's own links to those that it changes, in place. */
export function matchFragments(root: Root): void {
  const ids = new Set<string>();
  const links: Link[] = [];
  visit(root, (node) => {
    if (node.type === 'anchor') ids.add(anchorFor(node.id));
    else if (node.type === 'heading' && node.id) ids.add(node.id);
    else if (node.type === 'link' && node.url.startsWith('#')) links.push(node);
  });
  for (const link of links) {
    const id = anchorFor(percentDecode(link.url.slice(1)));
    if (ids.has(id)) link.url = `#${id}`;
  }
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
