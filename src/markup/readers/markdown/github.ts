import type { MarkdownIt } from 'markdown-it';
import type { ListItem, ParentNode } from '../../tree.js';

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

function markTask(item: ListItem): void {
  const paragraph = item.children[0];
  if (paragraph?.type !== 'paragraph') return;
  const first = paragraph.children[0];
  const match = first?.type === 'text' ? /^\[([ xX])\] +/.exec(first.value) : null;
  if (first?.type !== 'text' || !match) return;
  item.checked = match[1] !== ' ';
  first.value = first.value.slice(match[0].length);
  if (first.value === '') paragraph.children.shift();
  if (paragraph.children[0]?.type === 'break') paragraph.children.shift();
  if (paragraph.children.length === 0) item.children.shift();
}

/** Converts `- [x]` items to tasks, in place. */
export function markTasks(parent: ParentNode): void {
  for (const node of parent.children) {
    if (node.type === 'listItem') markTask(node);
    if (node.type !== 'paragraph' && 'children' in node) markTasks(node);
  }
}
