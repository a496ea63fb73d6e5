/** Fetching from and pushing to another repository, named by a URL or as one of this repository's remotes. */
import { ATTRIBUTES_FILE } from '../filtering/attributes.js';
import { ZERO_OID } from '../refs/refs.js';
import type { Repository } from '../repository.js';
import { StoreError, TimeoutError } from '../store-error.js';

/** Where the last fetched commit is kept. Clients are not shown this ref. */
export const UPSTREAM_REF = 'refs/sheaf/upstream';
/**
 * The timeout for a remote that sends no output. It doubles after each timeout, so a slow remote succeeds eventually.
 */
const IDLE_TIMEOUT_MS = { initial: 20_000, max: 10 * 60_000 };

export class Remote {
  private idleTimeoutMs = IDLE_TIMEOUT_MS.initial;

  constructor(
    private readonly repository: Repository,
    readonly address: string,
    private readonly signal: AbortSignal,
  ) {}

  /** Returns the branch that the remote's HEAD names. Throws a `StoreError` if it has none. */
  async defaultBranch(): Promise<string> {
    const branch = /^ref: (refs\/heads\/\S+)\tHEAD/m.exec(await this.run(['ls-remote', '--symref'], 'HEAD'))?.[1];
    if (!branch) throw new StoreError('The repository to mirror has no branch yet.');
    return branch;
  }

  /** Fetches a ref and returns its commit, or `undefined` if the remote lacks it. `check` runs fsck on the objects. */
  async fetch(ref: string, { check = false } = {}): Promise<string | undefined> {
    await this.repository.refs.waitForLocks(UPSTREAM_REF);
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

  /** Sets the remote's ref only if it is still at `expected`, so a rewrite since the last fetch is never undone. */
  async push(commit: string, ref: string, expected: string | undefined): Promise<void> {
    if (!this.repository.blobs.lfs.isUnused) await this.transferLfsObjects('push', commit);
    await this.run(['push', '--progress', `--force-with-lease=${ref}:${expected ?? ZERO_OID}`], `${commit}:${ref}`);
  }

  /** Transfers the Git LFS objects of a commit's whole history, if its attributes use LFS. */
  async transferLfsObjects(direction: 'fetch' | 'push', commit: string): Promise<void> {
    const { git } = this.repository;
    const search = ['grep', '-l', '-F', 'filter=lfs', commit, '--', `:(glob)**/${ATTRIBUTES_FILE}`];
    if (!(await git.text(search, { allowedExitCodes: [1] }))) return;
    await git.run(['lfs', 'version']).catch(() => {
      throw new StoreError('This wiki keeps files in Git LFS. Install git-lfs on the server to carry them.');
    });
    const settings = ['lfs.forceprogress=true', 'lfs.locksverify=false', 'lfs.allowincompletepush=true'];
    await this.run(['lfs', direction, '--all'], commit, settings);
  }

  private async run(command: string[], refspec: string, settings: string[] = []): Promise<string> {
    const git = this.repository.git.withConfig(settings);
    const { signal, idleTimeoutMs } = this;
    try {
      return await git.text([...command, '--', this.address, refspec], { signal, idleTimeoutMs });
    } catch (error) {
      if (error instanceof TimeoutError) this.idleTimeoutMs = Math.min(IDLE_TIMEOUT_MS.max, 2 * idleTimeoutMs);
      throw error;
    }
  }
}
