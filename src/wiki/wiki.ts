import { join } from 'node:path';
import pLimit, { type LimitFunction } from 'p-limit';
import { Accounts } from '../access/accounts.js';
import type { Precinct } from '../access/gate.js';
import { AccessCache } from '../access/read-access.js';
import type { Rules } from '../access/rules.js';
import { Indexes } from '../indexes/indexes.js';
import { PAGE_JOBS } from '../pages/jobs.js';
import type { Settings } from '../pages/settings.js';
import { packageFile } from '../runtime/package-file.js';
import { WorkerPool } from '../runtime/worker-pool.js';
import { FileStateStore } from '../state/files/index.js';
import type { StateStore } from '../state/state-store.js';
import { folderStateDirectory, type Repository } from '../store/repository.js';
import { DraftStore } from './edit/draft-store.js';
import { UploadStore } from './edit/uploads/store.js';
import { PushLog } from './git/push-log.js';
import { Hits } from './read/hits.js';
import { Thumbnails } from './read/pictures/thumbnails.js';
import { ProposalStore } from './review/proposal-store.js';

/** pino's loggers fit. */
export interface Logger {
  info(details: object, message?: string): void;
  warn(details: object, message?: string): void;
  error(details: object, message?: string): void;
}

export interface WikiOptions {
  /** Where private state is kept. By default, `sheaf` in the git directory. */
  state?: string;
  /** Lets anyone edit and push as an editor, without an account. */
  open?: boolean;
  /** Commits the files that people save on disk. */
  autocommit?: boolean;
  /** The git URL of the wiki that this one is a read-only copy of. */
  mirror?: string;
  /** URLs to call whenever the branch moves, such as the webhooks of mirrors. */
  notify?: string[];
  /** Signs the calls to `notify`, and is asked of calls to this wiki's webhook. */
  webhookSecret?: string;
  log?: Logger;
}

export type SyncSide = 'wiki' | 'remote';

/** How a mirror or a sync is doing. */
export interface UpstreamStatus {
  /** When the two sides were last known to agree, in milliseconds since 1970. */
  lastSuccess?: number;
  error?: string;
  /** Why some Git LFS objects were not fetched. The pages are in step all the same. */
  lfsError?: string;
  /** Set while a sync is paused, to the side whose history was rewritten. */
  rewritten?: SyncSide;
}

const SILENT: Logger = { info() {}, warn() {}, error() {} };

export const stateDirectoryOf = (repository: Repository, { state }: WikiOptions): string =>
  state ?? folderStateDirectory(repository.gitdir, repository.folder);

/** The parts of one open wiki. What can be done with it is in the functions beside this file. */
export class Wiki {
  readonly log: Logger;
  readonly stateDirectory: string;
  readonly state: StateStore;
  readonly indexes: Indexes;
  readonly workers = new WorkerPool(PAGE_JOBS, packageFile('dist/pages/worker.js'));
  readonly access: AccessCache;
  readonly accounts: Accounts;
  readonly pushers: PushLog;
  readonly hits: Hits;
  readonly proposals: ProposalStore;
  readonly drafts: DraftStore;
  readonly uploads: UploadStore;
  readonly thumbnails: Thumbnails;
  /** The commit that the files on disk were last brought to. */
  followedHead: string | undefined;
  readonly upstream: UpstreamStatus & { refresh?: () => void; queue: LimitFunction } = { queue: pLimit(1) };
  private readonly closing = new AbortController();
  private readonly chores: Promise<unknown>[] = [];

  /** Given a commit, the wiki shows that and does not follow the branch. */
  constructor(
    readonly repository: Repository,
    readonly options: WikiOptions,
    commit?: string,
  ) {
    this.log = options.log ?? SILENT;
    this.stateDirectory = stateDirectoryOf(repository, options);
    this.state = new FileStateStore(this.stateDirectory);
    this.indexes = new Indexes(repository, this.workers, {
      commit,
      cachePath: join(this.stateDirectory, 'cache', 'index'),
      onError: (err) => this.log.error({ err }, 'Indexing failed'),
    });
    this.access = new AccessCache(this.indexes);
    this.accounts = new Accounts(this.state);
    this.pushers = new PushLog(this.state);
    this.proposals = new ProposalStore(this.state);
    this.drafts = new DraftStore(this.state);
    this.uploads = new UploadStore(this.state);
    this.thumbnails = new Thumbnails(this.stateDirectory, repository.blobs, (error) =>
      this.log.warn({ reason: (error as Error).message }, 'A smaller copy of a picture was not kept'),
    );
    this.hits = new Hits(this.state, this.indexes);
  }

  get settings(): Settings {
    return this.indexes.settings;
  }

  get rules(): Rules {
    return this.access.rules;
  }

  get precinct(): Precinct {
    const { repository: archive, indexes, settings, rules, access } = this;
    return { archive, catalog: indexes.catalog, settings, rules, readAccess: access.readAccess };
  }

  /** Aborted when the wiki closes. */
  get signal(): AbortSignal {
    return this.closing.signal;
  }

  /** Has `close` wait for work that ends on `signal`. */
  attend(chore: Promise<unknown>): void {
    this.chores.push(chore);
  }

  /** Ends the background work, lets a save in progress finish, and writes the cache. */
  async close(): Promise<void> {
    this.closing.abort();
    await Promise.allSettled(this.chores);
    await this.repository.writer.idle();
    await this.indexes.close();
    await this.hits.save().catch((err: unknown) => this.log.error({ err }, 'Hit counts were not saved'));
    await this.repository.close();
  }
}
