import { type Node, type Root, text } from './tree.js';
import { rewrite } from './walk.js';

const WIKI_WORD = /(?<![\p{L}\p{N}])(~?(?:\p{Lu}\p{Ll}+){2,})(?![\p{L}\p{N}])/u;

export const isWikiWord = (word: string): boolean => WIKI_WORD.exec(word)?.[0] === word;

/** Turns CamelCase words into links. A leading `~` keeps a word plain. */
export function linkWikiWords(root: Root): void {
  rewrite(root, (node) => {
    if (node.type === 'link' || node.type === 'wikiLink') return [node];
    if (node.type !== 'text') return undefined;
    return node.value.split(WIKI_WORD).flatMap((part, index): Node[] => {
      if (index % 2 === 0) return part ? [text(part)] : [];
      return [part.startsWith('~') ? text(part.slice(1)) : { type: 'wikiLink', target: part, children: [] }];
    });
  });
}
