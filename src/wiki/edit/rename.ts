import { findPermissionRefusal } from '../../access/gate.js';
import { admitsMore } from '../../access/grants.js';
import type { WikiFile } from '../../indexes/index.js';
import { ancestorsOf, foldName, normalizeName } from '../../pages/names.js';
import { assertValidName, encodeSegment, extensionOf, withoutExtension } from '../../pages/paths.js';
import { Refusal } from '../../pages/refusal.js';
import { noSuchPage, pageLocation, type View } from '../read/view.js';
import { checkAttachmentName } from './attach.js';
import { type Moves, planMoves } from './move.js';
import { pathForNewFile } from './placement.js';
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
  /** The pages that did not move along, or whose links were left as they are. */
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

/**
 * Returns the moves of a file, a page's attachments and, with `subpages`, its subpages and their attachments. Appends
 * to `left` the names of those that the person may not move.
 */
function collectMoves(view: View, file: WikiFile, to: string, subpages: boolean, left: string[]): Moves {
  const { catalog } = view.wiki.fullIndex;
  const path = pathForNewFile(catalog, to, suffixOf(file), { isLeaving: (other) => other === file.path });
  const moves: Moves = new Map([[file, { path, name: view.locate(path).name }]]);
  if (file.kind !== 'page') return moves;

  const descendants = (subpages ? view.below(file.name) : view.attachmentsOf(file.name)).filter(
    (one) => !belongsToDeletedPage(view, one),
  );
  const someStay = view.below(file.name).length > descendants.length;
  const depth = file.name.split('/').length;
  for (const descendant of descendants) {
    if (view.refusalToChange(descendant)) {
      left.push(descendant.name);
      continue;
    }
    const rest = descendant.name.split('/').slice(depth).map(encodeSegment).join('/');
    const literalPath = `${withoutExtension(path)}/${rest}${suffixOf(descendant)}`;
    // When only the case changes, the folder can take the new spelling only if everything in it does.
    const newPath =
      foldName(to) === foldName(file.name) && !someStay ? literalPath : catalog.withExistingFolders(literalPath);
    if (newPath !== descendant.path) moves.set(descendant, { path: newPath, name: view.locate(newPath).name });
  }
  return moves;
}

function assertMovesAllowed(view: View, moves: Moves, acceptRules: boolean): void {
  const { fullIndex, rules, access } = view.wiki;
  const newPages = new Set([...moves].flatMap(([{ kind }, { name }]) => (kind === 'page' ? foldName(name) : [])));
  const hasPage = (name: string): boolean => newPages.has(foldName(name)) || fullIndex.catalog.hasPage(name);
  for (const [file, { name, path }] of moves) {
    const target = { kind: file.kind, name };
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
    if (!acceptRules && (widensAccess || rules.moveChangesAccess(file, target, hasPage))) throw new RulesDiffer(name);
  }
}

/**
 * Renames a page or attachment and rewrites the links to it, in one commit. The old name still resolves, through
 * history. Throws a `Refusal`, which is a `RulesDiffer` if `acceptRules` is needed.
 */
export async function rename(view: View, { path, name }: WikiFile, options: RenameOptions): Promise<RenameResult> {
  const { wiki } = view;
  const to = normalizeName(options.to);
  // Every link must be known before any is rewritten.
  await wiki.whenReady();
  let outcome = { path, relinked: [] as string[], left: [] as string[] };
  await commitChange(wiki, view.person, async () => {
    const file = view.file(path);
    if (!file) throw noSuchPage(name);
    if (file.kind !== 'page') checkAttachmentName(to);
    if (to === file.name) throw new Refusal('exists', '“{name}” already exists.', { name });
    const staying: string[] = [];
    const moves = collectMoves(view, file, to, options.subpages ?? false, staying);
    assertMovesAllowed(view, moves, options.acceptRules ?? false);
    const { edits, renames, relinked, left } = await planMoves(view, moves);
    outcome = { path: moves.get(file)?.path ?? path, relinked, left: [...new Set([...staying, ...left])] };
    return { edits, message: { summary: options.summary || `Rename ${name} to ${to}`, renames } };
  });
  return {
    file: wiki.fullIndex.catalog.file(outcome.path) as WikiFile,
    relinked: outcome.relinked,
    left: outcome.left,
  };
}
