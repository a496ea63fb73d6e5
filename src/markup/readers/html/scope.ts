import type { Node } from '../../tree.js';
import type { AddressOptions } from './addresses.js';
import { type DomNode, type Element, lineOf } from './dom.js';
import type { Flow, Mark } from './flow.js';
import type { Survey } from './survey.js';

/** Where in a page an element stands. */
export interface Scope {
  page: PageReader;
  flow: Flow;
  marks: Mark[];
  /** How many elements, and how many containers of the tree, are around it. */
  depth: number;
  nesting: number;
  /** In a heading or a header cell, bold from CSS only repeats what the place says. */
  isTitle?: boolean;
}

/** What the readers of single elements call back for the content inside them. */
export interface PageReader {
  readonly survey: Survey;
  readonly addresses: AddressOptions;
  /** Whether an element is left out, with all that is in it. */
  omits(element: Element): boolean;
  /** Reads nodes as the content of a container of their own. */
  blocks(nodes: DomNode[], scope: Scope): Node[];
}

/** Reads an element into the scope's flow, and says whether it did. */
export type ElementRule = (element: Element, scope: Scope) => boolean;

/** Makes a rule of a function that gives the block that an element is, if it is one. Empty ones are dropped. */
export const blockRule =
  (recognise: (element: Element, scope: Scope) => Node | undefined): ElementRule =>
  (element, scope) => {
    const block = recognise(element, scope);
    if (!block) return false;
    if (!('children' in block) || block.children.length > 0) scope.flow.addBlock({ ...block, line: lineOf(element) });
    return true;
  };
