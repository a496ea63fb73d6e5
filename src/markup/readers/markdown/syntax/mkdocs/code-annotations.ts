import type { Node } from '../../../../tree.js';
import { visit } from '../../../../walk.js';
import type { SyntaxExtension } from '../extension.js';

/** The mark after a number in a comment, which only tells Material to hide the comment's other characters. */
const STRIP_MARK = /(?<=[#/*;%-] ?\(\d{1,3}\))!/g;

function removeMarks(node: Node, next: Node | undefined): void {
  if (next?.type !== 'list' || !next.ordered) return;
  for (const part of node.type === 'compositeCode' ? node.children : [node])
    if (part.type === 'code' || part.type === 'text') part.value = part.value.replace(STRIP_MARK, '');
}

/** Material's annotations. `# (1)!` in code becomes `# (1)`, which the numbered list after the code explains. */
export const codeAnnotations: SyntaxExtension = {
  transform(root, source) {
    if (!source.includes(')!')) return;
    visit(root, (parent) => {
      if ('children' in parent)
        for (const [at, node] of parent.children.entries()) removeMarks(node, parent.children[at + 1]);
    });
  },
};
