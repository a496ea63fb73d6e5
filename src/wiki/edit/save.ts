import { isUtf8 } from 'node:buffer';
import { type FileHistory, latestOf, type WikiFile } from '../../indexes/index.js';
import type { Conflict } from '../../pages/merge.js';
import { foldName, normalizeName } from '../../pages/names.js';
import { Refusal } from '../../pages/refusal.js';
import type { Utf8Choice } from '../../pages/text.js';
import { encodeLikeOriginal, withUnixLineEnds } from '../../pages/text.js';
import { isRegularFile } from '../../store/objects/trees.js';
import { pageLocation, type View } from '../read/view.js';
import { planUploads } from './uploads/pending.js';
import { type CommitPlan, commitChange } from './write.js';

export interface Edit {
  name: string;
  /** The whole file. With `\n` line ends throughout, an existing page keeps the line ends that it has. */
  text: string;
  /** The commit that the edit started from. Without it, only a new page can be made. */
  base?: string;
  summary?: string;
  minor?: boolean;
  /** The extension for a new page, in place of the wiki's usual one. */
  extension?: string;
  /** The ids of the person's pending uploads, to be committed with the text. */
  uploads?: string[];
  /** Confirms that the page's guessed encoding is correct, and converts the page to UTF-8. */
  toUtf8?: Utf8Choice;
}

/** An edit that cannot be saved as it is. It carries the state with which to reopen the editor. */
export class EditConflict extends Refusal {
  constructor(
    template: string,
    /** `text` holds both versions, and can be saved on `base` once they are reconciled. */
    readonly editorState: {
      name: string;
      text: string;
      base: string | undefined;
      conflicts: Conflict[];
      uploads?: string[];
    },
  ) {
    super('conflict', template, { name: editorState.name });
  }
}

interface BaseVersion {
  /** The history of the page that had the name at the base commit, even if it was renamed since. */
  history: FileHistory | undefined;
  path: string;
  oid: string;
}

/**
 * Returns the version of a page that an edit started from, or `undefined` if there is no `base` or the page did not
 * exist in it. Throws a `Refusal` if `base` is not a commit id.
 */
export async function findBaseVersion(
  view: View,
  name: string,
  base: string | undefined,
): Promise<BaseVersion | undefined> {
  if (!base) return undefined;
  if (!/^[\da-f]{4,40}$/.test(base)) throw new Refusal('invalid', '“{base}” is not the id of a commit.', { base });
  const { timeline } = view.wiki.fullIndex;
  const entry = timeline.findEntry(base);
  const current = view.resolver.pageNamed(name);
  const currentHistory = current && timeline.historyAt(current.path);
  const fileAt = (path: string): ReturnType<View['wiki']['repository']['entryAt']> =>
    view.wiki.repository.entryAt(entry?.commit.oid ?? base, path).catch(() => undefined);
  if (!entry) {
    // The branch was rewritten. The commit may still be in the repository.
    const file = current && base.length === 40 ? await fileAt(current.path) : undefined;
    return current && isRegularFile(file) ? { history: currentHistory, path: current.path, oid: file.oid } : undefined;
  }
  for (const history of new Set([currentHistory, ...timeline.formerlyNamed(pageLocation(name))])) {
    const earlier = view
      .revisions(history)
      .filter(({ commit }) => (timeline.entry(commit.oid)?.position ?? 0) <= entry.position);
    // A page that is edited under its current name may have had another at the base.
    const paths = [...new Set(earlier.map(({ path }) => path))].reverse();
    const isNamed = (path: string): boolean => foldName(view.locate(path).name) === foldName(name);
    for (const path of [
      ...paths.filter(isNamed),
      ...(history === currentHistory && !timeline.formerlyNamed(pageLocation(name)).length ? paths : []),
    ]) {
      const file = await fileAt(path);
      if (isRegularFile(file) && earlier.some(({ oid }) => oid === file.oid)) return { history, path, oid: file.oid };
    }
  }
  return undefined;
}

/**
 * Plans the commit for an edit and its uploads, merged with whatever has changed since its base. Throws an
 * `EditConflict` if the merge conflicts, the page was deleted meanwhile, or it exists and the edit has no base.
 */
export async function planEdit(view: View, edit: Edit): Promise<CommitPlan & { path: string }> {
  const { timeline } = view.wiki.fullIndex;
  const name = normalizeName(edit.name);
  const submittedText = edit.text.toWellFormed();
  const baseVersion = await findBaseVersion(view, name, edit.base);
  const latest = baseVersion?.history && latestOf(baseVersion.history);
  const page: WikiFile | undefined = latest?.oid ? view.file(latest.path) : view.resolver.pageNamed(name);
  const message = (verb: string): CommitPlan['message'] => ({
    summary: edit.summary?.trim() || `${verb} ${page?.name ?? name}`,
    minor: edit.minor,
  });
  if (!page) {
    if (baseVersion) {
      const editorState = { name, text: submittedText, base: undefined, conflicts: [], uploads: edit.uploads };
      throw new EditConflict('“{name}” was deleted while you were editing. Save again to bring it back.', editorState);
    }
    const deleted = timeline.findDeleted(pageLocation(name));
    const formerPath = deleted && latestOf(deleted).path;
    const path =
      formerPath && view.locate(formerPath).name === name ? formerPath : view.pathForNewPage(name, edit.extension);
    const { text, edits } = await planUploads(view, { name, path }, submittedText, edit.uploads);
    return { path, edits: [{ path, content: Buffer.from(text) }, ...edits], message: message('Create') };
  }

  const [base, theirs] = await Promise.all([view.text(baseVersion), view.text(page)]);
  const uploadPlan = await planUploads(view, page, submittedText, edit.uploads);
  const mine = withUnixLineEnds(uploadPlan.text);
  const merge = await view.wiki.workers.run(
    'mergeText',
    base === theirs ? 0 : mine.length + theirs.length,
    base,
    mine,
    theirs,
  );
  if (merge.conflicts.length > 0 || !edit.base) {
    const template = baseVersion
      ? 'Someone changed the same lines of “{name}” while you were editing.'
      : '“{name}” already exists, and this edit did not start from it.';
    throw new EditConflict(template, {
      name: page.name,
      base: view.wiki.head,
      ...merge,
      uploads: await uploadPlan.restage(),
    });
  }
  const original = await view.bytes(page);
  const keepsSubmittedLineEnds =
    uploadPlan.text !== mine && merge.text === mine && !original.includes(13) && isUtf8(original);
  // The person has not seen what others have changed meanwhile.
  const toUtf8 = base === theirs && edit.toUtf8;
  const stated = view.wiki.settings.encoding;
  const content = keepsSubmittedLineEnds
    ? Buffer.from(uploadPlan.text)
    : encodeLikeOriginal(original, merge.text, { stated, toUtf8 });
  return {
    path: page.path,
    edits: [...(content.equals(original) ? [] : [{ path: page.path, content }]), ...uploadPlan.edits],
    message: message('Edit'),
  };
}

export interface SavedPage {
  page: WikiFile;
  created: boolean;
}

/**
 * Saves edits to any number of pages as one commit, and returns its id. If no text has changed, it makes no commit and
 * returns the head. Throws a `Refusal`, which may be an `EditConflict`.
 */
export async function savePages(
  view: View,
  edits: Edit[],
  summary?: string,
): Promise<{ commit: string; saved: SavedPage[] }> {
  const { wiki, person } = view;
  for (const { name, text } of edits) {
    // Checked first, so that the answer is the same whether or not a hidden page has the name.
    const refusal = view.refusalToChange(view.page(name) ?? pageLocation(normalizeName(name)));
    if (refusal) throw refusal;
    view.checkPageSize(Buffer.byteLength(text));
  }
  let planned: { path: string; created: boolean }[] = [];
  const commit = await commitChange(wiki, person, async () => {
    const plans = await Promise.all(edits.map((edit) => planEdit(view, edit)));
    planned = plans.map(({ path }) => ({ path, created: !wiki.fullIndex.catalog.file(path) }));
    if (new Set(plans.map(({ path }) => foldName(path))).size < plans.length) {
      throw new Refusal('invalid', 'One save can change each page only once.');
    }
    const singleMessage = plans.length === 1 && !summary ? plans[0]?.message : undefined;
    return {
      edits: plans.flatMap((plan) => plan.edits),
      message: singleMessage ?? { summary: summary || `Edit ${plans.length} pages` },
    };
  });
  const saved = planned.map(({ path, created }) => ({ page: wiki.fullIndex.catalog.file(path) as WikiFile, created }));
  return { commit: commit ?? wiki.head ?? '', saved };
}

export const savePage = async (view: View, edit: Edit): Promise<SavedPage> =>
  (await savePages(view, [edit])).saved[0] as SavedPage;
