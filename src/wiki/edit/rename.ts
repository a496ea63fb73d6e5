import { refusalToTouch } from '../../access/gate.js';
import { admitsMore } from '../../access/grants.js';
import type { WikiFile } from '../../indexes/index.js';
import { ancestorsOf, foldName, normalizeName } from '../../pages/names.js';
import { checkName, encodeSegment, extensionOf, withoutExtension } from '../../pages/paths.js';
import { Refusal } from '../../pages/refusal.js';
import { noSuchPage, pageCalled, type View } from '../read/view.js';
import { checkAttachmentName } from './attach.js';
import { type Moves, planMoves } from './move.js';
import { pathForNew } from './placement.js';
import { commitChange } from './write.js';

export interface Renaming {
  to: string;
  subpages?: boolean;
  summary?: string;
  /** Says that the person knows that other access rules apply to the new name. */
  acceptRules?: boolean;
}

export interface Renamed {
  file: WikiFile;
  relinked: string[];
  /** The pages that did not move along, or whose links were left as they are. */
  left: string[];
}

/** The new name falls under other access rules than the old one. */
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

/** Such an attachment stays where it is, and so under the rules that its page stays under. */
function isOfDeletedPage({ wiki }: View, { kind, name }: WikiFile): boolean {
  const { catalog, timeline } = wiki.fullIndex;
  const owner = ancestorsOf(name).findLast((above) => catalog.hasPage(above) || timeline.deleted(pageCalled(above)));
  return kind === 'attachment' && owner !== undefined && !catalog.hasPage(owner);
}

/** The file itself, a page's attachments, and if asked its subpages with theirs. */
function movesFor(view: View, file: WikiFile, to: string, subpages: boolean, left: string[]): Moves {
  const { catalog } = view.wiki.fullIndex;
  const path = pathForNew(catalog, to, suffixOf(file), { isLeaving: (other) => other === file.path });
  const moves: Moves = new Map([[file, { path, name: view.locate(path).name }]]);
  if (file.kind !== 'page') return moves;

  const followers = (subpages ? view.below(file.name) : view.attachmentsOf(file.name)).filter(
    (one) => !isOfDeletedPage(view, one),
  );
  const staying = view.below(file.name).length > followers.length;
  const depth = file.name.split('/').length;
  for (const follower of followers) {
    if (view.refusalToChange(follower)) {
      left.push(follower.name);
      continue;
    }
    const rest = follower.name.split('/').slice(depth).map(encodeSegment).join('/');
    const spelt = `${withoutExtension(path)}/${rest}${suffixOf(follower)}`;
    // When only the case changes, the folder can take the new spelling only if everything in it does.
    const newPath = foldName(to) === foldName(file.name) && !staying ? spelt : catalog.withExistingFolders(spelt);
    if (newPath !== follower.path) moves.set(follower, { path: newPath, name: view.locate(newPath).name });
  }
  return moves;
}

function checkMoves(view: View, moves: Moves, acceptRules: boolean): void {
  const { fullIndex, rules, access } = view.wiki;
  const newPages = new Set([...moves].flatMap(([{ kind }, { name }]) => (kind === 'page' ? foldName(name) : [])));
  const hasPage = (name: string): boolean => newPages.has(foldName(name)) || fullIndex.catalog.hasPage(name);
  for (const [file, { name, path }] of moves) {
    const target = { kind: file.kind, name };
    checkName(name);
    const refusal =
      view.refusalToChange(file) ?? refusalToTouch(view.wiki.gateContext, view.person, target, 'edit', hasPage);
    if (refusal) throw refusal;
    const holders = [
      ...fullIndex.catalog.named(name).filter((other) => other.kind === file.kind),
      fullIndex.catalog.file(path),
    ];
    if (holders.some((other) => other && !moves.has(other)))
      throw new Refusal('exists', '“{name}” already exists.', { name });
    // An attachment of a deleted page may be more private than today's rules say.
    const opens = admitsMore(rules.grants('read', target, hasPage), access.readAccess.ofFile(file));
    if (!acceptRules && (opens || rules.differ(file, target, hasPage))) throw new RulesDiffer(name);
  }
}

/** Renames a page or attachment and rewrites the links to it, in one commit. The old name keeps working through history. */
export async function rename(view: View, { path, name }: WikiFile, renaming: Renaming): Promise<Renamed> {
  const { wiki } = view;
  const to = normalizeName(renaming.to);
  // Every link must be known before any is rewritten.
  await wiki.whenReady();
  let outcome = { path, relinked: [] as string[], left: [] as string[] };
  await commitChange(wiki, view.person, async () => {
    const file = view.file(path);
    if (!file) throw noSuchPage(name);
    if (file.kind !== 'page') checkAttachmentName(to);
    if (to === file.name) throw new Refusal('exists', '“{name}” already exists.', { name });
    const staying: string[] = [];
    const moves = movesFor(view, file, to, renaming.subpages ?? false, staying);
    checkMoves(view, moves, renaming.acceptRules ?? false);
    const { edits, renames, relinked, left } = await planMoves(view, moves);
    outcome = { path: moves.get(file)?.path ?? path, relinked, left: [...new Set([...staying, ...left])] };
    return { edits, message: { summary: renaming.summary || `Rename ${name} to ${to}`, renames } };
  });
  return {
    file: wiki.fullIndex.catalog.file(outcome.path) as WikiFile,
    relinked: outcome.relinked,
    left: outcome.left,
  };
}
