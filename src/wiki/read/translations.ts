import type { Revision, WikiFile } from '../../indexes/index.js';
import type { SitePage } from '../../pages/flavours/flavour.js';
import { withMeta } from '../../pages/front-matter.js';
import { compareText } from '../../pages/names.js';
import type { View } from './view.js';

export const languageOf = ({ wiki }: View, page: SitePage): string =>
  page.meta.lang ?? wiki.fullIndex.sites.siteOf(page.path)?.variantOf?.(page)?.lang ?? wiki.settings.lang;

/** Returns the pages that the wiki's tool takes for one page in several languages, the original first. */
const variantsOf = (view: View, page: WikiFile): WikiFile[] =>
  view.wiki.fullIndex.sites.variantsOf(page).filter(view.seesPage);

/** Returns the page that `translation_of` or the wiki's tool names, or `undefined` if there is none. */
export function originalOf(view: View, page: WikiFile): WikiFile | undefined {
  const target = page.meta.translation_of;
  const original = target ? view.resolver.resolve({ kind: 'name', target }, page).file : variantsOf(view, page)[0];
  return original?.kind === 'page' && original !== page ? original : undefined;
}

/** Returns a page and all that are connected to it by `translation_of`, in either direction and transitively. */
export function translationsOf(view: View, page: WikiFile, backlinks = view.backlinks(page)): WikiFile[] {
  const group = new Set([page]);
  for (const member of group) {
    group.add(originalOf(view, member) ?? member);
    for (const variant of variantsOf(view, member)) group.add(variant);
    for (const other of member === page ? backlinks : view.backlinks(member)) {
      if (other.meta.translation_of && originalOf(view, other) === member) group.add(other);
    }
  }
  return [...group].sort((a, b) => compareText(languageOf(view, a), languageOf(view, b)));
}

/**
 * Returns the range of the original's revisions since its translation last changed, or `undefined` if the page is up to
 * date or is no translation.
 */
export function changesSinceTranslation(
  view: View,
  page: WikiFile,
): { original: WikiFile; from: number; to: number } | undefined {
  const { timeline } = view.wiki.fullIndex;
  const original = originalOf(view, page);
  // A minor edit, or a rename with its rewriting of links, neither outdates a translation nor brings it up to date.
  const isSubstantive = ({ commit, version }: Revision): boolean =>
    version === 1 || !(commit.minor || commit.changes.some(({ from }) => from));
  const positionOf = ({ commit }: Revision): number => timeline.entry(commit.oid)?.position ?? 0;
  const translated = original && view.revisions(timeline.historyAt(page.path)).findLast(isSubstantive);
  if (!original || !translated) return undefined;
  const revisions = view.revisions(timeline.historyAt(original.path));
  const from = revisions.findLast((revision) => positionOf(revision) <= positionOf(translated));
  const since = revisions.filter(({ version }) => version > (from?.version ?? 0));
  return from && since.some(isSubstantive)
    ? { original, from: from.version, to: since.at(-1)?.version ?? 0 }
    : undefined;
}

/** Returns the initial text for a new translation of a page. */
export async function translationDraft(view: View, original: WikiFile, language: string): Promise<string> {
  const changes = {
    locked: undefined,
    aliases: undefined,
    owner: undefined,
    lang: language,
    translation_of: original.name,
  };
  return Object.entries(changes).reduce((text, [key, value]) => withMeta(text, key, value), await view.text(original));
}
