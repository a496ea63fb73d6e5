/** The one way in which Sheaf moves the branch. A use case plans a change, and this checks, commits and indexes it. */

import { type Change, Gate } from '../../access/gate.js';
import type { Person } from '../../access/person.js';
import type { Right } from '../../access/rules.js';
import { type CommitMessage, formatCommitMessage } from '../../pages/commit-message.js';
import { Refusal } from '../../pages/refusal.js';
import { isAttributesFile } from '../../store/filtering/attributes.js';
import type { Author } from '../../store/objects/commits.js';
import { isRegularFile, PathConflict } from '../../store/objects/trees.js';
import type { FileEdit } from '../../store/repository.js';
import type { DiskEdit } from '../../store/work-tree/work-tree.js';
import type { Wiki } from '../wiki.js';
import { translateStoreError } from './store-refusals.js';
import { planNavigationEdits } from './tree/navigation-edits.js';

export interface CommitPlan {
  edits: FileEdit[];
  message: CommitMessage;
  /** A second parent, which makes the commit a merge. */
  mergeParent?: string;
}

const EXTERNAL_AUTHOR: Author = { name: 'External edit', email: '' };

/** Throws a `Refusal` if the wiki is a mirror, or is in a format that is too new for this version. */
export function assertWritable(wiki: Wiki): void {
  if (wiki.options.mirror) throw new Refusal('forbidden', 'This is a read-only mirror. Make changes on the primary.');
  if (wiki.indexStatus.effectiveSettings.tooNew)
    throw new Refusal('unavailable', 'This wiki is in a later format. Upgrade Sheaf.');
}

/** Runs a task while no other Sheaf process writes, with the indexes and the files on disk at the branch head. */
export function withWriteLock<Result>(wiki: Wiki, task: () => Promise<Result>): Promise<Result> {
  return wiki.repository.writer.withLock(async () => {
    await catchUpWithBranch(wiki);
    return task();
  });
}

async function catchUpWithBranch(wiki: Wiki): Promise<void> {
  await wiki.catchUp();
  const { head } = wiki;
  const { workTree } = wiki.repository;
  if (head && workTree && (workTree.isBehind || head !== wiki.followedHead)) await workTree.catchUp(head);
  wiki.followedHead = head;
}

/**
 * Updates the indexes and the work tree after the branch has moved. The move is already durable and must not be
 * reported as failed, so a failure to update the work tree is only logged.
 */
export async function catchUpAfterMove(wiki: Wiki, from: string | undefined, to: string): Promise<void> {
  const { repository } = wiki;
  const changes = repository.workTree ? await repository.diff(from, to) : [];
  const updateWorkTree = async (): Promise<void> => {
    await repository.workTree?.applyChanges(changes);
    wiki.followedHead = to;
  };
  const workTreeUpdate = updateWorkTree().catch((err: unknown) =>
    wiki.log.error({ err }, 'The files on disk are behind the branch'),
  );
  // The attributes on disk say how the pages are to be read.
  if (changes.some(({ path }) => isAttributesFile(path))) await workTreeUpdate;
  await Promise.all([wiki.catchUp(), workTreeUpdate]);
}

/** Moves the branch by compare-and-swap. Returns false if git moved it first. Either way, the wiki is caught up. */
export async function moveBranch(wiki: Wiki, from: string | undefined, to: string, by: Author): Promise<boolean> {
  const moved = await wiki.repository.writer.moveRef(wiki.repository.branch, from, to, by);
  await (moved ? catchUpAfterMove(wiki, from, to) : catchUpWithBranch(wiki));
  return moved;
}

export async function commitExternalEdits(wiki: Wiki, edits: DiskEdit[]): Promise<void> {
  const { head } = wiki;
  const message = formatCommitMessage({
    summary: edits.length === 1 ? 'Edited on disk' : `Edited ${edits.length} files on disk`,
  });
  const commit = await wiki.repository.writeCommit({
    parents: head ? [head] : [],
    edits,
    author: EXTERNAL_AUTHOR,
    message,
  });
  await moveBranch(wiki, head, commit, EXTERNAL_AUTHOR);
}

/**
 * Commits the work tree's uncommitted changes at these paths, so that they are not overwritten. Returns the paths that
 * had any. Throws a `Refusal` if one of those is ignored by git, or a merge or rebase is unfinished.
 */
export async function commitDirtyFiles(wiki: Wiki, paths: string[]): Promise<string[]> {
  const { workTree } = wiki.repository;
  const { catalog } = wiki.fullIndex;
  if (workTree?.isMidOperation()) {
    throw new Refusal('unavailable', 'A git merge or rebase is unfinished on the server. Try again when it is done.');
  }
  const found = await workTree?.findUncommitted(paths, (path) => catalog.file(path)?.oid);
  // A deleted file has no content to lose.
  const edits = found?.filter((edit) => edit.content) ?? [];
  if (!workTree || edits.length === 0) return [];
  // Committing an ignored file would publish what someone meant to keep out.
  const [path] = await workTree.findIgnored(edits.map((edit) => edit.path));
  if (path) throw new Refusal('conflict', 'An ignored file on the server’s disk is in the way at “{path}”.', { path });
  await commitExternalEdits(wiki, edits);
  return edits.map((edit) => edit.path);
}

/**
 * Checks a plan with the gate and writes it as a commit on `parent`, without moving any ref. Returns the commit's id,
 * or throws a `Refusal`.
 */
export async function writeCheckedCommit(
  wiki: Wiki,
  person: Person,
  right: Right,
  parent: string | undefined,
  { edits, message, mergeParent }: CommitPlan,
): Promise<string> {
  const { repository } = wiki;
  const gate = new Gate(wiki.gateContext, person, right, edits);
  const renamedFrom = new Map(message.renames?.map(([from, to]) => [to, from]));
  const added: string[] = [];
  for (const edit of edits) {
    const from = renamedFrom.get(edit.path);
    const before = parent ? await repository.entryAt(parent, from ?? edit.path) : undefined;
    const change: Change = { ...edit, before, from };
    const refusal = await gate.findRefusal(change);
    if (refusal) throw refusal;
    if (before && !isRegularFile(before)) {
      throw new Refusal('conflict', '“{path}” is a symbolic link or a submodule.', { path: edit.path });
    }
    if (edit.content && (!before || from)) added.push(edit.path);
  }
  const [commitRefusal = message.published?.length ? gate.findPublishRefusal() : undefined] = (
    await gate.findCombinedRefusals()
  ).values();
  if (commitRefusal) throw commitRefusal;
  const parents = [parent, mergeParent].filter((oid) => oid !== undefined);
  const commit = await repository.blobs
    .assertFiltersKept(edits)
    .then(() =>
      repository.writeCommit({
        parents,
        edits,
        author: person,
        message: formatCommitMessage(message, repository.folder),
      }),
    )
    .catch((error: unknown) => {
      if (!(error instanceof PathConflict)) throw translateStoreError(error, wiki.log);
      throw new Refusal('exists', '“{name}” cannot be both a file and a folder.', { name: error.segment });
    });
  const [collision] = (await gate.findCaseCollisions(commit, added)).values();
  if (collision) throw collision;
  return commit;
}

/**
 * Commits the plan that `plan` returns, with what it changes in the navigation and order files, and calls it again
 * whenever the branch has moved meanwhile. Returns the commit's id,
 * or `undefined` if there is no plan or it is empty. By then the commit is on disk and in every index.
 * Throws a `Refusal` if the wiki is read-only or the gate refuses the plan.
 */
export async function commitChange(
  wiki: Wiki,
  person: Person,
  plan: () => Promise<CommitPlan | undefined>,
): Promise<string | undefined> {
  assertWritable(wiki);
  return withWriteLock(wiki, async () => {
    for (;;) {
      await wiki.whenHistoryReady();
      const { head } = wiki;
      const own = await plan();
      if (!own || (own.edits.length === 0 && !own.mergeParent && !own.message.published?.length)) return undefined;
      const planned = { ...own, edits: [...own.edits, ...(await planNavigationEdits(wiki, person, own)).edits] };
      const commit = await writeCheckedCommit(wiki, person, 'edit', head, planned);
      const dirtyPaths = await commitDirtyFiles(
        wiki,
        planned.edits.map((edit) => edit.path),
      );
      if (dirtyPaths.length === 0 && (await moveBranch(wiki, head, commit, person))) return commit;
    }
  });
}
