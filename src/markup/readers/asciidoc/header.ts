/** The document's header. Read it before the body, whose attribute entries change the same attributes. */
import type { Node } from '../../tree.js';
import { asBlocks, textOf } from '../../walk.js';
import { buildToc } from '../constructs.js';
import { type AstDocument, attributeOf, stringOf } from './ast.js';
import { plainText, readInlines } from './inline-text.js';
import type { State } from './state.js';

export interface Header {
  meta: Record<string, unknown>;
  /** What the header asks to show above the body. */
  blocks: Node[];
}

const isPicture = (node: Node): boolean =>
  node.type === 'image' || (node.type === 'link' && node.children.some(isPicture));

function readByline(document: AstDocument, state: State): Node[] {
  if (!document.hasHeader() || !document.hasAttribute('authors')) return [];
  const names = ['authors', 'email', 'revnumber', 'revdate', 'revremark'];
  const parts = names.map((name) => attributeOf(document, name)).filter(Boolean);
  const children = readInlines(document.$sub_macros(parts.join(' · ')), 1, state);
  return [{ type: 'paragraph', line: 1, children: [{ type: 'emphasis', children }] }];
}

export function readHeader(document: AstDocument, state: State): Header {
  const words = document.hasHeader() ? readInlines(document.getDocumentTitle(), 1, state) : [];
  // A README's title line often ends in badges.
  const badges = words.filter(isPicture);
  const title = textOf({ type: 'title', children: words.filter((node) => !isPicture(node)) }).trim();
  const id = stringOf(document.getId());
  if (id) state.targets.set(id, { title, isExplicit: true, isPage: true });
  const tags = plainText(
    document.getAttribute('page-tags') ?? document.getAttribute('tags') ?? document.getAttribute('keywords'),
  )
    .split(',')
    .map((tag) => tag.trim())
    .filter(Boolean);
  const hasToc = document.hasAttribute('toc') && attributeOf(document, 'toc-placement') !== 'macro';
  return {
    meta: { ...(title && { title }), ...(tags.length > 0 && { tags }) },
    blocks: [...asBlocks(badges), ...readByline(document, state), ...(hasToc ? [buildToc(1)] : [])],
  };
}
