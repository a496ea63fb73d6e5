import { statSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { OPERATOR } from '../../access/person.js';
import type { Repository } from '../../store/repository.js';
import { StoreError } from '../../store/store-error.js';
import { Remote, UPSTREAM_REF } from '../../store/transport/remote.js';
import { commitDirtyFiles, moveBranch, withWriteLock } from '../edit/write.js';
import type { Wiki } from '../wiki.js';
import { LfsFetcher } from './lfs-fetcher.js';
import { startPeriodicTask } from './periodic-task.js';

const POLL_MS = 5000;

/**
 * Returns the web address of a mirror's primary, without credentials, or `undefined` if its git URL is not that of a
 * Sheaf served over HTTP.
 */
export function primaryUrl(mirror: string): string | undefined {
  const url = URL.canParse(mirror) ? new URL(mirror) : undefined;
  const prefix = url && /^(.*)\/wiki\.git\/?$/.exec(url.pathname)?.[1];
  return url?.protocol.startsWith('http') && prefix !== undefined ? url.origin + prefix : undefined;
}

/** Fills a repository that has no commit yet from the primary. */
export async function cloneFromPrimary(repository: Repository, url: string): Promise<void> {
  const remote = new Remote(repository, url, new AbortController().signal);
  const branch = await remote.defaultBranch();
  const head = await remote.fetch('HEAD');
  // `startMirroring` tries again, and reports a failure.
  if (head) await remote.transferLfsObjects('fetch', head).catch(() => {});
  await repository.git.run(['symbolic-ref', 'HEAD', branch]);
  if (head) await repository.writer.moveRef(branch, undefined, head, OPERATOR);
}

/** Keeps the branch at the primary's head, even across a rewrite, but never drops a commit that was made here. */
export function startMirroring(wiki: Wiki, url: string): void {
  const { repository, upstream } = wiki;
  const remote = new Remote(repository, url, wiki.signal);
  const lastContactFile = join(wiki.stateDirectory, 'cache', 'last-contact');
  upstream.lastSuccess = statSync(lastContactFile, { throwIfNoEntry: false })?.mtimeMs;
  let lastMirrored = repository.refs.read(UPSTREAM_REF);
  const lfs = new LfsFetcher(wiki);

  async function moveTo(theirs: string): Promise<void> {
    await commitDirtyFiles(
      wiki,
      (await repository.diff(wiki.head, theirs)).map(({ path }) => path),
    );
    const { head } = wiki;
    if (head && head !== lastMirrored && (await repository.mergeBase(head, theirs)) !== head) {
      throw new StoreError(
        'This repository has commits that the primary lacks. Push them there, or mirror into an empty folder.',
      );
    }
    await moveBranch(wiki, head, theirs, OPERATOR);
  }

  upstream.refresh = startPeriodicTask(wiki, {
    name: 'Following the primary',
    async run() {
      const theirs = await remote.fetch('HEAD');
      if (!theirs) throw new StoreError('The primary has no branch.');
      await lfs.fetch(remote, theirs);
      if (theirs !== repository.head()) await withWriteLock(wiki, () => moveTo(theirs));
      lastMirrored = theirs;
      Object.assign(upstream, { lastSuccess: Date.now(), error: undefined });
      await mkdir(join(lastContactFile, '..'), { recursive: true, mode: 0o700 });
      await writeFile(lastContactFile, `${theirs}\n`);
      return POLL_MS;
    },
    onFailure(error) {
      upstream.error = error.message;
    },
  });
}
