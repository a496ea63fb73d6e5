import { adminOnlyPublishRefusal } from '../../access/gate.js';
import { admitsMore } from '../../access/grants.js';
import { latestOf, previousOf, type Revision } from '../../indexes/index.js';
import { extensionOf, locate, withoutExtension } from '../../pages/paths.js';
import { Refusal } from '../../pages/refusal.js';
import { FILE_MODE } from '../../store/objects/trees.js';
import type { View } from '../read/view.js';
import { personFinder } from './widened-access.js';
import { commitChange } from './write.js';

/** Returns the latest revision of the same file. It is looked up afresh, since a merge rebuilds file histories. */
function findLatestRevision(view: View, { commit, path }: Revision): Revision {
  const same = view.wiki.fullIndex.timeline.entry(commit.oid)?.revisions.find((revision) => revision.path === path);
  if (!same) throw new Refusal('conflict', 'The history has been rewritten. Open the page again.');
  return latestOf(same.history);
}

/** Whether more people could read a revision if it became the current one again. */
export function wouldPublish({ wiki }: View, revision: Revision): boolean {
  const { readAccess } = wiki.access;
  const { path } = latestOf(revision.history);
  const now = readAccess.grantsForFile(wiki.fullIndex.catalog.file(path) ?? locate(path, wiki.settings.layout));
  return admitsMore(now, readAccess.grantsForRevision(revision), personFinder(wiki));
}

function assertMayPublish(view: View, revision: Revision): void {
  if (view.person.role !== 'admin' && wouldPublish(view, revision)) throw adminOnlyPublishRefusal();
}

/**
 * Makes a new revision with the content of an old one, under the file's current name, and returns the file's path. It
 * also restores a deleted file. Throws a `Refusal` if that would publish the revision and the person is no admin.
 */
export async function revert(view: View, revision: Revision, summary?: string): Promise<string> {
  const { oid, version } = revision;
  if (!oid) throw new Refusal('invalid', 'Revision {version} is a deletion. Choose another.', { version });
  let path = revision.path;
  await commitChange(view.wiki, view.person, async () => {
    const latest = findLatestRevision(view, revision);
    const { kind, name } = view.locate(latest.path);
    if (!latest.oid && view.wiki.fullIndex.catalog.named(name).some((file) => file.kind === kind)) {
      throw new Refusal('exists', '“{name}” already exists.', { name });
    }
    // A revision in another markup is restored with its own extension.
    path = kind === 'page' ? `${withoutExtension(latest.path)}.${extensionOf(revision.path)}` : latest.path;
    if (latest.oid === oid && latest.path === path) return undefined;
    assertMayPublish(view, revision);
    const removals = latest.oid && latest.path !== path ? [{ path: latest.path, content: undefined }] : [];
    return {
      edits: [...removals, { path, content: { mode: FILE_MODE, oid }, storedAt: revision.path }],
      message: { summary: summary || (latest.oid ? `Revert ${name} to revision ${version}` : `Restore ${name}`) },
    };
  });
  return path;
}

/** Undoes one revision and keeps the later ones. Throws a `Refusal` if they touch the same lines. */
export async function undo(view: View, revision: Revision, summary?: string): Promise<void> {
  const { version } = revision;
  const previous = previousOf(revision);
  await commitChange(view.wiki, view.person, async () => {
    const page = view.file(findLatestRevision(view, revision).path);
    if (!page || !revision.oid || !previous?.oid || !view.seesRevision(previous)) {
      throw new Refusal('invalid', 'Revision {version} made or deleted the page, so it cannot be undone.', { version });
    }
    const texts = await Promise.all([view.text(revision), view.text(previous), view.text(page)]);
    const { text, conflicts } = await view.wiki.workers.run('mergeText', 2 * page.size, ...texts);
    if (conflicts.length > 0) {
      throw new Refusal('conflict', 'Revision {version} cannot be undone: later changes touch the same lines.', {
        version,
      });
    }
    if (text === texts[2]) return undefined;
    assertMayPublish(view, previous);
    return {
      edits: [{ path: page.path, content: (await view.encode(page, text)).content }],
      message: { summary: summary || `Undo revision ${version} of ${page.name}` },
    };
  });
}
