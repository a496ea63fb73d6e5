import {
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import type { Extension } from '@codemirror/state';
import type { EditorView } from '@codemirror/view';
import { findTitles } from '../titles.js';

function insertLink(view: EditorView, { label }: Completion, from: number, to: number): void {
  const end = view.state.sliceDoc(to, to + 2) === ']]' ? to + 2 : to;
  view.dispatch({ changes: { from, to: end, insert: `${label}]]` }, selection: { anchor: from + label.length + 2 } });
}

async function pageNames(context: CompletionContext): Promise<CompletionResult | null> {
  const opened = context.matchBefore(/\[\[[^[\]|#]*/);
  if (!opened) return null;
  const titles = await findTitles(opened.text.slice(2), 12);
  const options = titles.map(({ name, title }) => ({
    label: name,
    detail: title === name ? undefined : title,
    apply: insertLink,
  }));
  return { from: opened.from + 2, options, filter: false };
}

/** Offers page names after `[[`. */
export const pageNameCompletion: Extension = autocompletion({ override: [pageNames], icons: false });
