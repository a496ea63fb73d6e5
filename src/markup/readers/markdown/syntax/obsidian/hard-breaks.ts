import { rewrite } from '../../../../walk.js';
import { withHardBreaks } from '../../../node-lists.js';
import type { SyntaxExtension } from '../extension.js';

/** Every line break in a paragraph is shown. List it after the extensions that look for the end of a line. */
export const hardBreaks: SyntaxExtension = {
  transform(root) {
    rewrite(root, (node) => {
      if (node.type === 'compositeCode') return [node];
      return node.type === 'text' && node.value.includes('\n') ? withHardBreaks(node.value) : undefined;
    });
  },
};
