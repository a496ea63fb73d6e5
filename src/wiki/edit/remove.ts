import type { WikiFile } from '../../indexes/index.js';
import type { View } from '../read/view.js';
import { commitChange } from './write.js';

/** Deletes a page or an attachment. A page's attachments and subpages stay, and it can be restored from history. */
export async function remove(view: View, { path, name }: WikiFile, summary?: string): Promise<void> {
  await commitChange(view.wiki, view.person, async () => ({
    edits: view.file(path) ? [{ path, content: undefined }] : [],
    message: { summary: summary || `Delete ${name}` },
  }));
}
