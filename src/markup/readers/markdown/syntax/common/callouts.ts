import { addBlockRule, type BlockRule, indentOf } from '../../rules/block-rule.js';
import { type AlertHead, buildEmptyAlert, pushTitle } from '../../rules/block-tokens.js';
import type { SyntaxExtension } from '../extension.js';

/** Obsidian allows styling hints after a bar. A bracket or colon after the marker makes it a link or a definition. */
const MARKER = /^\[!([\p{L}\p{N}_-]+(?: [\p{L}\p{N}_-]+){0,3})(?: ?\|[^\]]*)?\](?![([:])([+-]?)(.*)$/u;
const FOLDS: Record<string, AlertHead['fold']> = { '+': 'open', '-': 'closed' };

/** Matches the first line in a quote, and turns the quote into an alert. */
const CALLOUT: BlockRule = {
  name: 'callout',
  markers: '[',
  interrupts: false,
  match({ state, first, end, text }) {
    const quote = state.tokens.at(-1);
    const [, name, sign = '', rest = ''] = (quote?.type === 'blockquote_open' && MARKER.exec(text)) || [];
    if (!quote || !name) return undefined;
    return () => {
      const title = rest.trim().replace(/^\\$/, '') || undefined;
      Object.assign(quote, { type: 'node_open', meta: { node: buildEmptyAlert({ name, title, fold: FOLDS[sign] }) } });
      if (title) pushTitle(state, first, title);
      // A next line without `>` has no paragraph to continue, so it starts one. The quote restores its indentation.
      if (first + 1 < end && indentOf(state, first + 1) < 0) state.sCount[first + 1] = 0;
      return first + 1;
    };
  },
};

/** GitHub's `> [!NOTE]`, and Obsidian's `> [!kind]- Title`. */
export const callouts: SyntaxExtension = { addRules: (parser) => addBlockRule(parser, CALLOUT) };
