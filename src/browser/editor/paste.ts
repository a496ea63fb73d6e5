import { isolateHistory } from '@codemirror/commands';
import type { Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import type { EditorForm } from './form.js';

/**
 * Matches HTML that is worth converting. Code editors copy only coloured spans, which are best pasted as plain text.
 */
const RICH_HTML =
  /<(a|img|table|tr|h[1-6]|li|b|strong|i|em|pre|code|blockquote)[\s>]|font-weight: ?(bold|[6-9]00)|font-style: ?italic/i;

/** Converts pasted HTML to the page's markup. The plain text is inserted first, so one undo restores it. */
export function convertPastedHtml(form: EditorForm): Extension {
  async function convert(view: EditorView, html: string, plain: string): Promise<void> {
    const { from } = view.state.selection.main;
    view.dispatch(view.state.replaceSelection(plain));
    const [to, pasted] = [view.state.selection.main.head, view.state.doc];
    const result = await form.post<{ text: string }>('paste', new URLSearchParams({ html }));
    const isUntouched = view.state.sliceDoc(0, to) === pasted.sliceString(0, to);
    if (!result?.text || !isUntouched) return;
    // A table or a list has to start a line.
    const insert =
      result.text.includes('\n') && view.state.doc.lineAt(from).from < from ? `\n\n${result.text}\n` : result.text;
    const changes = view.state.changes({ from, to, insert });
    view.dispatch({
      changes,
      selection: view.state.selection.map(changes, 1),
      annotations: isolateHistory.of('before'),
    });
  }

  return EditorView.domEventHandlers({
    paste({ clipboardData }, view) {
      const html = clipboardData?.getData('text/html') ?? '';
      if (!RICH_HTML.test(html) || clipboardData?.types.includes('vscode-editor-data')) return false;
      void convert(view, html, clipboardData?.getData('text/plain') ?? '');
      return true;
    },
  });
}
