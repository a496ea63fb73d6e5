/** The files that people have dropped into the editor, kept in private state until their page is saved. */
import { z } from 'zod';
import { DAY_MS } from '../../../access/account.js';
import type { Person } from '../../../access/person.js';
import { newSecret } from '../../../access/secrets.js';
import { Refusal } from '../../../pages/refusal.js';
import { formatSize } from '../../../pages/settings.js';
import { JsonDocuments } from '../../../state/json-documents.js';
import type { BlobStore, StateStore } from '../../../state/state-store.js';

const LIFETIME_MS = 7 * DAY_MS;
const MAX_FILES = 500;
/** Visitors without an account share a folder. Each knows only the ids of their own files, which are unguessable. */
const ANONYMOUS_OWNER = 'visitors';
const ROOT = 'uploads';

const pendingUpload = z.object({
  id: z.string(),
  /** The file's own name, without folders. */
  name: z.string(),
  /** How the page's text refers to it. */
  address: z.string(),
  size: z.number(),
  created: z.number(),
  /** Set while a draft needs it. It does not expire then. */
  isInDraft: z.boolean().optional(),
});
const schema = z.object({ uploads: z.array(pendingUpload).default([]) });

export type PendingUpload = z.output<typeof pendingUpload>;

export interface StoredUpload extends PendingUpload {
  /** Throws a `Refusal` if the content has been removed meanwhile. */
  read(): Promise<Buffer>;
}

const keyOf = (owner: string, id: string): string => `${ROOT}/${owner}/${id}`;
const indexKeyOf = (owner: string): string => keyOf(owner, 'index.json');
/** Someone may sign in between dropping a file and saving. */
const ownersFor = ({ id }: Person): string[] => (id ? [id, ANONYMOUS_OWNER] : [ANONYMOUS_OWNER]);

const isLive = ({ created, isInDraft }: PendingUpload): boolean => isInDraft || created + LIFETIME_MS > Date.now();

export class UploadStore {
  private readonly blobs: BlobStore;
  /** Each owner has one document that lists their uploads. */
  private readonly lists: JsonDocuments<typeof schema>;

  constructor({ blobs }: StateStore) {
    this.blobs = blobs;
    this.lists = new JsonDocuments(blobs, schema);
  }

  /** Stores a file. Throws a `Refusal` if its owner would then have more than `quota` bytes, or too many files. */
  async add(
    person: Person,
    file: Pick<PendingUpload, 'name' | 'address'>,
    content: Buffer,
    quota: number,
  ): Promise<PendingUpload> {
    const owner = person.id ?? ANONYMOUS_OWNER;
    const added = { ...file, id: newSecret(), size: content.length, created: Date.now() };
    await this.lists.update(indexKeyOf(owner), ({ uploads }) => {
      const live = uploads.filter(isLive);
      if (live.length >= MAX_FILES || live.reduce((sum, { size }) => sum + size, added.size) > quota) {
        throw new Refusal(
          'too_large',
          'Files that wait for their page are limited to {size} and {limit} files. Save or discard some drafts first.',
          { size: formatSize(quota), limit: MAX_FILES },
        );
      }
      uploads.push(added);
    });
    await this.blobs.write(keyOf(owner, added.id), content).catch(async (error: unknown) => {
      await this.removeFrom(owner, ({ id }) => id === added.id);
      throw error;
    });
    return added;
  }

  /** Returns a person's uploads with these ids, in their order. Those that are gone or someone else's are left out. */
  async findAll(person: Person, ids: string[]): Promise<StoredUpload[]> {
    const found = new Map<string, StoredUpload>();
    for (const { owner, uploads } of await this.findListsContaining(person, ids)) {
      for (const upload of uploads.filter(isLive))
        found.set(upload.id, { ...upload, read: () => this.readContent(owner, upload.id) });
    }
    return [...new Set(ids)].flatMap((id) => found.get(id) ?? []);
  }

  /** Marks uploads as part of a draft, so that they do not expire. */
  async keepForDraft(person: Person, ids: string[]): Promise<void> {
    for (const { owner } of await this.findListsContaining(person, ids)) {
      await this.lists.update(indexKeyOf(owner), ({ uploads }) => {
        for (const upload of uploads) if (ids.includes(upload.id)) upload.isInDraft = true;
      });
    }
  }

  /** Removes uploads. One that a draft needs is kept, unless `withDraft` is set. */
  async remove(person: Person, ids: string[], { withDraft = false } = {}): Promise<void> {
    for (const { owner } of await this.findListsContaining(person, ids))
      await this.removeFrom(owner, ({ id, isInDraft }) => ids.includes(id) && (withDraft || !isInDraft));
  }

  removeAllOf(accountId: string): Promise<void> {
    return this.blobs.remove(`${ROOT}/${accountId}`);
  }

  /** Removes the uploads that have expired, and content that a crash has left unlisted. */
  async removeExpired(): Promise<void> {
    const stored = await this.blobs.list(ROOT);
    const listed = new Set<string>();
    for (const owner of new Set(stored.map(({ key }) => key.split('/')[1] ?? ''))) {
      const { uploads } = await this.lists.read(indexKeyOf(owner));
      if (!uploads.every(isLive)) await this.removeFrom(owner, (upload) => !isLive(upload));
      listed.add(indexKeyOf(owner));
      for (const { id } of uploads) listed.add(keyOf(owner, id));
    }
    for (const { key, modified } of stored)
      if (!listed.has(key) && Date.now() - modified > DAY_MS) await this.blobs.remove(key);
  }

  private async readContent(owner: string, id: string): Promise<Buffer> {
    const content = await this.blobs.read(keyOf(owner, id));
    if (!content) throw new Refusal('not_found', 'There is nothing at this address.');
    return content;
  }

  private async removeFrom(owner: string, matches: (upload: PendingUpload) => boolean): Promise<void> {
    const removed = await this.lists.update(indexKeyOf(owner), (list) => {
      const matching = list.uploads.filter(matches);
      list.uploads = list.uploads.filter((upload) => !matching.includes(upload));
      return matching;
    });
    for (const { id } of removed) await this.blobs.remove(keyOf(owner, id));
  }

  /** Returns the lists that this person may use and that hold any of these ids. */
  private async findListsContaining(
    person: Person,
    ids: string[],
  ): Promise<{ owner: string; uploads: PendingUpload[] }[]> {
    const owners = ids.length > 0 ? ownersFor(person) : [];
    const lists = await Promise.all(
      owners.map(async (owner) => ({ owner, ...(await this.lists.read(indexKeyOf(owner))) })),
    );
    return lists.filter(({ uploads }) => uploads.some(({ id }) => ids.includes(id)));
  }
}
