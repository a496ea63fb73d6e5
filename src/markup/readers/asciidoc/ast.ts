/**
 * The part of Asciidoctor's API that the reader uses. Its objects and arrays belong to another realm, whose prototypes
 * Opal has patched, so none of them may end up in the tree.
 */

/** A string, or else a boxed string, a number, `undefined` or Ruby's `nil`. `String` turns `nil` into `''`. */
export type RubyValue = { toString(): string } | undefined;

export interface AstNode {
  getContext(): string;
  getId(): RubyValue;
  getAttribute(name: string): RubyValue;
  hasAttribute(name: string): boolean;
  isOption(name: string): boolean;
  hasRole(name: string): boolean;
  getDocument(): AstDocument;
}

export interface AstInline extends AstNode {
  getType(): RubyValue;
  getText(): RubyValue;
  getTarget(): RubyValue;
  getParent(): { $restore_passthroughs(text: string): RubyValue };
}

/** Titles, texts and contents are HTML, in which `Hooks.convertInline` has written the inline elements. */
export interface AstBlock extends AstNode {
  attributes: { '$[]'(position: number): RubyValue };
  getBlocks(): AstBlock[];
  getStyle(): RubyValue;
  getTitle(): RubyValue;
  getCaption(): RubyValue;
  getLevel(): number;
  getLineNumber(): number | undefined;
  getContent(): RubyValue;
  getSource(): RubyValue;
  $content_model(): RubyValue;
}

export interface AstListItem extends AstBlock {
  hasText(): boolean;
  getText(): RubyValue;
}

export interface AstList extends AstBlock {
  getItems(): AstListItem[];
}

export interface AstDescriptionList extends AstBlock {
  /** An entry without a description has `nil` in its place. */
  getItems(): [terms: AstListItem[], description: AstListItem | object][];
}

export interface AstCell extends AstNode {
  getStyle(): RubyValue;
  getText(): RubyValue;
  getLineNumber(): number | undefined;
  getColumnSpan(): RubyValue;
  getRowSpan(): RubyValue;
  getInnerDocument(): AstDocument;
  /** The cell's paragraphs, with its style applied. */
  $content(): RubyValue[];
}

export interface AstTable extends AstBlock {
  getHeadRows(): AstCell[][];
  getBodyRows(): AstCell[][];
  getFootRows(): AstCell[][];
}

export interface AstDocument extends AstBlock {
  hasHeader(): boolean;
  getDocumentTitle(): RubyValue;
  /** Applies the attribute entries that precede a block, given its `attributes`. */
  $playback_attributes(attributes: unknown): void;
  $sub_attributes(text: string): RubyValue;
  $sub_macros(text: string): RubyValue;
}

export const stringOf = (value: RubyValue): string => String(value ?? '');

/** Returns an attribute's value, or `''` if it is not set. */
export const attributeOf = (node: AstNode, name: string): string => stringOf(node.getAttribute(name));

/** Returns the style as written, as in `[tabs]`. `getStyle` forgets one that Asciidoctor does not know. */
export const writtenStyleOf = (block: AstBlock): string => stringOf(block.attributes['$[]'](1));
