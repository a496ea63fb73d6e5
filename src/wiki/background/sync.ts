import type { Settings } from '../../pages/settings.js';
import { Remote } from '../../store/remote.js';
import { StoreError } from '../../store/store-error.js';
import { takeIn } from '../take-in.js';
import type { Wiki } from '../wiki.js';
import { whileWriting } from '../write.js';
import { repeat } from './repeat.js';

const LOOK_EVERY_MS = 1000;

async function syncOnce(
  wiki: Wiki,
  { remote: name, branch }: NonNullable<Settings['sync']>,
): Promise<string | undefined> {
  const { repository } = wiki;
  if (!(await repository.git.text(['remote'])).split('\n').includes(name)) {
    throw new StoreError(`The served repository has no remote “${name}”. Run there: git remote add ${name} URL`);
  }
  const remote = new Remote(repository, name, wiki.signal);
  const ref = branch ? `refs/heads/${branch}` : repository.branch;
  const theirs = await remote.fetch(ref, { check: true });
  if (theirs && theirs !== repository.head()) await whileWriting(wiki, () => takeIn(wiki, theirs, name));
  const head = repository.head();
  if (head && head !== theirs) await remote.push(head, ref);
  return head;
}

/** Keeps the branch and the remote that wiki.yaml names in step: soon after each change here, and every so often. */
export function syncWithRemote(wiki: Wiki): void {
  const { upstream } = wiki;
  let synced: string | undefined;
  const wake = repeat(wiki, {
    name: 'Syncing',
    async run() {
      const { sync } = wiki.settings;
      const isDue = Date.now() - (upstream.lastSuccess ?? 0) >= (sync?.seconds ?? 0) * 1000 || upstream.error;
      if (sync && (isDue || synced !== wiki.indexes.head)) {
        synced = await syncOnce(wiki, sync);
        upstream.lastSuccess = Date.now();
      }
      upstream.error = undefined;
      return LOOK_EVERY_MS;
    },
    onFailure(error) {
      upstream.error = error.message;
    },
  });
  upstream.refresh = (): void => {
    synced = undefined;
    wake();
  };
}
