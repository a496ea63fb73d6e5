import { visit } from '../../../../walk.js';
import type { SyntaxExtension } from '../extension.js';

const CANCELLED = new Set(['-', '~']);

/** Reads the task markers that `marker` matches. Its group 1 is the state. */
function readTaskStates(marker: RegExp): SyntaxExtension {
  return {
    transform(root, source) {
      if (!/\[.\]/u.test(source)) return;
      visit(root, (item) => {
        if (item.type !== 'listItem' || item.checked !== undefined) return;
        const [paragraph] = item.children;
        if (paragraph?.type !== 'paragraph') return;
        const [first, second] = paragraph.children;
        const [written, state = ''] = (first?.type === 'text' && marker.exec(first.value)) || [];
        if (first?.type !== 'text' || !written || (second && written.endsWith(']'))) return;
        first.value = first.value.slice(written.length);
        item.checked = state !== ' ' && !CANCELLED.has(state);
        if (!CANCELLED.has(state)) return;
        const anchors = paragraph.children.filter((node) => node.type === 'anchor');
        const words = paragraph.children.filter((node) => node.type !== 'anchor');
        paragraph.children = [{ type: 'delete', children: words }, ...anchors];
      });
    },
  };
}

/** Obsidian's `- [/]`, `- [?]` and so on, which are checked, and `- [-]`, which is struck out. `[1]` stays text. */
export const taskStates = readTaskStates(/^\[([^\d\]])\](?:\s+|$)/u);

/** GitLab's `- [~]`, which is struck out. */
export const inapplicableTasks = readTaskStates(/^\[(~)\](?:\s+|$)/);
