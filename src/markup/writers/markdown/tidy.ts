import { type Node, type ParentNode, text } from '../../tree.js';

const MARKED = new Set<Node['type']>(['emphasis', 'strong', 'delete']);

/** Takes the blanks or the break at one edge of a style out of its children. */
function takeEdge(children: Node[], edge: 0 | -1): Node | undefined {
  const node = children.at(edge);
  if (node?.type === 'break') return children.splice(edge, 1)[0];
  if (node?.type !== 'text') return undefined;
  const core = edge === 0 ? node.value.trimStart() : node.value.trimEnd();
  if (core === node.value) return undefined;
  children.splice(edge, 1, ...(core ? [text(core)] : []));
  return text(edge === 0 ? node.value.slice(0, node.value.length - core.length) : node.value.slice(core.length));
}

function withEdgesOutside(style: ParentNode): Node[] {
  const [leading, trailing] = [takeEdge(style.children, 0), takeEdge(style.children, -1)];
  return [leading, style.children.length > 0 ? style : undefined, trailing].filter((node) => node !== undefined);
}

function append(nodes: Node[], node: Node): void {
  const last = nodes.at(-1);
  if (node.type !== 'text' && node.type !== 'inlineCode') nodes.push(node);
  else if (last?.type === node.type) nodes[nodes.length - 1] = { ...last, value: last.value + node.value };
  else if (node.value) nodes.push(node);
}

/**
 * A copy of a tree in which a node's neighbour shows what will stand beside it: texts are joined, nothing is empty,
 * and no style starts or ends with a blank, where its marks would not work.
 */
export function tidied<Tidied extends ParentNode>(parent: Tidied): Tidied {
  const children: Node[] = [];
  for (const child of parent.children) {
    if (!('children' in child)) append(children, child);
    else if (MARKED.has(child.type)) for (const node of withEdgesOutside(tidied(child))) append(children, node);
    else children.push(tidied(child));
  }
  return { ...parent, children };
}
