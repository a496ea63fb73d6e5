import { startCompletion } from '@codemirror/autocomplete';
import { EditorSelection, type Extension } from '@codemirror/state';
import { type Command, type EditorView, keymap } from '@codemirror/view';
import type { EditorForm } from './form.js';

/** Wraps the selection in delimiters, or removes them if it is already wrapped. */
const toggleWrap =
  (open: string, close = open): Command =>
  (view) => {
    const { state } = view;
    view.dispatch(
      state.changeByRange(({ from, to }) => {
        const isWrapped =
          state.sliceDoc(Math.max(0, from - open.length), from) === open &&
          state.sliceDoc(to, to + close.length) === close;
        const shift = isWrapped ? -open.length : open.length;
        const changes = isWrapped
          ? [
              { from: from - open.length, to: from },
              { from: to, to: to + close.length },
            ]
          : [
              { from, insert: open },
              { from: to, insert: close },
            ];
        return { changes, range: EditorSelection.range(from + shift, to + shift) };
      }),
    );
    return true;
  };

/** Prefixes each selected line with `mark`, or removes it if every line has it. */
const toggleLinePrefix =
  (mark: string): Command =>
  (view) => {
    const { doc, selection } = view.state;
    const first = doc.lineAt(selection.main.from).number;
    const lines = Array.from({ length: doc.lineAt(selection.main.to).number - first + 1 }, (_, index) =>
      doc.line(first + index),
    );
    const isMarked = lines.every(({ text }) => text.startsWith(mark));
    const changes = view.state.changes(
      lines.map(({ from }) => (isMarked ? { from, to: from + mark.length } : { from, insert: mark })),
    );
    view.dispatch({ changes, selection: selection.map(changes, 1) });
    return true;
  };

const isMultilineSelection = ({ state }: EditorView): boolean =>
  state.sliceDoc(state.selection.main.from, state.selection.main.to).includes('\n');

const TOOLS = {
  bold: toggleWrap('**'),
  italic: toggleWrap('_'),
  heading: toggleLinePrefix('## '),
  link: (view) => toggleWrap('[[', ']]')(view) && (!view.state.selection.main.empty || startCompletion(view)),
  list: toggleLinePrefix('- '),
  task: toggleLinePrefix('- [ ] '),
  quote: toggleLinePrefix('> '),
  code: (view) => (isMultilineSelection(view) ? toggleWrap('```\n', '\n```') : toggleWrap('`'))(view),
  table: toggleWrap('\n\n| ', ' |  |\n|---|---|\n|  |  |\n'),
} satisfies Record<string, Command>;

export const formattingKeys: Extension = keymap.of([
  { key: 'Mod-b', run: TOOLS.bold },
  { key: 'Mod-i', run: TOOLS.italic },
  { key: 'Mod-k', run: TOOLS.link },
  { key: 'Mod-e', run: TOOLS.code },
]);

export function connectToolbar(form: EditorForm, view: EditorView): void {
  for (const [name, run] of Object.entries(TOOLS)) {
    form.find(`[data-tool=${name}]`)?.addEventListener('click', () => {
      view.focus();
      run(view);
    });
  }
}
