/** MDX as Docusaurus reads it. It is also on for `.md` files, so what is not valid JSX stays Markdown. */
import type { Node } from '../../../../tree.js';
import { visit } from '../../../../walk.js';
import { componentSyntax } from '../../components/extension.js';
import type { SyntaxExtension } from '../extension.js';
import { indentedFences } from './fences.js';
import { scan } from './scanner.js';

/** A comment that tells Docusaurus which lines to highlight. */
const MAGIC_COMMENT =
  /^[ \t]*(?:\/\/|#|--|%|;+|'|\{?\/\*|<!--|\(\*) ?(?:highlight|error)-(?:next-line|start|end) ?(?:\*\/\}?|-->|\*\))?[ \t]*$/;
/** Marks an address that Docusaurus must not resolve. */
const PATHNAME = 'pathname://';

function removeMarkers(node: Node): void {
  if (node.type === 'code') {
    const lines = node.value.split('\n');
    node.value = lines.filter((line) => !MAGIC_COMMENT.test(line)).join('\n');
  } else if ('url' in node && node.url.startsWith(PATHNAME)) node.url = node.url.slice(PATHNAME.length);
}

const components = componentSyntax({ scan, label: (name) => `<${name}>`, isJsx: true });

export const mdx: SyntaxExtension = {
  addRules(parser) {
    components.addRules(parser);
    indentedFences(parser);
  },
  transform(root, source) {
    components.transform(root, source);
    if (/pathname:|-(?:next-line|start|end)/.test(source)) visit(root, removeMarkers);
  },
};
