/** The titles of blocks and sections. */
import type { Node, SpanType } from '../../tree.js';
import { type AstBlock, stringOf } from './ast.js';
import { plainText, readInlines } from './inline-text.js';
import type { BlockContext, BlockRule } from './state.js';

/** Returns a block's title after its caption, such as `Table 1.`, or no nodes if it has none. */
export function readTitle(block: AstBlock, { state, line }: BlockContext): Node[] {
  const title = stringOf(block.getTitle());
  // An admonition's caption is the name of its kind.
  const caption = block.getContext() === 'admonition' ? '' : stringOf(block.getCaption());
  return title ? readInlines(caption + title, line, state) : [];
}

/** Returns a block's title as a paragraph in this style, or no nodes if it has none. */
export function readTitleParagraph(block: AstBlock, type: SpanType, context: BlockContext): Node[] {
  const children = readTitle(block, context);
  return children.length > 0 ? [{ type: 'paragraph', line: context.line, children: [{ type, children }] }] : [];
}

/** Wraps the rule for a block whose node has no place for a title, to show the title above it. */
export const withTitle =
  <Block extends AstBlock>(rule: BlockRule<Block>): BlockRule =>
  (block, context) => [...readTitleParagraph(block, 'strong', context), ...rule(block as Block, context)];

/** Returns the text for a reference to a block, or `''` if it has none. */
export const referenceText = (block: AstBlock): string =>
  plainText(block.getAttribute('reftext')) || plainText(block.getTitle());

/** A section's heading, or a discrete one. Level 1 has depth 2, since level 0 is that of the document's title. */
export const heading: BlockRule = (block, context) => {
  const { targets } = context.state;
  const id = stringOf(block.getId());
  if (id && !targets.has(id)) targets.set(id, { title: referenceText(block), isExplicit: block.hasAttribute('id') });
  const depth = Math.min(6, Math.max(1, block.getLevel() + 1));
  return [
    { type: 'heading', line: context.line, depth, ...(id && { explicitId: id }), children: readTitle(block, context) },
  ];
};
