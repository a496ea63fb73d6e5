/** Fetching from and pushing to another repository, named by a URL or as one of this repository's remotes. */
import { ATTRIBUTES_FILE } from '../filtering/attributes.js';
import { NO_COMMIT } from '../refs/refs.js';
import type { Repository } from '../repository.js';
import { StoreError, TimeoutError } from '../store-error.js';

/** Where the last fetched commit is kept. Clients are not shown this ref. */
export const UPSTREAM_REF = 'refs/sheaf/upstream';
/** How long a remote may stay silent. It doubles after each timeout, so that a slow one gets through in the end. */
const SILENCE_MS = { first: 20_000, most: 10 * 60_000 };

export class Remote {
  private idleMs = SILENCE_MS.first;

  constructor(
    private readonly repository: Repository,
    readonly address: string,
    private readonly signal: AbortSignal,
  ) {}

  /** The branch that the remote's HEAD names. */
  async defaultBranch(): Promise<string> {
    const branch = /^ref: (refs\/heads\/\S+)\tHEAD/m.exec(await this.run(['ls-remote', '--symref'], 'HEAD'))?.[1];
    if (!branch) throw new StoreError('The repository to mirror has no branch yet.');
    return branch;
  }

  /** Fetches one ref and gives its commit, or nothing if the remote lacks it. */
  async fetch(ref: string, { check = false } = {}): Promise<string | undefined> {
    await this.repository.refs.clearLocks(UPSTREAM_REF);
    const options = [
      '--progress',
      '--no-tags',
      '--no-write-fetch-head',
      '--no-auto-gc',
      '--no-recurse-submodules',
      '--refmap=',
    ];
    try {
      await this.run(['fetch', ...options], `+${ref}:${UPSTREAM_REF}`, [`fetch.fsckObjects=${check}`]);
    } catch (error) {
      if (error instanceof StoreError && error.message.includes("couldn't find remote ref")) return undefined;
      throw error;
    }
    return this.repository.refs.read(UPSTREAM_REF);
  }

  /** Sets the remote's ref, only if it still is at `expected`. So a push never undoes a rewrite since the last fetch. */
  async push(commit: string, ref: string, expected: string | undefined): Promise<void> {
    if (!this.repository.blobs.lfs.isUnused) await this.transferLfsObjects('push', commit);
    await this.run(['push', '--progress', `--force-with-lease=${ref}:${expected ?? NO_COMMIT}`], `${commit}:${ref}`);
  }

  /** Carries the Git LFS objects of a commit's whole history, if its attributes ask for any. */
  async transferLfsObjects(direction: 'fetch' | 'push', commit: string): Promise<void> {
    const { git } = this.repository;
    const search = ['grep', '-l', '-F', 'filter=lfs', commit, '--', `:(glob)**/${ATTRIBUTES_FILE}`];
    if (!(await git.text(search, { allow: [1] }))) return;
    await git.run(['lfs', 'version']).catch(() => {
      throw new StoreError('This wiki keeps files in Git LFS. Install git-lfs on the server to carry them.');
    });
    const settings = ['lfs.forceprogress=true', 'lfs.locksverify=false', 'lfs.allowincompletepush=true'];
    await this.run(['lfs', direction, '--all'], commit, settings);
  }

  private async run(command: string[], refspec: string, settings: string[] = []): Promise<string> {
    const git = this.repository.git.configured(settings);
    const { signal, idleMs } = this;
    try {
      return await git.text([...command, '--', this.address, refspec], { signal, idleMs });
    } catch (error) {
      if (error instanceof TimeoutError) this.idleMs = Math.min(SILENCE_MS.most, 2 * idleMs);
      throw error;
    }
  }
}
