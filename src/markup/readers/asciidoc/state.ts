import type { Footnote, Link, Node } from '../../tree.js';
import type { AstBlock } from './ast.js';
import type { Includes } from './includes.js';

/** Builds the nodes for an inline element, given those of its content. */
export type InlineBuilder = (children: Node[], line: number | undefined) => Node[];

export interface Target {
  /** The text for a reference that has none of its own. */
  title: string;
  /** False for an id that Asciidoctor made from a section's title. */
  isExplicit: boolean;
  isPage?: boolean;
}

/** What is collected while one document is read. */
export interface State {
  includes: Includes;
  /** The inline elements, by the number in the tags that stand for them. */
  inlines: InlineBuilder[];
  /** The names of the attributes that are used but not defined. */
  missingAttributes: Set<string>;
  /** The paths, less their extension, that the source spells with `.asciidoc`. */
  longExtensionPaths: Set<string>;
  /** The ids that the document defines. */
  targets: Map<string, Target>;
  /** The links by id, which can only be resolved once all targets are known. */
  references: { link: Link; id: string }[];
  /** The footnotes in order of citation, by Asciidoctor's number. */
  footnotes: Map<string, Footnote>;
}

/** The context in which a block is read. */
export interface BlockContext {
  state: State;
  line: number | undefined;
  /** Reads the blocks in a container. */
  readChildren(parent: AstBlock): Node[];
}

export type BlockRule<Block = AstBlock> = (block: Block, context: BlockContext) => Node[];

/** The document is too costly to read. The message completes “This page …”. */
export class LimitExceeded extends Error {}
