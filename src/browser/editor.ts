/** Replaces the editor's textarea with CodeMirror. The form still submits the textarea, which is kept in sync. */
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { searchKeymap } from '@codemirror/search';
import { EditorView, keymap } from '@codemirror/view';
import { createBackup } from './editor/backup.js';
import { pageNameCompletion } from './editor/completion.js';
import { EditorForm } from './editor/form.js';
import { connectToolbar, formattingKeys } from './editor/formatting.js';
import { markdownSupport } from './editor/highlighting.js';
import { convertPastedHtml } from './editor/paste.js';
import { createPreview } from './editor/preview.js';
import { connectAttachButton, connectCancel, uploadOnPasteAndDrop } from './editor/upload.js';

const form = new EditorForm(document.querySelector('form.editor') as HTMLFormElement);
const { textarea } = form;
const isMarkdown = form.element.dataset.format === 'markdown';
const backup = createBackup(form);
const preview = createPreview(form);

function save(): boolean {
  form.element.requestSubmit(form.find('button[value=save]'));
  return true;
}

const view = new EditorView({
  doc: textarea.value,
  parent: form.find('.editor-text'),
  extensions: [
    history(),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({
      'aria-label': textarea.ariaLabel ?? '',
      spellcheck: 'true',
      lang: textarea.lang,
      dir: textarea.dir,
      tabindex: '0',
    }),
    keymap.of([
      { key: 'Mod-s', run: save },
      { key: 'Mod-Enter', run: save },
    ]),
    isMarkdown ? [markdownSupport, formattingKeys] : [],
    pageNameCompletion,
    uploadOnPasteAndDrop(form),
    convertPastedHtml(form),
    keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
    EditorView.updateListener.of(({ docChanged, state }) => {
      if (!docChanged) return;
      textarea.value = state.doc.toString();
      backup.schedule();
      preview.scheduleRefresh();
    }),
  ],
});

textarea.hidden = true;
form.find('.editor-tools').hidden = false;
form.find('button[value=preview]').hidden = true;
connectToolbar(form, view);
connectAttachButton(form, view);
connectCancel(form, backup.discard);
preview.syncScroll(view.scrollDOM);
backup.restoreInto((text) => view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text } }));
if (!form.element.querySelector('[name=password]')) view.focus();
