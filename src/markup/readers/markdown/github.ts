import type { MarkdownIt } from 'markdown-it';
import type { AlertKind, Node, ParentNode, Root } from '../../tree.js';
import { rewrite } from '../../walk.js';

const HOST_AND_PATH = /^[\w-]+(?:\.[\w-]+)+(?:[/?#](?:[^\s<]*[^\s<?!.,:;*_~)'"])?)?/;

/** Links bare URLs, mail addresses and `www.` names, but not `README.md`, which only looks like a domain. */
export function webAutolinks(parser: MarkdownIt): void {
  parser.set({ linkify: true });
  parser.linkify.set({ fuzzyLink: false }).add('www.', {
    validate: (source, offset) => HOST_AND_PATH.exec(source.slice(offset, offset + 2000))?.[0].length ?? 0,
    normalize: (match) => {
      match.url = `http://${match.url}`;
    },
  });
}

/**
 * Removes a marker from the start of a block's first paragraph. Returns capture group 1, or `undefined` if no match.
 */
function takeMarker(block: ParentNode, pattern: RegExp): string | undefined {
  const paragraph = block.children[0];
  if (paragraph?.type !== 'paragraph') return undefined;
  const first = paragraph.children[0];
  const match = first?.type === 'text' ? pattern.exec(first.value) : null;
  if (first?.type !== 'text' || !match) return undefined;
  first.value = first.value.slice(match[0].length);
  if (first.value === '') paragraph.children.shift();
  if (paragraph.children[0]?.type === 'break') paragraph.children.shift();
  if (paragraph.children.length === 0) block.children.shift();
  return match[1];
}

/** Converts `> [!NOTE]` quotes to alerts and `- [x]` items to tasks, in place. */
export function markAlertsAndTasks(root: Root | ParentNode): void {
  rewrite(root, (node): Node[] | undefined => {
    if (node.type === 'paragraph') return [node];
    if (node.type === 'listItem') {
      const marker = takeMarker(node, /^\[([ xX])\] +/);
      if (marker) node.checked = marker !== ' ';
    }
    const kind = node.type === 'blockquote' && takeMarker(node, /^\[!(note|tip|important|warning|caution)\]\s*/i);
    if (!kind) return undefined;
    markAlertsAndTasks(node);
    return [{ ...node, type: 'alert', kind: kind.toLowerCase() as AlertKind }];
  });
}
