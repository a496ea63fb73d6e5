import {
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import type { Extension } from '@codemirror/state';
import type { EditorView } from '@codemirror/view';
import { fetchTitles } from '../titles.js';

/** Replaces the brackets, and what was typed between them, with a link. */
function insertLink(view: EditorView, link: string, from: number, to: number): void {
  const start = from - '[['.length;
  const end = view.state.sliceDoc(to, to + 2) === ']]' ? to + 2 : to;
  view.dispatch({ changes: { from: start, to: end, insert: link }, selection: { anchor: start + link.length } });
}

async function completePageName(context: CompletionContext): Promise<CompletionResult | null> {
  const openLink = context.matchBefore(/\[\[[^[\]|#]*/);
  if (!openLink) return null;
  const titles = await fetchTitles(
    openLink.text.slice(2),
    12,
    document.querySelector<HTMLInputElement>('.editor [name=name]')?.value,
  );
  const options = titles.map(
    ({ name, title, link }): Completion => ({
      label: name,
      detail: title === name ? undefined : title,
      apply: (view, _completion, from, to) => insertLink(view, link ?? `[[${name}]]`, from, to),
    }),
  );
  return { from: openLink.from + 2, options, filter: false };
}

/** Offers page names after `[[`, and writes the link as the wiki's tool expects it. */
export const pageNameCompletion: Extension = autocompletion({ override: [completePageName], icons: false });
