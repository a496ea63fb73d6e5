/** Reads a preprocessor's directives in code and raw HTML, where inline rules do not run. */
import { type Node, type NodeOf, type Root, text } from '../../../tree.js';
import { asBlocks, rewrite } from '../../../walk.js';
import { writeHtml } from '../../../writers/html.js';
import { wrapInTag } from '../../constructs.js';
import { countLineBreaks } from '../../line-numbers.js';
import { joinTexts } from '../../node-lists.js';
import { tokenizeHtml } from '../../raw-html/elements.js';
import { includeInCode } from './included-files.js';

/** Returns the node for a directive, or `undefined` to keep it as written. */
type DirectiveReader = (match: RegExpExecArray) => Node | undefined;

/** Splits text at its directives. Neighbouring texts are joined. */
function split(source: string, pattern: RegExp, read: DirectiveReader, firstLine: number | undefined): Node[] {
  const nodes: Node[] = [];
  let [consumed, lineBreaks] = [0, 0];
  for (const match of source.matchAll(pattern)) {
    const before = source.slice(consumed, match.index);
    lineBreaks += countLineBreaks(before);
    const node = read(match) ?? text(match[0]);
    const isLocated = node.type !== 'text' && firstLine !== undefined;
    nodes.push(text(before), isLocated ? { ...node, line: firstLine + lineBreaks } : node);
    lineBreaks += countLineBreaks(match[0]);
    consumed = match.index + match[0].length;
  }
  return joinTexts([...nodes, text(source.slice(consumed))]);
}

function buildInlineCode(parts: Node[]): Node[] {
  const isPlain = parts.every((part) => part.type === 'text');
  return isPlain ? [{ type: 'inlineCode', value: parts[0]?.value ?? '' }] : wrapInTag('code', parts);
}

/** In a block of HTML, a node would break its line. So an unknown directive leaves its words, and its mark comes last. */
function splitHtml(node: NodeOf<'html'>, pattern: RegExp, read: DirectiveReader): Node[] {
  const [nodes, marks]: [Node[], Node[]] = [[], []];
  const addHtml = (value: string): void => {
    const last = nodes.at(-1);
    if (last?.type === 'html') last.value += value;
    else nodes.push({ ...node, value });
  };
  for (const { value, isText } of tokenizeHtml(node.value)) {
    for (const part of isText ? split(value, pattern, read, node.line) : [text(value)]) {
      if (part.type === 'text') addHtml(part.value);
      else if (part.type !== 'unknown' || !node.block) nodes.push(part);
      else {
        addHtml(writeHtml({ type: 'root', children: part.children }));
        marks.push({ ...part, block: true, children: [] });
      }
    }
  }
  return node.block ? [...asBlocks(nodes), ...marks] : nodes;
}

/** Replaces the matches of the global `pattern`, in place. In code, only `include` and `text` nodes replace them. */
export function readEmbeddedDirectives(root: Root, source: string, pattern: RegExp, read: DirectiveReader): void {
  const readInCode: DirectiveReader = (match) => {
    const found = read(match);
    return found?.type === 'include' || found?.type === 'text' ? found : undefined;
  };
  includeInCode(root, source, (code) => split(code, pattern, readInCode, 0));
  rewrite(root, (node) => {
    if ((node.type !== 'html' && node.type !== 'inlineCode') || node.value.search(pattern) < 0) return undefined;
    if (node.type === 'html') return splitHtml(node, pattern, read);
    return buildInlineCode(split(node.value, pattern, readInCode, undefined));
  });
}
