import type { Node } from '../../tree.js';
import type { BlockBuilder, Mark } from './block-builder.js';
import type { DocumentScan } from './document-scan.js';
import { type DomNode, type Element, lineOf } from './dom.js';
import type { LinkOptions } from './links.js';

/** The context in which an element is read. */
export interface ElementContext {
  reader: ContentReader;
  builder: BlockBuilder;
  marks: Mark[];
  /** The number of enclosing DOM elements. */
  depth: number;
  /** The number of enclosing containers in the tree being built, such as list items and cells. */
  containerDepth: number;
  /** True in a heading or a header cell, where bold from CSS is redundant. */
  isHeader?: boolean;
}

/** The part of the HTML reader that element rules call back into. */
export interface ContentReader {
  readonly scan: DocumentScan;
  readonly linkOptions: LinkOptions;
  /** Whether an element is omitted, with all its content. */
  isOmitted(element: Element): boolean;
  /** Reads DOM nodes as the content of a new container, and returns its blocks. */
  readBlocks(nodes: DomNode[], context: ElementContext): Node[];
}

/** Adds an element to the context's builder. Returns `false` if the rule does not apply. */
export type ElementRule = (element: Element, context: ElementContext) => boolean;

/** Builds a rule from a function that returns an element's block, or `undefined`. Empty blocks are dropped. */
export const blockRule =
  (recognise: (element: Element, context: ElementContext) => Node | undefined): ElementRule =>
  (element, context) => {
    const block = recognise(element, context);
    if (!block) return false;
    if (!('children' in block) || block.children.length > 0)
      context.builder.addBlock({ ...block, line: lineOf(element) });
    return true;
  };
