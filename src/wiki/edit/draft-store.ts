import { z } from 'zod';
import { digest } from '../../access/secrets.js';
import { foldName, normalizeName } from '../../pages/names.js';
import { JsonDocuments } from '../../state/json-documents.js';
import type { StateStore } from '../../state/state-store.js';

const saveSchema = z.object({
  /** The published revision and a count, such as `1.2`. */
  number: z.string(),
  text: z.string(),
  base: z.string().optional(),
  comment: z.string(),
  /** The ids of its pending uploads. */
  uploads: z.array(z.string()).optional(),
  time: z.number(),
});
const draftSchema = z.object({ name: z.string().default(''), saves: z.array(saveSchema).default([]) });

export type DraftSave = z.output<typeof saveSchema>;
export type Draft = z.output<typeof draftSchema>;

export interface DraftSummary {
  name: string;
  latest: DraftSave;
}

const folderOf = (accountId: string): string => `drafts/${accountId}`;
const keyOf = (accountId: string, pageName: string): string =>
  `${folderOf(accountId)}/${digest(foldName(normalizeName(pageName))).slice(0, 32)}.json`;

/** Stores each account's drafts by the names of their pages. */
export class DraftStore {
  private readonly documents: JsonDocuments<typeof draftSchema>;

  constructor(private readonly state: StateStore) {
    this.documents = new JsonDocuments(state.blobs, draftSchema);
  }

  async find(accountId: string, pageName: string): Promise<Draft | undefined> {
    const draft = await this.documents.read(keyOf(accountId, pageName));
    return draft.saves.length > 0 ? draft : undefined;
  }

  /** Returns an account's drafts, the most recently saved first. */
  async list(accountId: string): Promise<DraftSummary[]> {
    const drafts: DraftSummary[] = [];
    for (const { key } of await this.state.blobs.list(folderOf(accountId))) {
      const draft = key.endsWith('.json') ? await this.documents.read(key) : undefined;
      const latest = draft?.saves.at(-1);
      if (draft && latest) drafts.push({ name: draft.name, latest });
    }
    return drafts.sort((a, b) => b.latest.time - a.latest.time);
  }

  /** Lets `change` modify a draft in place. A new draft has no saves. */
  update<Result>(accountId: string, pageName: string, change: (draft: Draft) => Result): Promise<Result> {
    return this.documents.update(keyOf(accountId, pageName), change);
  }

  remove(accountId: string, pageName: string): Promise<void> {
    return this.state.blobs.remove(keyOf(accountId, pageName));
  }

  removeAllOf(accountId: string): Promise<void> {
    return this.state.blobs.remove(folderOf(accountId));
  }
}
