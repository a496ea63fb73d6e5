import type { Node, ParentNode } from '../../tree.js';
import { isExternal, isSafeUrl } from '../../urls.js';
import { visit } from '../../walk.js';
import { findAttribute, type HtmlElement, replaceHtmlElements } from './elements.js';

const PLAYER_TAGS = new Set(['iframe', 'video', 'audio']);

/** A cheap test of whether `replacePlayers` may have anything to do. */
export const hasPlayerTag = (html: string): boolean => /<(?:iframe|video|audio)\b/i.test(html);

function findSource({ attributes, innerTags }: HtmlElement): string {
  const source = innerTags().find(({ name }) => name === 'source');
  const url = findAttribute(attributes, 'src') || findAttribute(source?.attributes ?? '', 'src') || '';
  return url.trim().replace(/^\/\//, 'https://');
}

function toPlayer(element: HtmlElement): Node | undefined {
  const { name, attributes, line } = element;
  const url = findSource(element);
  const title = findAttribute(attributes, 'title');
  if (/^https?:\/\//i.test(url)) return { type: 'video', url, ...(title && { title }), line };
  const isLocal = url !== '' && !isExternal(url) && isSafeUrl(url, 'link');
  return isLocal && name !== 'iframe' ? { type: 'image', url, alt: title ?? '', line } : undefined;
}

/** Returns the nodes for an `<iframe>`, `<video>` or `<audio>`, or `undefined` if it has no source that can be shown. */
function replacePlayer(element: HtmlElement): Node[] | undefined {
  const player = PLAYER_TAGS.has(element.name) ? toPlayer(element) : undefined;
  if (!player) return undefined;
  return [element.isBlock ? { type: 'paragraph', children: [player], line: element.line } : player];
}

/** Removes the `<p>` around a player, which has a paragraph of its own. */
function unwrapPlayers({ children }: ParentNode): void {
  children.forEach((node, index) => {
    const [before, after] = [children[index - 1], children[index + 1]];
    if (node.type !== 'paragraph' || node.children[0]?.type !== 'video') return;
    if (before?.type !== 'html' || after?.type !== 'html') return;
    const [start, end] = [/<p(?:\s[^<>]*)?>\s*$/i.exec(before.value), /^\s*<\/p>/i.exec(after.value)];
    if (!start || !end) return;
    before.value = before.value.slice(0, start.index);
    after.value = after.value.slice(end[0].length);
  });
}

/** Replaces the players in raw HTML, in place. A remote one becomes a `video`, and a local file an `image`. */
export function replacePlayers(root: ParentNode): void {
  replaceHtmlElements(root, { element: replacePlayer });
  visit(root, (node) => 'children' in node && unwrapPlayers(node));
}
