import { type Node, type ParentNode, text } from '../../tree.js';

const DELIMITED_STYLES = new Set<Node['type']>(['emphasis', 'strong', 'delete']);

/** Removes and returns the whitespace or break at one edge of a style's children, if there is any. */
function takeEdgeWhitespace(children: Node[], edge: 0 | -1): Node | undefined {
  const node = children.at(edge);
  if (node?.type === 'break') return children.splice(edge, 1)[0];
  if (node?.type !== 'text') return undefined;
  const trimmed = edge === 0 ? node.value.trimStart() : node.value.trimEnd();
  if (trimmed === node.value) return undefined;
  children.splice(edge, 1, ...(trimmed ? [text(trimmed)] : []));
  return text(edge === 0 ? node.value.slice(0, node.value.length - trimmed.length) : node.value.slice(trimmed.length));
}

function hoistEdgeWhitespace(style: ParentNode): Node[] {
  const [leading, trailing] = [takeEdgeWhitespace(style.children, 0), takeEdgeWhitespace(style.children, -1)];
  return [leading, style.children.length > 0 ? style : undefined, trailing].filter((node) => node !== undefined);
}

function appendMerging(nodes: Node[], node: Node): void {
  const last = nodes.at(-1);
  if (node.type !== 'text' && node.type !== 'inlineCode') nodes.push(node);
  else if (last?.type === node.type) nodes[nodes.length - 1] = { ...last, value: last.value + node.value };
  else if (node.value) nodes.push(node);
}

/**
 * Returns a copy of a tree in which a node's siblings show what will be written next to it: adjacent texts are merged,
 * empty texts and styles are dropped, and no style starts or ends with whitespace, where its markers would not work.
 */
export function normalizeTree<Parent extends ParentNode>(parent: Parent): Parent {
  const children: Node[] = [];
  for (const child of parent.children) {
    if (!('children' in child)) appendMerging(children, child);
    else if (DELIMITED_STYLES.has(child.type))
      for (const node of hoistEdgeWhitespace(normalizeTree(child))) appendMerging(children, node);
    else children.push(normalizeTree(child));
  }
  return { ...parent, children };
}
