import { rewrite } from '../../../../walk.js';
import type { SyntaxExtension } from '../extension.js';

const IN_SPAN = /^#!([a-z][\w+#.-]*) +(?=\S)/i;
const IN_BLOCK = /^(?:#!|:::)([a-z][\w+#-]*)(?: +hl_lines=.*)?\n/i;

/** A language at the start of code, as in `` `#!python x = 1` `` and on the first line of an indented block. */
export const codeShebangs: SyntaxExtension = {
  transform(root, source) {
    if (!/`#!|(?: {4}|\t)(?:#!|:::)\w/.test(source)) return;
    const sourceLines = source.split('\n');
    rewrite(root, (node) => {
      if (node.type === 'inlineCode') {
        const [prefix, lang] = IN_SPAN.exec(node.value) ?? [''];
        return [{ type: lang === 'math' ? 'inlineMath' : 'inlineCode', value: node.value.slice(prefix.length) }];
      }
      const [prefix, lang] = (node.type === 'code' && IN_BLOCK.exec(node.value)) || [];
      const isIndented = prefix !== undefined && sourceLines[(node.line ?? 0) - 1]?.includes(prefix.trim());
      return prefix && isIndented && node.type === 'code'
        ? [{ ...node, lang, value: node.value.slice(prefix.length) }]
        : undefined;
    });
  },
};
