import type { WikiFile } from '../indexes/catalog.js';
import { foldCase, tidyName } from '../pages/names.js';
import { formatOf } from '../pages/paths.js';
import { Refusal } from '../pages/refusal.js';
import { hashObject } from '../store/objects.js';
import { pathForNew } from './placement.js';
import type { View } from './view.js';
import { commitChange } from './write.js';

export interface Upload {
  /** The file's own name, without folders. */
  name: string;
  content: Buffer;
}

/** What to do when the page already has a file of that name. */
export type WhenTaken = 'refuse' | 'replace' | 'number';

export function checkAttachmentName(name: string): void {
  if (formatOf(name))
    throw new Refusal('invalid', 'A file called “{name}” would be a page. Give it another extension.', { name });
}

/** Stores files as attachments of a page, which need not exist yet, in one commit. */
export async function attach(
  view: View,
  pageName: string,
  uploads: Upload[],
  whenTaken: WhenTaken,
  summary?: string,
): Promise<WikiFile[]> {
  const { indexes } = view.wiki;
  const paths = new Map<string, Buffer>();

  function place({ name: given, content }: Upload): string {
    checkAttachmentName(given);
    for (let number = 1; ; number++) {
      const own = number === 1 ? given : given.replace(/(\.[^.]*)?$/, `-${number}$1`);
      const name = tidyName(`${pageName}/${own}`);
      const refusal = view.refusalToChange({ kind: 'attachment', name });
      if (refusal) throw refusal;
      const taken = indexes.catalog
        .named(name)
        .find((file) => file.kind === 'attachment' && foldCase(file.name) === foldCase(name));
      const path = taken?.path ?? pathForNew(indexes.catalog, name);
      const isFree = !taken || whenTaken === 'replace' || taken.oid === hashObject('blob', content);
      if (isFree && !paths.has(path)) return path;
      if (whenTaken !== 'number') throw new Refusal('exists', '“{name}” already exists.', { name });
    }
  }

  await commitChange(view.wiki, view.person, async () => {
    paths.clear();
    for (const upload of uploads) paths.set(place(upload), upload.content);
    const edits = [...paths].map(([path, content]) => ({ path, content }));
    return {
      edits: edits.filter(({ path, content }) => indexes.catalog.file(path)?.oid !== hashObject('blob', content)),
      message: { summary: summary || `Upload ${uploads.map(({ name }) => name).join(', ')}` },
    };
  });
  return [...paths.keys()].flatMap((path) => view.file(path) ?? []);
}
