/** Plans file moves so that the links to the files, and their own relative links, keep their targets. */

import type { Origin, WikiFile } from '../../indexes/index.js';
import { parentOf } from '../../pages/names.js';
import { formatOf } from '../../pages/paths.js';
import type { Reference } from '../../pages/references.js';
import { referenceKey } from '../../pages/references.js';
import { Refusal } from '../../pages/refusal.js';
import { type LinkChange, relink } from '../../pages/relink.js';
import { FILE_MODE } from '../../store/objects/trees.js';
import type { FileEdit } from '../../store/repository.js';
import { ConversionError } from '../../store/store-error.js';
import type { View } from '../read/view.js';
import { linkChangeFor, type Moves } from './link-changes.js';
import { hasImports, rebaseImports } from './module-imports.js';

export interface MovePlan {
  edits: FileEdit[];
  renames: [from: string, to: string][];
  /** Pages whose links were rewritten. */
  relinked: string[];
  /**
   * Pages whose links stay as they are: the person may not edit them, the new name is more private than they are,
   * their markup cannot write it, their encoding is a guess, or their filter is missing.
   */
  left: string[];
}

/** Where another tool must follow the links, as many as can be are rewritten, trying at most this many one by one. */
const MAX_SINGLE_REWRITES = 30;

/**
 * Returns a page's content with its links rewritten, or `undefined` if a person has to do that by hand. It is not
 * complete if some of the `stale` links are still as they were.
 */
async function rewriteLinks(
  view: View,
  [page, movedPage]: [WikiFile, Origin],
  stale: Reference[],
  decide: Parameters<typeof relink>[3],
): Promise<{ content: Buffer; isComplete: boolean } | undefined> {
  try {
    if ((await view.refusalToStore(page.path)) || (await view.guessedEncoding(page))) return undefined;
    const rewrite = (text: string, only?: Reference): string | undefined =>
      relink(text, formatOf(page.path) ?? '', view.wiki.settings, (one) =>
        !only || referenceKey(one) === referenceKey(only) ? decide(one) : undefined,
      );
    const original = await view.text(page);
    const whole = rewrite(original);
    const singly = view.sites.flavour && stale.length > 1 ? stale.slice(0, MAX_SINGLE_REWRITES) : [];
    const relinked = whole ?? singly.reduce((text, one) => rewrite(text, one) ?? text, original);
    const text = hasImports(view, page) ? rebaseImports(view, relinked, page.path, movedPage.path) : relinked;
    if (whole === undefined && text === original) return undefined;
    const { content } = await view.encode(page, text);
    // Its working-tree-encoding may lack a character of the new name.
    await view.wiki.repository.blobs.store(page.path, content, {});
    return { content, isComplete: whole !== undefined };
  } catch (error) {
    if (error instanceof Refusal || error instanceof ConversionError) return undefined;
    throw error;
  }
}

/**
 * Plans the edits that move files and rewrite the affected links. `unindexed` holds the links of files that only become
 * pages by their move.
 */
export async function planMoves(
  view: View,
  moves: Moves,
  unindexed = new Map<WikiFile, Reference[]>(),
): Promise<MovePlan> {
  const { fullIndex, rules } = view.wiki;
  const plan: MovePlan = { edits: [], renames: [], relinked: [], left: [] };
  const rewritten = new Map<WikiFile, Buffer>();
  const affected = [...moves.keys()].flatMap((file) => [
    ...(file.kind === 'page' || unindexed.has(file) ? [file] : []),
    ...view.backlinks(file),
  ]);
  for (const page of new Set(affected)) {
    const changeFor = (reference: Reference): LinkChange | undefined => linkChangeFor(view, moves, page, reference);
    const stale = (unindexed.get(page) ?? fullIndex.referencesFrom(page)).filter(changeFor);
    const movedPage = moves.get(page) ?? page;
    if (stale.length === 0 && !(hasImports(view, page) && parentOf(movedPage.path) !== parentOf(page.path))) continue;
    const leaksNoName = stale.every((reference) => {
      const file = view.resolver.resolve(reference, page).file as WikiFile;
      return rules.mayMention({ ...page, ...moves.get(page) }, { ...file, ...moves.get(file) });
    });
    const result =
      view.refusalToChange(page) || !leaksNoName
        ? undefined
        : await rewriteLinks(view, [page, movedPage], stale, changeFor);
    if (result) rewritten.set(page, result.content);
    if (stale.length > 0 || !result) plan[result?.isComplete ? 'relinked' : 'left'].push(movedPage.name);
  }

  const taken = new Set([...moves.values()].map(({ path }) => path));
  for (const [file, { path }] of moves) {
    if (!taken.has(file.path)) plan.edits.push({ path: file.path, content: undefined });
    plan.edits.push({ path, content: rewritten.get(file) ?? { mode: FILE_MODE, oid: file.oid }, storedAt: file.path });
    plan.renames.push([file.path, path]);
  }
  for (const [page, content] of rewritten) if (!moves.has(page)) plan.edits.push({ path: page.path, content });
  return plan;
}
