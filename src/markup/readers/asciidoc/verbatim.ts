/** Blocks whose content is not AsciiDoc: code, formulas and raw HTML. */
import type { Node } from '../../tree.js';
import { visit } from '../../walk.js';
import { readHtml } from '../html/index.js';
import { attributeOf, type RubyValue, stringOf, writtenStyleOf } from './ast.js';
import { stripElements, verbatimText } from './inline-text.js';
import { isTex } from './inlines.js';
import type { BlockRule, State } from './state.js';

/** Tags that the sanitiser would show as text, and that the HTML reader omits or turns into links. */
const UNSAFE_TAG = /<(?:script|style|link|meta|iframe|video|audio|embed|object|svg|form|picture|section|button)\b/i;

/** Builds a block of code from converted text. It is a `compositeCode` if it has includes. */
export function buildCode(html: RubyValue, lang: string, line: number | undefined, state: State): Node {
  const value = verbatimText(html);
  const children = state.includes.split(value, line);
  const common = { line, ...(lang && { lang }) };
  return children.some(({ type }) => type === 'include')
    ? { type: 'compositeCode', ...common, children }
    : { type: 'code', ...common, value };
}

/** A listing or literal block. The style of a diagram, such as `[mermaid]`, is its language. */
export const code: BlockRule = (block, { state, line }) => {
  const style = /^(?!(?:source|listing|literal)\b)[\w+-]+/.exec(writtenStyleOf(block))?.[0];
  return [buildCode(block.getContent(), attributeOf(block, 'language') || style || '', line, state)];
};

export const formula: BlockRule = (block, { state, line }) => {
  const [notation, content] = [stringOf(block.getStyle()), block.getContent()];
  const node = buildCode(content, notation, line, state);
  if (node.type !== 'code' || !isTex(notation, node.value)) return [node];
  return [{ type: 'math', line, value: node.value.trim().replace(/^\\\[(.*)\\\]$/s, '$1') }];
};

/** Raw HTML stays raw if it can, since one block may open an element that a later one closes. */
export const passthrough: BlockRule = (block, { state, line }) =>
  state.includes.split(stripElements(block.getContent()), line).flatMap((part): Node[] => {
    if (part.type !== 'text') return [{ type: 'paragraph', line, children: [part] }];
    if (!UNSAFE_TAG.test(part.value)) return [{ type: 'html', block: true, line, value: part.value }];
    const root = readHtml(part.value, { keepsAddresses: true });
    visit(root, (node) => {
      if (node.line !== undefined) node.line += line ?? 0;
    });
    return root.children;
  });
