/** Keeps the editor's text in the browser until the server has confirmed that it has it. */

export interface UnsavedText {
  text: string;
  /** The commit that the edit started from, so that it still merges properly days later. */
  base: string;
  /** The ids of the files that wait on the server for this text. */
  uploads?: string;
}

const KEY_PREFIX = 'sheaf:unsaved:';
const SUBMITTED_KEY = 'sheaf:sent';

/** Storage may be full or switched off, and editing must go on all the same. */
function ignoreErrors<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export const readUnsaved = (key: string): UnsavedText | undefined =>
  ignoreErrors(() => JSON.parse(localStorage.getItem(KEY_PREFIX + key) ?? '') as UnsavedText);

/** Gives whether it could. */
export function writeUnsaved(key: string, unsaved: UnsavedText | undefined): boolean {
  const write = (): void =>
    unsaved
      ? localStorage.setItem(KEY_PREFIX + key, JSON.stringify(unsaved))
      : localStorage.removeItem(KEY_PREFIX + key);
  return ignoreErrors(() => write() ?? true) ?? false;
}

export const markSubmitted = (key: string): void => ignoreErrors(() => sessionStorage.setItem(SUBMITTED_KEY, key));

/** The server sets a short-lived cookie when a save has succeeded. */
export function clearBackupIfSaved(): void {
  if (!/(^|; )sheaf_saved=1/.test(document.cookie)) return;
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS.
  document.cookie = `sheaf_saved=; Max-Age=0; Path=${document.body.dataset.prefix}/`;
  const key = ignoreErrors(() => sessionStorage.getItem(SUBMITTED_KEY));
  if (key) writeUnsaved(key, undefined);
  markSubmitted('');
}
