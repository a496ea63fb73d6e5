/** Unpublished work, kept in private state. Only its author can see it, and it is never in the repository. */
import { existsSync, readdirSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { digest } from '../../access/secrets.js';
import { StateFile } from '../../access/state-file.js';
import { oneLine } from '../../indexes/commit-message.js';
import { foldName, tidyName } from '../../pages/names.js';
import { checkName } from '../../pages/paths.js';
import { Refusal } from '../../pages/refusal.js';
import { pageCalled, type View } from '../read/view.js';
import { type Edit, savePage } from './save.js';
import { refuseIfReadOnly } from './write.js';

const MAX_SAVES = 100;
const MAX_DRAFT_BYTES = 20 * 2 ** 20;

const save = z.object({
  /** The published revision and a count, such as `1.2`. */
  number: z.string(),
  text: z.string(),
  base: z.string().optional(),
  comment: z.string(),
  /** The ids of the uploads that wait for it. */
  uploads: z.array(z.string()).optional(),
  time: z.number(),
});
const schema = z.object({ name: z.string().default(''), saves: z.array(save).default([]) });

export type DraftSave = z.output<typeof save>;
export type Draft = z.output<typeof schema>;

export const draftsFolder = (stateDirectory: string, accountId: string): string =>
  join(stateDirectory, 'drafts', accountId);

function folderOf({ wiki, person }: View): string {
  if (!person.id) throw new Refusal('unauthenticated', 'Sign in to keep drafts.');
  return draftsFolder(wiki.stateDirectory, person.id);
}

/** A draft is kept under the name that its page had when it was begun. */
function pathOf(view: View, name: string): string {
  const pathFor = (one: string): string => join(folderOf(view), `${digest(foldName(tidyName(one))).slice(0, 32)}.json`);
  const page = view.resolver.pageNamed(name);
  const paths = new Set(
    view.revisions(page && view.wiki.indexes.timeline.lineageAt(page.path)).map(({ path }) => path),
  );
  const former = [...paths].map((path) => view.locate(path).name).filter((one) => view.page(one) === page);
  return [name, ...former].map(pathFor).find(existsSync) ?? pathFor(name);
}

export function draftOf(view: View, name: string): Draft | undefined {
  const draft = view.person.id ? new StateFile(pathOf(view, name), schema).read() : undefined;
  return draft && draft.saves.length > 0 ? draft : undefined;
}

export const draftsOf = (view: View): ReturnType<typeof draftsIn> => draftsIn(folderOf(view));

/** The latest first. */
export function draftsIn(folder: string): { name: string; latest: DraftSave }[] {
  return (existsSync(folder) ? readdirSync(folder) : [])
    .filter((file) => file.endsWith('.json'))
    .map((file) => new StateFile(join(folder, file), schema).read())
    .flatMap(({ name, saves }) => saves.slice(-1).map((latest) => ({ name, latest })))
    .sort((a, b) => b.latest.time - a.latest.time);
}

/** One save of a draft by its number, or else the latest. */
export function draftSave(view: View, name: string, number?: string): DraftSave {
  const found = draftOf(view, name)?.saves.findLast((one) => !number || one.number === number);
  if (!found)
    throw new Refusal(view.person.id ? 'not_found' : 'unauthenticated', 'You have no such draft of “{name}”.', {
      name,
    });
  return found;
}

/** Without `uploads`, a save keeps those of the one before. */
export async function saveDraft(view: View, edit: Edit): Promise<DraftSave> {
  const { name: typed, text, base, summary = '' } = edit;
  const { wiki } = view;
  const name = tidyName(typed);
  refuseIfReadOnly(wiki);
  checkName(name);
  const refusal = view.refusalToChange(pageCalled(name), 'propose');
  if (refusal) throw refusal;
  view.checkPageSize(Buffer.byteLength(text));
  await wiki.indexes.whenHistoryReady();
  const page = view.resolver.pageNamed(name);
  const published = (page && view.lastRevision(page)?.version) ?? 0;
  await wiki.uploads.keepForDraft(view.person, edit.uploads ?? []);
  return new StateFile(pathOf(view, name), schema).update((draft) => {
    const [version, count] = draft.saves.at(-1)?.number.split('.').map(Number) ?? [];
    const number = `${published}.${version === published ? (count ?? 0) + 1 : 1}`;
    const uploads = edit.uploads ?? draft.saves.at(-1)?.uploads;
    const added = { number, text, base, uploads, comment: oneLine(summary), time: Date.now() };
    draft.name ||= name;
    draft.saves.push(added);
    const size = (): number => draft.saves.reduce((sum, one) => sum + one.text.length, 0);
    while (draft.saves.length > 1 && (draft.saves.length > MAX_SAVES || size() > MAX_DRAFT_BYTES)) draft.saves.shift();
    return added;
  });
}

/** Makes an earlier save the latest again, as a new one. */
export function restoreDraft(view: View, name: string, number: string): Promise<DraftSave> {
  return saveDraft(view, { ...draftSave(view, name, number), name, summary: `Restore draft ${number}` });
}

export async function discardDraft(view: View, name: string): Promise<void> {
  const uploads = draftOf(view, name)?.saves.flatMap((one) => one.uploads ?? []) ?? [];
  await rm(pathOf(view, name), { force: true });
  await view.wiki.uploads.remove(view.person, uploads, { withDraft: true });
}

/** Saves the latest state of a draft as a revision, merged with whatever has changed since it was begun. */
export async function publishDraft(view: View, name: string, summary?: string): ReturnType<typeof savePage> {
  const { text, base, comment, uploads } = draftSave(view, name);
  const saved = await savePage(view, {
    name: draftOf(view, name)?.name ?? name,
    text,
    base,
    uploads,
    summary: summary || comment,
  });
  await discardDraft(view, name);
  return saved;
}
