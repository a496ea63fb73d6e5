import type { Node, ParentNode } from '../../../../tree.js';
import { text } from '../../../../tree.js';
import { visit } from '../../../../walk.js';
import { type Match, matchAt } from '../../../calls.js';
import { nodeRule } from '../../rules/node-rule.js';
import type { SyntaxExtension } from '../extension.js';

const BLOCK_ID = /(?<=^|\s|\]\])\^[a-z\d-]+$/iy;

function matchBlockId(source: string, offset: number): Match<Node> | undefined {
  const id = source[offset] === '^' ? matchAt(BLOCK_ID, source, offset)?.[0] : undefined;
  return id ? { node: { type: 'anchor', id }, end: source.length } : undefined;
}

const isBlockId = (node: Node | undefined): node is Node & { type: 'anchor' } =>
  node?.type === 'anchor' && node.id.startsWith('^');
const childrenOf = (node: Node | undefined): Node[] => (node && 'children' in node ? node.children : []);
const lastChildOf = (node: Node | undefined): Node | undefined => childrenOf(node).at(-1);

/** Markdown reads an id on the line after a table as one more row. Removes that row and returns the id. */
function takeIdRow(table: ParentNode): Node | undefined {
  const [only, second] = childrenOf(lastChildOf(table)).flatMap(childrenOf);
  if (second || !isBlockId(only) || table.children.length < 2) return undefined;
  table.children.pop();
  return only;
}

function placeIds(parent: ParentNode): void {
  const blocks: Node[] = [];
  for (const block of parent.children) {
    const rowId = block.type === 'table' ? takeIdRow(block) : undefined;
    if (rowId) blocks.push({ type: 'paragraph', children: [rowId], line: block.line });
    const previous = blocks.at(-1);
    const id = block.type === 'paragraph' ? block.children[0] : undefined;
    if (!isBlockId(id) || !previous || previous.type === 'title') blocks.push(block);
    else if (previous.type === 'paragraph' || previous.type === 'heading') previous.children.push(id);
    else blocks.splice(-1, 0, { ...block, line: previous.line });
  }
  parent.children = blocks;
}

/** Removes the space before an id. A table cell cannot have one, so there it is text. */
function tidyId({ type, children }: ParentNode): void {
  const [before, id] = [children.at(-2), children.at(-1)];
  if (!isBlockId(id)) return;
  if (type === 'tableCell') children.splice(-1, 1, text(id.id));
  else if (before?.type === 'text') before.value = before.value.trimEnd();
  else if (before?.type === 'break') children.splice(-2, 1);
}

/** Obsidian's `^id` at the end of a block. An id on its own line moves before its block, so links lead to the top. */
export const blockIds: SyntaxExtension = {
  addRules: (parser) => parser.inline.ruler.before('link', 'block_id', nodeRule(matchBlockId)),
  transform(root, source) {
    if (!source.includes('^')) return;
    visit(root, (node) => {
      if (!('children' in node)) return;
      tidyId(node);
      placeIds(node);
    });
  },
};
