/** Reading the history of one page or attachment. */

import { type FileHistory, latestOf, type Revision } from '../../indexes/index.js';
import type { Diff } from '../../pages/diff.js';
import type { Location } from '../../pages/paths.js';
import { Refusal } from '../../pages/refusal.js';
import { decodeText, isBinary } from '../../pages/text.js';
import type { Window } from '../../runtime/collections.js';
import type { FileVersion } from '../../store/filtering/blobs.js';
import { noSuchPage, pageLocation, type View } from './view.js';

export type Baseline = 'previous' | 'major' | 'author';

/**
 * Returns the history of the deleted page or attachment that last had a name, or `undefined` if there is none that this
 * person may read.
 */
export function findDeletedHistory(view: View, location: Location): FileHistory | undefined {
  const history = view.wiki.fullIndex.timeline.findDeleted(location);
  return history && view.seesRevision(latestOf(history)) ? history : undefined;
}

/**
 * Returns the history of the page with a name, or else of a deleted page that had it. Throws a `Refusal` if neither.
 */
export async function requirePageHistory(view: View, name: string): Promise<FileHistory> {
  await view.wiki.whenHistoryReady();
  const page = view.resolver.pageNamed(name);
  const deleted = page ? undefined : findDeletedHistory(view, pageLocation(name));
  const history = deleted ?? view.historyAt((page ?? view.requirePage(name)).path);
  if (!history) throw noSuchPage(name);
  return history;
}

/** Returns the revision with a number, or the one that was current at a commit. Throws a `Refusal` if there is none. */
export function requireRevision(view: View, history: FileHistory, selector: string): Revision {
  const { timeline } = view.wiki.fullIndex;
  const revisions = view.revisions(history);
  const numbered = /^\d+$/.test(selector) ? revisions.find(({ version }) => version === Number(selector)) : undefined;
  const entry = numbered || selector.length < 7 ? undefined : timeline.findEntry(selector.toLowerCase());
  const found = numbered ?? (entry && revisions.findLast(({ commit }) => timeline.contains(entry, commit)));
  if (!found) throw new Refusal('not_found', 'There is no revision “{version}”.', { version: selector });
  return found;
}

/**
 * Returns the revision to compare one with: the previous one, the previous major one, or the last by someone else.
 * Returns `undefined` if there is none.
 */
export function baselineOf(view: View, revision: Revision, baseline: Baseline = 'previous'): Revision | undefined {
  const qualifies = ({ commit }: Revision): boolean =>
    baseline === 'previous' || (baseline === 'major' ? !commit.minor : commit.author !== revision.commit.author);
  return view.revisions(revision.history).findLast((other) => other.version < revision.version && qualifies(other));
}

/** Compares two versions of a file. Returns `undefined` if either is binary, too large for a page or unreadable. */
export async function compareBlobs(
  view: View,
  before: Partial<FileVersion> | undefined,
  after: Partial<FileVersion> | undefined,
): Promise<Diff | undefined> {
  const textOf = async ({ oid, path = '' }: Partial<FileVersion> = {}): Promise<string | undefined> => {
    if (!oid) return '';
    const bytes = await view.bytes({ path, oid }).catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
    });
    const isText = bytes && !isBinary(bytes) && bytes.toString('latin1', 0, 5) !== '%PDF-';
    return isText ? decodeText(bytes, view.wiki.settings.encoding) : undefined;
  };
  const [old, fresh] = await Promise.all([textOf(before), textOf(after)]);
  if (old === undefined || fresh === undefined) return undefined;
  return view.wiki.workers.run('diffTexts', old.length + fresh.length, old, fresh);
}

export interface BlameRun {
  revision: Revision;
  firstLine: number;
  lines: string[];
}

const BLAME_BATCH_BYTES = 8 * 2 ** 20;

/** Returns the revision that introduced each line of `last`, as runs of lines. A restored page keeps its authors. */
export async function blame(
  view: View,
  last: Revision,
  { offset, limit }: Window,
): Promise<{ runs: BlameRun[]; more: boolean }> {
  const revisions = view.revisions(last.history).filter(({ version, oid }) => oid && version <= last.version);
  let origins: number[] = [];
  let text = '';
  for (let done = 0; done < revisions.length; ) {
    const texts = [text];
    let bytes = 0;
    while (done + texts.length <= revisions.length && bytes < BLAME_BATCH_BYTES) {
      text = await view.text(revisions[done + texts.length - 1] as Revision);
      texts.push(text);
      bytes += text.length;
    }
    origins = await view.wiki.workers.run('traceLines', bytes, origins, texts, done - 1);
    done += texts.length - 1;
  }
  const runs: BlameRun[] = [];
  const lines = text.split('\n', Math.min(origins.length, offset + limit)).slice(offset);
  lines.forEach((line, at) => {
    const revision = revisions[origins[offset + at] ?? 0] as Revision;
    if (runs.at(-1)?.revision !== revision) runs.push({ revision, firstLine: offset + at + 1, lines: [] });
    runs.at(-1)?.lines.push(line);
  });
  return { runs, more: origins.length > offset + limit };
}
