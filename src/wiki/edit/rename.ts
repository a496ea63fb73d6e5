import { findPermissionRefusal } from '../../access/gate.js';
import { admitsMore } from '../../access/grants.js';
import { asAttachment } from '../../access/rules.js';
import type { WikiFile } from '../../indexes/index.js';
import { ancestorsOf, foldName, isUnder, normalizeName } from '../../pages/names.js';
import { assertValidName, encodeSegment, extensionOf, isPortable, withoutExtension } from '../../pages/paths.js';
import { Refusal } from '../../pages/refusal.js';
import { noSuchPage, pageLocation, type View } from '../read/view.js';
import { checkAttachmentName } from './attach.js';
import type { Moves } from './link-changes.js';
import { planMoves } from './move.js';
import { pathForNewFile } from './placement.js';
import { planNavigationEdits } from './tree/navigation-edits.js';
import { commitChange } from './write.js';

export interface RenameOptions {
  to: string;
  subpages?: boolean;
  summary?: string;
  /** Confirms that the person knows that different access rules apply to the new name. */
  acceptRules?: boolean;
}

export interface RenameResult {
  file: WikiFile;
  relinked: string[];
  /** The pages that did not move along, and the pages and navigation files whose links were left as they are. */
  left: string[];
}

interface MoveList {
  moves: Moves;
  /** The names of the files that should move too, and that the person may not move. */
  left: string[];
}

/** Different access rules apply to the new name than to the old one. */
export class RulesDiffer extends Refusal {
  constructor(name: string) {
    super(
      'conflict',
      'Other access rules apply to “{name}”, so this changes who may read or edit it. Confirm that to go on.',
      { name },
    );
  }
}

const suffixOf = (file: WikiFile): string => (file.kind === 'page' ? `.${extensionOf(file.path)}` : '');

/** An attachment of a deleted page is not moved, so that it stays under the same rules as that page. */
function belongsToDeletedPage({ wiki }: View, { kind, name }: WikiFile): boolean {
  const { catalog, timeline } = wiki.fullIndex;
  const owner = ancestorsOf(name).findLast(
    (above) => catalog.hasPage(above) || timeline.findDeleted(pageLocation(above)),
  );
  return kind === 'attachment' && owner !== undefined && !catalog.hasPage(owner);
}

/** Returns the order files in a folder and below it. They are moved whoever may read them, since only Sheaf does. */
function orderFilesUnder({ wiki }: View, name: string): WikiFile[] {
  const { catalog, sites } = wiki.fullIndex;
  return sites
    .orderFiles()
    .flatMap((path) => catalog.file(path) ?? [])
    .filter((file) => isUnder(foldName(file.name), foldName(name)));
}

/**
 * Adds the moves of files under the name `from` to the folder at the path `to`. Appends to `left` the names of those
 * that the person may not move.
 */
function addMovesUnder(view: View, from: string, to: string, files: WikiFile[], { moves, left }: MoveList): void {
  const { catalog } = view.wiki.fullIndex;
  const movable = files.filter((one) => !belongsToDeletedPage(view, one));
  const someStay = view.below(from).length > movable.filter(({ kind }) => kind !== 'other').length;
  const changesOnlyCase = foldName(view.locate(`${to}.md`).name) === foldName(from);
  const depth = from.split('/').length;
  for (const file of movable) {
    if (view.refusalToChange(file)) {
      if (view.sees(file)) left.push(file.name);
      continue;
    }
    const segments = file.name.split('/').slice(depth);
    const asSpelt = file.path.split('/').slice(-segments.length).join('/');
    const literalPath = `${to}/${isPortable(asSpelt) ? asSpelt : segments.map(encodeSegment).join('/') + suffixOf(file)}`;
    // When only the case changes, the folder can take the new spelling only if everything in it does.
    const path = changesOnlyCase && !someStay ? literalPath : catalog.withExistingFolders(literalPath);
    if (path !== file.path) moves.set(file, { path, name: view.locate(path).name });
  }
}

/** Returns the moves of a file, a page's attachments and translations and, with `subpages`, all that is under it. */
function collectMoves(view: View, file: WikiFile, to: string, subpages: boolean): MoveList {
  const { catalog, sites } = view.wiki.fullIndex;
  const path = pathForNewFile(catalog, to, suffixOf(file), {
    isLeaving: (other) => other === file.path,
    flavour: sites.flavour,
  });
  const list: MoveList = { moves: new Map([[file, { path, name: view.locate(path).name }]]), left: [] };
  if (file.kind !== 'page') return list;
  const files = subpages
    ? [...view.below(file.name), ...orderFilesUnder(view, file.name)]
    : view.attachmentsOf(file.name);
  addMovesUnder(view, file.name, withoutExtension(path), files, list);
  // Hugo knows that `a.fr.md` translates `a.md` only by its name.
  for (const variant of sites
    .variantsOf(file)
    .filter((one) => one.name.startsWith(`${file.name}.`) && view.sees(one))) {
    const variantPath = withoutExtension(path) + variant.name.slice(file.name.length) + suffixOf(variant);
    if (view.refusalToChange(variant)) list.left.push(variant.name);
    else list.moves.set(variant, { path: variantPath, name: view.locate(variantPath).name });
  }
  return list;
}

function assertMovesAllowed(view: View, moves: Moves, acceptRules: boolean): void {
  const { fullIndex, rules, access } = view.wiki;
  const newPages = new Set(
    [...moves].flatMap(([file, { name }]) => (asAttachment(file).kind === 'page' ? foldName(name) : [])),
  );
  const hasPage = (name: string): boolean => newPages.has(foldName(name)) || fullIndex.catalog.hasOwnerPage(name);
  for (const [file, { name, path }] of moves) {
    const target = view.locate(path);
    assertValidName(name);
    const refusal =
      view.refusalToChange(file) ?? findPermissionRefusal(view.wiki.gateContext, view.person, target, 'edit', hasPage);
    if (refusal) throw refusal;
    const occupants = [
      ...fullIndex.catalog.named(name).filter((other) => other.kind === file.kind),
      fullIndex.catalog.file(path),
    ];
    if (occupants.some((other) => other && !moves.has(other)))
      throw new Refusal('exists', '“{name}” already exists.', { name });
    // An attachment of a deleted page may be more private than the current rules say.
    const widensAccess = admitsMore(rules.grants('read', target, hasPage), access.readAccess.grantsForFile(file));
    if (!acceptRules && file.kind !== 'other' && (widensAccess || rules.moveChangesAccess(file, target, hasPage)))
      throw new RulesDiffer(name);
  }
}

/** Commits the moves that `collect` returns, with the rewritten links and navigation. */
async function commitMoves(
  view: View,
  summary: string,
  acceptRules: boolean,
  collect: () => MoveList,
): Promise<Omit<RenameResult, 'file'>> {
  const { wiki, person } = view;
  // Every link must be known before any is rewritten.
  await wiki.whenReady();
  let outcome = { relinked: [] as string[], left: [] as string[] };
  await commitChange(wiki, person, async () => {
    const { moves, left: staying } = collect();
    assertMovesAllowed(view, moves, acceptRules);
    const { edits, renames, relinked, left } = await planMoves(view, moves);
    const plan = { edits, message: { summary, renames } };
    const navigation = (await planNavigationEdits(wiki, person, plan)).left.flatMap(
      (path) => view.file(path)?.name ?? [],
    );
    outcome = { relinked, left: [...new Set([...staying, ...left, ...navigation])] };
    return plan;
  });
  return outcome;
}

/**
 * Renames a page or attachment and rewrites the links to it, in one commit. The old name still resolves, through
 * history. Throws a `Refusal`, which is a `RulesDiffer` if `acceptRules` is needed.
 */
export async function rename(view: View, original: WikiFile, options: RenameOptions): Promise<RenameResult> {
  const { path, name, attachmentName } = original;
  const typed = normalizeName(options.to);
  const to = attachmentName && typed.endsWith(suffixOf(original)) ? withoutExtension(typed) : typed;
  let newPath = path;
  const { relinked, left } = await commitMoves(
    view,
    options.summary || `Rename ${name} to ${to}`,
    options.acceptRules ?? false,
    () => {
      const file = view.file(path);
      if (!file) throw noSuchPage(name);
      if (file.kind !== 'page') checkAttachmentName(to);
      if (to === file.name) throw new Refusal('exists', '“{name}” already exists.', { name });
      const list = collectMoves(view, file, to, options.subpages ?? false);
      newPath = list.moves.get(file)?.path ?? path;
      return list;
    },
  );
  return { file: view.wiki.fullIndex.catalog.file(newPath) as WikiFile, relinked, left };
}

/** Like `rename`, for all that is in a folder which has no page of its own name. */
export async function renameFolder(
  view: View,
  name: string,
  options: RenameOptions,
): Promise<Omit<RenameResult, 'file'>> {
  const to = normalizeName(options.to);
  const { relinked, left } = await commitMoves(
    view,
    options.summary || `Rename ${name} to ${to}`,
    options.acceptRules ?? false,
    () => {
      const files = view.below(name);
      if (files.length === 0) throw noSuchPage(name);
      if (to === name || isUnder(foldName(to), foldName(name)))
        throw new Refusal('invalid', '“{name}” cannot be moved into itself.', { name });
      const list: MoveList = { moves: new Map(), left: [] };
      addMovesUnder(
        view,
        name,
        withoutExtension(view.pathForNewPage(to)),
        [...files, ...orderFilesUnder(view, name)],
        list,
      );
      if (list.moves.size === 0) throw view.refusalToChange(files[0] as WikiFile) ?? noSuchPage(name);
      return list;
    },
  );
  return { relinked, left };
}
