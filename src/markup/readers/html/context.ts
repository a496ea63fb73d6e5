import type { Node } from '../../tree.js';
import type { BlockBuilder, Mark } from './block-builder.js';
import type { DocumentScan } from './document-scan.js';
import { type DomNode, type Element, lineOf } from './dom.js';
import type { LinkOptions } from './links.js';

/** Where in a page an element stands. */
export interface ElementContext {
  reader: ContentReader;
  builder: BlockBuilder;
  marks: Mark[];
  /** How many elements, and how many containers of the tree, are around it. */
  depth: number;
  containerDepth: number;
  /** In a heading or a header cell, bold from CSS only repeats what the place says. */
  isHeader?: boolean;
}

/** What the readers of single elements call back for the content inside them. */
export interface ContentReader {
  readonly scan: DocumentScan;
  readonly linkOptions: LinkOptions;
  /** Whether an element is left out, with all that is in it. */
  isOmitted(element: Element): boolean;
  /** Reads nodes as the content of a container of their own. */
  readBlocks(nodes: DomNode[], context: ElementContext): Node[];
}

/** Reads an element into the scope's flow, and says whether it did. */
export type ElementRule = (element: Element, context: ElementContext) => boolean;

/** Makes a rule of a function that gives the block that an element is, if it is one. Empty ones are dropped. */
export const blockRule =
  (recognise: (element: Element, context: ElementContext) => Node | undefined): ElementRule =>
  (element, context) => {
    const block = recognise(element, context);
    if (!block) return false;
    if (!('children' in block) || block.children.length > 0)
      context.builder.addBlock({ ...block, line: lineOf(element) });
    return true;
  };
