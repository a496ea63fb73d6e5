/** Who may fetch a Git LFS object: whoever may read a revision that points to it. */
import { forEachConcurrently } from '../../runtime/pacing.js';
import type { View } from '../read/view.js';
import type { Wiki } from '../wiki.js';

/** Caches the LFS object that each blob points to, or the empty string for a blob that is not a pointer. */
const pointersByWiki = new WeakMap<Wiki, Map<string, string>>();

/** Returns a predicate for whether this person may fetch an LFS object. */
export async function lfsAccessOf(view: View): Promise<(oid: string) => boolean> {
  const { wiki } = view;
  if (!view.seesAll) await wiki.whenHistoryReady();
  if (view.seesAll) return () => true;
  const pointers = pointersByWiki.get(wiki) ?? new Map<string, string>();
  pointersByWiki.set(wiki, pointers);
  const revisions = wiki.fullIndex.timeline.entries.flatMap((entry) => entry.revisions);
  const unread = new Set(revisions.flatMap(({ oid }) => (oid && !pointers.has(oid) ? oid : [])));
  await forEachConcurrently(
    [...unread],
    async (oid) => pointers.set(oid, (await wiki.repository.blobs.readPointer(oid).catch(() => undefined))?.oid ?? ''),
    64,
  );
  const readable = new Set(
    revisions.flatMap((revision) => {
      const object = pointers.get(revision.oid ?? '');
      return object && view.seesRevision(revision) ? object : [];
    }),
  );
  return (oid) => readable.has(oid);
}
