import { type Root, text } from './tree.js';
import { rewrite } from './walk.js';

export const DEFAULT_INTERWIKI: Record<string, string> = {
  Wikipedia: 'https://en.wikipedia.org/wiki/',
  wp: 'https://en.wikipedia.org/wiki/',
  Wiktionary: 'https://en.wiktionary.org/wiki/',
  doku: 'https://www.dokuwiki.org/',
  MeatBall: 'http://meatballwiki.org/wiki/',
  RFC: 'https://www.rfc-editor.org/rfc/rfc%s',
};

/** Returns the URL for `Prefix:Name`, or `undefined` if the map lacks the prefix. Prefixes are case-insensitive. */
export function interwikiUrl(target: string, map: Record<string, string>): string | undefined {
  const [, prefix, name = ''] = /^([\w-]+):(.*)$/s.exec(target) ?? [];
  const template = prefix && Object.entries(map).find(([key]) => key.toLowerCase() === prefix.toLowerCase())?.[1];
  return template ? (template.includes('%s') ? template : `${template}%s`).replace('%s', () => name.trim()) : undefined;
}

/** Turns wiki links with a known prefix into links to the other site. */
export function linkInterwiki(root: Root, map: Record<string, string>): void {
  rewrite(root, (node) => {
    const url = node.type === 'wikiLink' && !node.embed ? interwikiUrl(node.target, map) : undefined;
    if (!url || node.type !== 'wikiLink') return undefined;
    return [
      { type: 'link', url, line: node.line, children: node.children.length > 0 ? node.children : [text(node.target)] },
    ];
  });
}
