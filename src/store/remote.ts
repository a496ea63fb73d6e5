/** Fetching from and pushing to another repository, named by a URL or as one of this repository's remotes. */
import type { Repository } from './repository.js';
import { StoreError } from './store-error.js';

/** Where the last fetched commit is kept. Clients are not shown this ref. */
export const UPSTREAM_REF = 'refs/sheaf/upstream';
/** Gives up on a connection that has stalled. */
const PATIENCE = ['-c', 'http.lowSpeedLimit=1', '-c', 'http.lowSpeedTime=30'];

export class Remote {
  constructor(
    private readonly repository: Repository,
    private readonly address: string,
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
      '--quiet',
      '--no-tags',
      '--no-write-fetch-head',
      '--no-auto-gc',
      '--no-recurse-submodules',
      '--refmap=',
    ];
    try {
      await this.run(['-c', `fetch.fsckObjects=${check}`, 'fetch', ...options], `+${ref}:${UPSTREAM_REF}`);
    } catch (error) {
      if (error instanceof StoreError && error.message.includes("couldn't find remote ref")) return undefined;
      throw error;
    }
    return this.repository.refs.read(UPSTREAM_REF);
  }

  /** Never forces. */
  async push(commit: string, ref: string): Promise<void> {
    await this.run(['push', '--quiet'], `${commit}:${ref}`);
  }

  private run(command: string[], refspec: string): Promise<string> {
    return this.repository.git.text([...PATIENCE, ...command, '--', this.address, refspec], { signal: this.signal });
  }
}
