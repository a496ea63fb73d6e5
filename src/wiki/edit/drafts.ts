/** Unpublished work, kept in private state. Only its author can see it, and it is never in the repository. */
import { toSummaryLine } from '../../pages/commit-message.js';
import { normalizeName } from '../../pages/names.js';
import { assertValidName } from '../../pages/paths.js';
import { Refusal } from '../../pages/refusal.js';
import { pageLocation, type View } from '../read/view.js';
import type { Draft, DraftSave, DraftSummary } from './draft-store.js';
import { type Edit, savePage } from './save.js';
import { assertWritable } from './write.js';

const MAX_SAVES = 100;
const MAX_DRAFT_BYTES = 20 * 2 ** 20;

function requireAccountId({ person }: View): string {
  if (!person.id) throw new Refusal('unauthenticated', 'Sign in to keep drafts.');
  return person.id;
}

/** A draft is stored under the name that its page had when it was begun. Returns that name, and the draft if any. */
async function locateDraft(view: View, name: string): Promise<{ storedAs: string; draft?: Draft }> {
  const page = view.resolver.pageNamed(name);
  const paths = new Set(view.revisions(page && view.historyAt(page.path)).map(({ path }) => path));
  const former = [...paths].map((path) => view.locate(path).name).filter((one) => view.page(one) === page);
  for (const storedAs of new Set([name, ...former])) {
    const draft = await view.wiki.drafts.find(requireAccountId(view), storedAs);
    if (draft) return { storedAs, draft };
  }
  return { storedAs: name };
}

/** Returns the person's draft of a page, or `undefined` if they have none or have not signed in. */
export const findDraft = async (view: View, name: string): Promise<Draft | undefined> =>
  view.person.id ? (await locateDraft(view, name)).draft : undefined;

export const listDrafts = (view: View): Promise<DraftSummary[]> => view.wiki.drafts.list(requireAccountId(view));

/** Returns a draft with one of its saves: the one with this number, or else the latest. Throws if there is none. */
export async function requireDraft(
  view: View,
  name: string,
  number?: string,
): Promise<{ draft: Draft; save: DraftSave }> {
  const draft = await findDraft(view, name);
  const save = draft?.saves.findLast((one) => !number || one.number === number);
  if (draft && save) return { draft, save };
  throw new Refusal(view.person.id ? 'not_found' : 'unauthenticated', 'You have no such draft of “{name}”.', { name });
}

/** Adds a save to the person's draft of a page, and returns it. Without `uploads`, it keeps the previous save's. */
export async function saveDraft(view: View, edit: Edit): Promise<DraftSave> {
  const { name: typed, text, base, summary = '' } = edit;
  const { wiki } = view;
  const name = normalizeName(typed);
  assertWritable(wiki);
  assertValidName(name);
  const refusal = view.refusalToChange(pageLocation(name), 'propose');
  if (refusal) throw refusal;
  view.checkPageSize(Buffer.byteLength(text));
  await wiki.whenHistoryReady();
  const page = view.resolver.pageNamed(name);
  const published = (page && view.lastRevision(page)?.version) ?? 0;
  await wiki.uploads.keepForDraft(view.person, edit.uploads ?? []);
  const { storedAs } = await locateDraft(view, name);
  return wiki.drafts.update(requireAccountId(view), storedAs, (draft) => {
    const [version, count] = draft.saves.at(-1)?.number.split('.').map(Number) ?? [];
    const number = `${published}.${version === published ? (count ?? 0) + 1 : 1}`;
    const uploads = edit.uploads ?? draft.saves.at(-1)?.uploads;
    const added = { number, text, base, uploads, comment: toSummaryLine(summary), time: Date.now() };
    draft.name ||= name;
    draft.saves.push(added);
    const size = (): number => draft.saves.reduce((sum, one) => sum + one.text.length, 0);
    while (draft.saves.length > 1 && (draft.saves.length > MAX_SAVES || size() > MAX_DRAFT_BYTES)) draft.saves.shift();
    return added;
  });
}

/** Adds a copy of an earlier save as the latest one. */
export async function restoreDraft(view: View, name: string, number: string): Promise<DraftSave> {
  const { save } = await requireDraft(view, name, number);
  return saveDraft(view, { ...save, name, summary: `Restore draft ${number}` });
}

export async function discardDraft(view: View, name: string): Promise<void> {
  const { storedAs, draft } = await locateDraft(view, name);
  const uploads = draft?.saves.flatMap((one) => one.uploads ?? []) ?? [];
  await view.wiki.drafts.remove(requireAccountId(view), storedAs);
  await view.wiki.uploads.remove(view.person, uploads, { withDraft: true });
}

/** Saves the latest state of a draft as a revision, merged with whatever has changed since it was begun. */
export async function publishDraft(view: View, name: string, summary?: string): ReturnType<typeof savePage> {
  const { draft, save } = await requireDraft(view, name);
  const { text, base, comment, uploads } = save;
  const saved = await savePage(view, {
    name: draft.name,
    text,
    base,
    uploads,
    summary: summary || comment,
  });
  await discardDraft(view, name);
  return saved;
}
