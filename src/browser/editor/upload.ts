import type { Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import type { EditorForm } from './form.js';

/** Stages files on the server until the page is saved, then inserts links to them at the current cursor position. */
async function stageFiles(form: EditorForm, view: EditorView, files: File[]): Promise<void> {
  const body = new FormData();
  for (const name of ['uploads', 'proposal']) body.append(name, form.value(name));
  for (const file of files) body.append('file', file);
  form.showStatus(form.element.dataset.uploading);
  const result = await form.post<{ files: { id: string; markup: string }[] }>('stage', body);
  if (!result) return;
  form.showStatus();
  const ids = [form.value('uploads'), ...result.files.map(({ id }) => id)];
  form.find<HTMLInputElement>('[name=uploads]').value = ids.join(' ').trim();
  view.dispatch(view.state.replaceSelection(result.files.map(({ markup }) => markup).join('\n')));
  view.focus();
}

let uploadQueue = Promise.resolve();

/** Uploads run one at a time, since the names that files get depend on the earlier uploads. */
function queueUpload(form: EditorForm, view: EditorView, files: File[]): Promise<void> {
  uploadQueue = uploadQueue.then(() => stageFiles(form, view, files));
  return uploadQueue;
}

/** Makes Cancel remove the staged uploads and the backup of the text. */
export function connectCancel(form: EditorForm, discardBackup: () => void): void {
  const cancel = form.find<HTMLAnchorElement>('[data-cancel]');
  cancel.addEventListener('click', async (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    await uploadQueue;
    if (form.value('uploads')) await form.post('unstage', new URLSearchParams({ uploads: form.value('uploads') }));
    discardBackup();
    location.assign(cancel.href);
  });
}

export function uploadOnPasteAndDrop(form: EditorForm): Extension {
  const uploadFrom = (transfer: DataTransfer | null, view: EditorView): boolean => {
    const files = [...(transfer?.files ?? [])];
    if (files.length > 0) void queueUpload(form, view, files);
    return files.length > 0;
  };
  return EditorView.domEventHandlers({
    // Office programs put a picture of the copied text beside the text.
    paste: ({ clipboardData }, view) =>
      !(clipboardData?.getData('text/plain') && clipboardData.getData('text/html')) && uploadFrom(clipboardData, view),
    drop(event, view) {
      const anchor = event.dataTransfer?.files.length ? view.posAtCoords(event) : null;
      if (anchor !== null) view.dispatch({ selection: { anchor } });
      return uploadFrom(event.dataTransfer, view);
    },
  });
}

export function connectAttachButton(form: EditorForm, view: EditorView): void {
  const picker = form.find<HTMLInputElement>('input[type=file]');
  form.find('[data-attach]')?.addEventListener('click', () => picker.click());
  picker?.addEventListener('change', async () => {
    if (picker.files?.length) await queueUpload(form, view, [...picker.files]);
    picker.value = '';
  });
}
