import { clearBackupIfSaved, markSubmitted, readUnsaved, type UnsavedText, writeUnsaved } from '../unsaved-text.js';
import type { EditorForm } from './form.js';

const BACKUP_DELAY_MS = 300;

export interface Backup {
  schedule(): void;
  discard(): void;
  /** Restores unsaved text from an earlier visit, if any, and shows a notice with a button to undo that. */
  restoreInto(setText: (text: string) => void): void;
}

/** Lets unsaved text survive a closed tab, an expired sign-in and a failed save. */
export function createBackup(form: EditorForm): Backup {
  const key = [
    new URL(form.element.action).pathname,
    ...['section', 'proposal', 'syntax'].map((name) => form.value(name)),
  ].join(' ');
  const base = form.find<HTMLInputElement>('[name=base]');
  // Text that the server sent back after a failed save also counts as unsaved.
  const isPosted = form.element.dataset.posted === 'true';
  const uploads = form.find<HTMLInputElement>('[name=uploads]');
  const initial: UnsavedText = { text: form.textarea.defaultValue, base: base.value, uploads: uploads.value };
  let timer: number | undefined;
  let canLeave = true;

  function store(): void {
    clearTimeout(timer);
    timer = undefined;
    const text = form.textarea.value;
    canLeave = writeUnsaved(
      key,
      isPosted || text !== initial.text ? { text, base: base.value, uploads: uploads.value } : undefined,
    );
  }

  addEventListener('beforeunload', (event) => {
    if (timer !== undefined) store();
    if (!canLeave) event.preventDefault();
  });
  document.addEventListener('visibilitychange', () => timer !== undefined && store());
  form.element.addEventListener('submit', () => {
    store();
    markSubmitted(key);
    canLeave = true;
  });

  return {
    schedule(): void {
      timer ??= setTimeout(store, BACKUP_DELAY_MS);
    },
    discard(): void {
      clearTimeout(timer);
      timer = undefined;
      writeUnsaved(key, undefined);
      canLeave = true;
    },
    restoreInto(setText): void {
      clearBackupIfSaved();
      const unsaved = readUnsaved(key);
      if (isPosted) store();
      if (isPosted || !unsaved || unsaved.text === initial.text) return;
      const notice = document.querySelector('[data-restored]') as HTMLElement;
      const show = (shown: UnsavedText): void => {
        base.value = shown.base;
        uploads.value = shown.uploads ?? '';
        setText(shown.text);
        notice.hidden = shown === initial;
      };
      show(unsaved);
      notice.querySelector('button')?.addEventListener('click', () => show(initial));
    },
  };
}
