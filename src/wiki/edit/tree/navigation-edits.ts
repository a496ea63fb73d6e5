/** Keeps the navigation and order files in step with the pages that a commit creates, moves and deletes. */

import { findPermissionRefusal } from '../../../access/gate.js';
import type { Person } from '../../../access/person.js';
import { escapeRegExp } from '../../../markup/escape-regexp.js';
import type { NavigationFile, SitePage } from '../../../pages/flavours/flavour.js';
import { parentOf } from '../../../pages/names.js';
import type { NavEntry, NavFormat, NavPosition } from '../../../pages/navigation/nav-format.js';
import { formatOf, type Location, locate, withoutExtension } from '../../../pages/paths.js';
import { splitAnchor } from '../../../pages/references.js';
import { forEachYielding } from '../../../runtime/pacing.js';
import type { FileEdit } from '../../../store/repository.js';
import { targetKey } from '../../read/tree/navigation.js';
import type { Wiki } from '../../wiki.js';
import { editOrderFiles } from './order-edits.js';
import { findPageChanges, type PlannedEdits } from './page-changes.js';
import { encodeToolFile } from './tool-files.js';

export interface NavigationPlan {
  edits: FileEdit[];
  /** The paths of the files that should have changed, and that a person has to change by hand. */
  left: string[];
}

/** Returns each entry with its position, parents before their children. */
const flatten = (entries: NavEntry[], parent: NavPosition = []): { entry: NavEntry; position: NavPosition }[] =>
  entries.flatMap((entry, at) => [{ entry, position: [...parent, at] }, ...flatten(entry.children, [...parent, at])]);

/** Returns where a new page may go, the best first: under its parent page, with its folder's pages, or at the top. */
function findParents(entries: NavEntry[], target: string): NavPosition[] {
  const listed = flatten(entries).filter(({ entry }) => entry.target !== undefined);
  const folder = parentOf(targetKey(target));
  const stemOf = ({ entry }: (typeof listed)[0]): string => {
    const key = targetKey(entry.target ?? '');
    return (formatOf(key) ? withoutExtension(key) : key).replace(/\/(?:index|README)$/, '');
  };
  const parentPage = listed.find((one) => folder !== '' && stemOf(one) === folder);
  const siblings = listed.filter(({ entry }) => parentOf(targetKey(entry.target ?? '')) === folder);
  const topmost = siblings.sort((a, b) => a.position.length - b.position.length)[0];
  const section = folder === '' ? undefined : topmost?.position.slice(0, -1);
  return [parentPage?.position, section, parentPage?.position.slice(0, -1), [], [0]].filter((one) => one !== undefined);
}

/** Returns the text with one change made, or `undefined` if the format cannot make it. */
function editNavigation(
  format: NavFormat,
  text: string,
  [oldTarget, newTarget]: (string | undefined)[],
  title: string,
): string | undefined {
  const entries = format.read(text);
  if (entries.length === 0) return text;
  const matching = flatten(entries).filter(
    ({ entry }) =>
      !entry.isGenerated &&
      entry.target !== undefined &&
      targetKey(entry.target) === targetKey(oldTarget ?? newTarget ?? ''),
  );
  if (oldTarget !== undefined) {
    return matching.reduceRight((edited: string | undefined, { entry, position }) => {
      if (edited === undefined) return undefined;
      const anchor = splitAnchor(entry.target ?? '')[1];
      return newTarget === undefined
        ? format.remove(edited, position)
        : format.retarget(edited, position, anchor ? `${newTarget}#${anchor}` : newTarget);
    }, text);
  }
  const target = newTarget as string;
  const isGenerated = flatten(entries).some(
    ({ entry }) => entry.isGenerated && `/${target}`.startsWith(`/${targetKey(entry.target ?? '')}`),
  );
  if (matching.length > 0 || isGenerated) return text;
  for (const parent of findParents(entries, target)) {
    const edited = format.append(text, parent, { target, label: title });
    if (edited !== undefined) return edited;
  }
  return undefined;
}

/** Whether a file still has a page's former target, in a place that its format does not read, such as a computed list. */
function stillMentions(text: string, target: string): boolean {
  const escaped = escapeRegExp(target);
  // An id is also a word, so it counts only in quotes or as the value of `id`.
  return new RegExp(
    formatOf(target) ? `(?<![\\w./-])${escaped}(?!\\w)` : `["'\`]${escaped}["'\`]|id: ${escaped}(?!\\S)`,
  ).test(text);
}

/** Returns the edits to the navigation and order files that a plan does not already change. */
export async function planNavigationEdits(wiki: Wiki, person: Person, plan: PlannedEdits): Promise<NavigationPlan> {
  const { sites, catalog } = wiki.fullIndex;
  const changes = await findPageChanges(wiki, plan);
  const texts = editOrderFiles(wiki.fullIndex, changes);
  const left = new Set<string>();
  const locationOf = ({ path }: Pick<SitePage, 'path'>): Location => locate(path, catalog.layout);

  await forEachYielding(changes, (change) => {
    const { before, after } = change;
    const { navigation = [], otherListings = [] } = sites.siteOf((after ?? (before as SitePage)).path) ?? {};
    // A new page is listed once, in the file that is nearest to it.
    const distanceTo = (file: NavigationFile): number => (after && file.targetOf(after))?.length ?? Number.MAX_VALUE;
    const [nearest] = navigation.toSorted((a, b) => distanceTo(a) - distanceTo(b));
    for (const file of [...navigation, ...otherListings]) {
      const text = texts.get(file.path) ?? sites.text(file.path);
      const [oldTarget, newTarget] = [before && file.targetOf(before), after && file.targetOf(after)];
      if (!text || oldTarget === newTarget || (oldTarget === undefined && file !== nearest)) continue;
      const edited = editNavigation(file.format, text, [oldTarget, newTarget], change.title);
      const revealsName = edited !== text && after && !wiki.rules.mayMention(locationOf(file), locationOf(after));
      if (edited === undefined || revealsName || (oldTarget && stillMentions(edited, oldTarget))) left.add(file.path);
      if (edited !== undefined && !revealsName) texts.set(file.path, edited);
    }
  });

  const edits: FileEdit[] = [];
  for (const { path } of plan.edits) {
    texts.delete(path);
    left.delete(path);
  }
  for (const [path, text] of texts) {
    if (text === sites.text(path)) continue;
    const isAllowed = !findPermissionRefusal(wiki.gateContext, person, locationOf({ path }));
    const content = isAllowed ? await encodeToolFile(wiki, path, text) : undefined;
    if (content) edits.push({ path, content });
    else left.add(path);
  }
  return { edits, left: [...left] };
}
