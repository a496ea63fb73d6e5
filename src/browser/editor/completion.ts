import {
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import type { Extension } from '@codemirror/state';
import type { EditorView } from '@codemirror/view';
import { fetchTitles } from '../titles.js';

function insertLink(view: EditorView, { label }: Completion, from: number, to: number): void {
  const end = view.state.sliceDoc(to, to + 2) === ']]' ? to + 2 : to;
  view.dispatch({ changes: { from, to: end, insert: `${label}]]` }, selection: { anchor: from + label.length + 2 } });
}

async function completePageName(context: CompletionContext): Promise<CompletionResult | null> {
  const openLink = context.matchBefore(/\[\[[^[\]|#]*/);
  if (!openLink) return null;
  const titles = await fetchTitles(openLink.text.slice(2), 12);
  const options = titles.map(({ name, title }) => ({
    label: name,
    detail: title === name ? undefined : title,
    apply: insertLink,
  }));
  return { from: openLink.from + 2, options, filter: false };
}

/** Offers page names after `[[`. */
export const pageNameCompletion: Extension = autocompletion({ override: [completePageName], icons: false });
