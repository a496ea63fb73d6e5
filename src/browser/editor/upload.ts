import type { Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import type { EditorForm } from './form.js';

/** Stores files with the page, and writes links to them where the cursor is by then. */
async function upload(form: EditorForm, view: EditorView, files: File[]): Promise<void> {
  const body = new FormData();
  for (const file of files) body.append('file', file);
  form.say(form.element.dataset.uploading);
  const answer = await form.post<{ files: { markup: string }[] }>('upload', body);
  if (!answer) return;
  form.say();
  view.dispatch(view.state.replaceSelection(answer.files.map(({ markup }) => markup).join('\n')));
  view.focus();
}

export function uploadOnPasteAndDrop(form: EditorForm): Extension {
  const take = (transfer: DataTransfer | null, view: EditorView): boolean => {
    const files = [...(transfer?.files ?? [])];
    if (files.length > 0) void upload(form, view, files);
    return files.length > 0;
  };
  return EditorView.domEventHandlers({
    // Office programs put a picture of the copied text beside the text.
    paste: ({ clipboardData }, view) =>
      !(clipboardData?.getData('text/plain') && clipboardData.getData('text/html')) && take(clipboardData, view),
    drop(event, view) {
      const anchor = event.dataTransfer?.files.length ? view.posAtCoords(event) : null;
      if (anchor !== null) view.dispatch({ selection: { anchor } });
      return take(event.dataTransfer, view);
    },
  });
}

export function connectAttachButton(form: EditorForm, view: EditorView): void {
  const picker = form.find<HTMLInputElement>('input[type=file]');
  form.find('[data-attach]')?.addEventListener('click', () => picker.click());
  picker?.addEventListener('change', async () => {
    if (picker.files?.length) await upload(form, view, [...picker.files]);
    picker.value = '';
  });
}
