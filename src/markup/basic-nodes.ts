/** Replacements for the nodes that most markups and document formats cannot express. */
import { type Node, type NodeOf, type ParentNode, text } from './tree.js';
import { isExternal } from './urls.js';
import { asBlocks } from './walk.js';

export type RichType = 'title' | 'tabs' | 'tab' | 'include' | 'compositeCode' | 'video' | 'unknown';

const REPLACEMENTS: { [Type in RichType]: (node: NodeOf<Type>) => Node[] } = {
  title: ({ children }) => [{ type: 'paragraph', children: [{ type: 'strong', children }] }],
  tabs: ({ children }) => children,
  tab: ({ children }) => asBlocks(children),
  include: ({ url }) => [{ type: 'link', url, children: [text(url)] }],
  compositeCode: ({ lang, children }) => {
    const parts = children.map((part) =>
      part.type === 'include' ? part.source : part.type === 'text' ? part.value : '',
    );
    return [{ type: 'code', value: parts.join(''), ...(lang && { lang }) }];
  },
  video: ({ url, title }) => [
    isExternal(url) ? { type: 'link', url, children: [text(title || url)] } : text(title || url),
  ],
  unknown: ({ block, children }) => (block ? asBlocks(children) : children),
};

/** Returns simpler nodes with the same words. Their descendants may still need replacing. */
export const toBasicNodes = (node: NodeOf<RichType>): Node[] =>
  (REPLACEMENTS[node.type] as (one: Node) => Node[])(node);

const isRich = (node: Node): node is NodeOf<RichType> => Object.hasOwn(REPLACEMENTS, node.type);

/** Replaces all such nodes under `parent`, in place. */
export function replaceRichNodes(parent: ParentNode): void {
  parent.children = parent.children.flatMap((node) => {
    if ('children' in node && node.type !== 'compositeCode') replaceRichNodes(node);
    return isRich(node) ? toBasicNodes(node) : [node];
  });
}
