import { type Node, text } from '../../../../tree.js';
import { rewrite } from '../../../../walk.js';
import type { SyntaxExtension } from '../extension.js';

const splitLines = (value: string): Node[] =>
  value
    .split('\n')
    .flatMap((line): Node[] => (line ? [{ type: 'break' }, text(line)] : [{ type: 'break' }]))
    .slice(1);

/** Every line break in a paragraph is shown. List it after the extensions that look for the end of a line. */
export const hardBreaks: SyntaxExtension = {
  transform(root) {
    rewrite(root, (node) => {
      if (node.type === 'compositeCode') return [node];
      return node.type === 'text' && node.value.includes('\n') ? splitLines(node.value) : undefined;
    });
  },
};
