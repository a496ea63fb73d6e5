import type { ParentNode } from '../../../../tree.js';
import type { SyntaxExtension } from '../extension.js';

const HASHTAG = /(?<![^\s>*_~=|])#((?:[\p{L}\p{M}\p{N}_/-]|\p{Extended_Pictographic}){1,100})/gu;

const findTags = (words: string): string[] =>
  Array.from(words.matchAll(HASHTAG), ([, tag = '']) => tag).filter((tag) => /[^\d/_-]/.test(tag));

function* tagsUnder(parent: ParentNode): Generator<string> {
  for (const node of parent.children) {
    if (node.type === 'text') yield* findTags(node.value);
    else if ('children' in node && node.type !== 'link' && node.type !== 'wikiLink') yield* tagsUnder(node);
  }
}

/** Obsidian's `#tag` and `#nested/tag`, which stay in the text and are added to the page's tags. */
export const hashtags: SyntaxExtension = {
  transform(root, source) {
    // Only the source tells `#tag` from `\#tag`, and only the tree tells text from code.
    const unescaped = new Set(findTags(source).map((tag) => tag.replace(/_{1,3}$/, '')));
    if (unescaped.size === 0) return;
    const tags = [...new Set(tagsUnder(root))].filter((tag) => unescaped.has(tag.replace(/_{1,3}$/, '')));
    if (tags.length > 0) root.meta = { ...root.meta, tags };
  },
};
