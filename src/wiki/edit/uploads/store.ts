/** The files that people have dropped into the editor, kept in private state until their page is saved. */
import { existsSync, readdirSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { DAY_MS } from '../../../access/account.js';
import type { Person } from '../../../access/person.js';
import { newSecret } from '../../../access/secrets.js';
import { StateFile } from '../../../access/state-file.js';
import { Refusal } from '../../../pages/refusal.js';
import { formatSize } from '../../../pages/settings.js';
import { writeDurably } from '../../../runtime/durable-file.js';
import { ageOf } from '../../../runtime/lock.js';

const LIFETIME_MS = 7 * DAY_MS;
const MAX_FILES = 500;
/** Visitors without an account share a folder. Each knows only the ids of their own files, which cannot be guessed. */
const VISITORS = 'visitors';
const INDEX = 'index.json';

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

export const uploadsFolder = (stateDirectory: string, owner = ''): string => join(stateDirectory, 'uploads', owner);

const isLive = ({ created, isInDraft }: PendingUpload): boolean => isInDraft || created + LIFETIME_MS > Date.now();

export class UploadStore {
  private readonly indexes = new Map<string, StateFile<typeof schema>>();

  constructor(private readonly stateDirectory: string) {}

  /** Stores a file, unless its owner's would then be larger than `quota` together. */
  async add(
    person: Person,
    file: Pick<PendingUpload, 'name' | 'address'>,
    content: Buffer,
    quota: number,
  ): Promise<PendingUpload> {
    const owner = person.id ?? VISITORS;
    const added = { ...file, id: newSecret(), size: content.length, created: Date.now() };
    await this.indexOf(owner).update(({ uploads }) => {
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
    await writeDurably(this.pathOf(owner, added.id), content, 0o600).catch(async (error: unknown) => {
      await this.removeFrom(owner, ({ id }) => id === added.id);
      throw error;
    });
    return added;
  }

  /** Returns a person's upload with its content, or `undefined` if it is gone or someone else's. */
  find(person: Person, id: string): (PendingUpload & { read(): Promise<Buffer> }) | undefined {
    for (const owner of this.ownersFor(person)) {
      const found = this.indexOf(owner)
        .read()
        .uploads.find((one) => one.id === id && isLive(one));
      if (found) return { ...found, read: () => readFile(this.pathOf(owner, id)) };
    }
    return undefined;
  }

  async keepForDraft(person: Person, ids: string[]): Promise<void> {
    for (const owner of this.ownersOf(person, ids)) {
      await this.indexOf(owner).update(({ uploads }) => {
        for (const upload of uploads) if (ids.includes(upload.id)) upload.isInDraft = true;
      });
    }
  }

  /** Those that a draft needs go only `withDraft`. */
  async remove(person: Person, ids: string[], { withDraft = false } = {}): Promise<void> {
    for (const owner of this.ownersOf(person, ids))
      await this.removeFrom(owner, ({ id, isInDraft }) => ids.includes(id) && (withDraft || !isInDraft));
  }

  /** Removes what has been abandoned, and what a crash has left half done. */
  async removeExpired(): Promise<void> {
    const root = uploadsFolder(this.stateDirectory);
    for (const owner of existsSync(root) ? readdirSync(root) : []) {
      const { uploads } = this.indexOf(owner).read();
      if (!uploads.every(isLive)) await this.removeFrom(owner, (upload) => !isLive(upload));
      for (const name of readdirSync(join(root, owner))) {
        const isStray = name !== INDEX && !uploads.some(({ id }) => id === name);
        if (isStray && (ageOf(this.pathOf(owner, name)) ?? 0) > DAY_MS)
          await rm(this.pathOf(owner, name), { force: true });
      }
    }
  }

  private async removeFrom(owner: string, isMeant: (upload: PendingUpload) => boolean): Promise<void> {
    const removed = await this.indexOf(owner).update((state) => {
      const meant = state.uploads.filter(isMeant);
      state.uploads = state.uploads.filter((upload) => !meant.includes(upload));
      return meant;
    });
    for (const { id } of removed) await rm(this.pathOf(owner, id), { force: true });
  }

  /** Someone may sign in between dropping a file and saving. */
  private ownersFor({ id }: Person): string[] {
    return id ? [id, VISITORS] : [VISITORS];
  }

  private ownersOf(person: Person, ids: string[]): string[] {
    const hasAny = (owner: string): boolean =>
      this.indexOf(owner)
        .read()
        .uploads.some(({ id }) => ids.includes(id));
    return ids.length > 0 ? this.ownersFor(person).filter(hasAny) : [];
  }

  private pathOf(owner: string, name: string): string {
    return join(uploadsFolder(this.stateDirectory, owner), name);
  }

  private indexOf(owner: string): StateFile<typeof schema> {
    const index = this.indexes.get(owner) ?? new StateFile(this.pathOf(owner, INDEX), schema);
    this.indexes.set(owner, index);
    return index;
  }
}
