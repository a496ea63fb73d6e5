/** Reads a preprocessor's directives in code and raw HTML, where inline rules do not run. */
import { type Node, type NodeOf, type Root, text } from '../../../tree.js';
import { asBlocks, rewrite } from '../../../walk.js';
import { tokenizeHtml } from '../../raw-html/elements.js';
import { countLineBreaks } from './source-edits.js';

/** Returns the node for a directive, or `undefined` to keep it as written. */
type DirectiveReader = (match: RegExpExecArray) => Node | undefined;

/** Splits text at its directives. Neighbouring texts are joined. */
function split(source: string, pattern: RegExp, read: DirectiveReader, firstLine: number | undefined): Node[] {
  const nodes: Node[] = [];
  let [consumed, line] = [0, firstLine];
  const add = (node: Node): void => {
    const last = nodes.at(-1);
    if (node.type !== 'text') nodes.push({ ...node, line });
    else if (last?.type === 'text') last.value += node.value;
    else if (node.value) nodes.push(node);
  };
  for (const match of source.matchAll(pattern)) {
    const before = source.slice(consumed, match.index);
    add(text(before));
    if (line) line += countLineBreaks(before);
    add(read(match) ?? text(match[0]));
    consumed = match.index + match[0].length;
  }
  add(text(source.slice(consumed)));
  return nodes;
}

function splitCode(node: NodeOf<'code' | 'inlineCode'>, pattern: RegExp, read: DirectiveReader): Node[] {
  const readInCode: DirectiveReader = (match) => {
    const found = read(match);
    return found?.type === 'include' || found?.type === 'text' ? found : undefined;
  };
  const children = split(node.value, pattern, readInCode, node.line && node.line + 1);
  if (children.every((child) => child.type === 'text')) return [{ ...node, value: children[0]?.value ?? '' }];
  if (node.type === 'inlineCode')
    return [{ type: 'html', value: '<code>' }, ...children, { type: 'html', value: '</code>' }];
  return [{ type: 'compositeCode', ...(node.lang && { lang: node.lang }), children, line: node.line }];
}

function splitHtml(node: NodeOf<'html'>, pattern: RegExp, read: DirectiveReader): Node[] {
  const nodes: Node[] = [];
  for (const { value, isText } of tokenizeHtml(node.value)) {
    for (const part of isText ? split(value, pattern, read, node.line) : [text(value)]) {
      const last = nodes.at(-1);
      if (part.type !== 'text') nodes.push(part);
      else if (last?.type === 'html') last.value += part.value;
      else nodes.push({ ...node, value: part.value });
    }
  }
  return node.block ? asBlocks(nodes) : nodes;
}

/** Replaces the matches of the global `pattern`, in place. In code, only `include` and `text` nodes replace them. */
export function readEmbeddedDirectives(root: Root, pattern: RegExp, read: DirectiveReader): void {
  rewrite(root, (node) => {
    if (!('value' in node) || node.value.search(pattern) < 0) return undefined;
    if (node.type === 'html') return splitHtml(node, pattern, read);
    return node.type === 'code' || node.type === 'inlineCode' ? splitCode(node, pattern, read) : undefined;
  });
}
