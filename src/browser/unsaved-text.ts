/** Keeps the editor's text in the browser's storage until the server confirms that it was saved. */

export interface UnsavedText {
  text: string;
  /** The commit that the edit started from, so that it still merges properly days later. */
  base: string;
  /** The ids of the uploads that are staged on the server for this text. */
  uploads?: string;
}

const KEY_PREFIX = 'sheaf:unsaved:';
const SUBMITTED_KEY = 'sheaf:sent';

/** Returns `undefined` if `action` throws. Storage may be full or disabled, and editing must still work. */
function ignoreErrors<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export const readUnsaved = (key: string): UnsavedText | undefined =>
  ignoreErrors(() => JSON.parse(localStorage.getItem(KEY_PREFIX + key) ?? '') as UnsavedText);

/** Stores the text, or removes it if `unsaved` is `undefined`. Returns whether that succeeded. */
export function writeUnsaved(key: string, unsaved: UnsavedText | undefined): boolean {
  const write = (): void =>
    unsaved
      ? localStorage.setItem(KEY_PREFIX + key, JSON.stringify(unsaved))
      : localStorage.removeItem(KEY_PREFIX + key);
  return ignoreErrors(() => write() ?? true) ?? false;
}

/** Records which backup this tab submitted, for `clearBackupIfSaved` on the next page. */
export const markSubmitted = (key: string): void => ignoreErrors(() => sessionStorage.setItem(SUBMITTED_KEY, key));

/** Removes the submitted backup if the save succeeded, which the server signals with a short-lived cookie. */
export function clearBackupIfSaved(): void {
  if (!/(^|; )sheaf_saved=1/.test(document.cookie)) return;
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS.
  document.cookie = `sheaf_saved=; Max-Age=0; Path=${document.body.dataset.prefix}/`;
  const key = ignoreErrors(() => sessionStorage.getItem(SUBMITTED_KEY));
  if (key) writeUnsaved(key, undefined);
  markSubmitted('');
}
