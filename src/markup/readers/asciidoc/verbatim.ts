/** Blocks whose content is not AsciiDoc: code, formulas and raw HTML. */
import type { Node } from '../../tree.js';
import { buildCode } from '../constructs.js';
import { attributeOf, type RubyValue, stringOf, writtenStyleOf } from './ast.js';
import { stripElements, verbatimText } from './inline-text.js';
import { isTex } from './inlines.js';
import type { BlockRule, State } from './state.js';

/** Builds a block of code from converted text. */
export const readCode = (html: RubyValue, lang: string, line: number | undefined, state: State): Node => ({
  ...buildCode(state.includes.split(verbatimText(html), line), lang),
  line,
});

/** A listing or literal block. The style of a diagram, such as `[mermaid]`, is its language. */
export const code: BlockRule = (block, { state, line }) => {
  const style = /^(?!(?:source|listing|literal)\b)[\w+-]+/.exec(writtenStyleOf(block))?.[0];
  return [readCode(block.getContent(), attributeOf(block, 'language') || style || '', line, state)];
};

export const formula: BlockRule = (block, { state, line }) => {
  const [notation, content] = [stringOf(block.getStyle()), block.getContent()];
  const node = readCode(content, notation, line, state);
  if (node.type !== 'code' || !isTex(notation, node.value)) return [node];
  return [{ type: 'math', line, value: node.value.trim().replace(/^\\\[(.*)\\\]$/s, '$1') }];
};

export const passthrough: BlockRule = (block, { state, line }) =>
  state.includes
    .split(stripElements(block.getContent()), line)
    .map(
      (part): Node =>
        part.type === 'text'
          ? { type: 'html', block: true, line, value: part.value }
          : { type: 'paragraph', line, children: [part] },
    );
