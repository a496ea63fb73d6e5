import { join } from 'node:path';
import pLimit, { type LimitFunction } from 'p-limit';
import { Accounts } from '../access/accounts.js';
import type { GateContext } from '../access/gate.js';
import { AccessCache } from '../access/read-access.js';
import type { Rules } from '../access/rules.js';
import type { IndexQuery, IndexStatus } from '../indexes/index.js';
import { Indexes } from '../indexes/indexes.js';
import { PAGE_JOBS, type PageJobs } from '../pages/jobs.js';
import { markupModules } from '../pages/plugin-markups.js';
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
import { TreeCache } from './read/tree/cache.js';
import { ProposalStore } from './review/proposal-store.js';

/** The logging methods that Sheaf calls. A pino logger has them. */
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
  /** Signs the calls to `notify`, and verifies calls to this wiki's webhook. */
  webhookSecret?: string;
  log?: Logger;
}

export type SyncSide = 'wiki' | 'remote';

/** The status of a mirror or a sync. */
export interface UpstreamStatus {
  /** When the two sides were last known to agree, in milliseconds since 1970. */
  lastSuccess?: number;
  error?: string;
  /** Why some Git LFS objects were not fetched. The pages are up to date regardless. */
  lfsError?: string;
  /** Set while a sync is paused, to the side whose history was rewritten. */
  rewritten?: SyncSide;
}

const SILENT_LOGGER: Logger = { info() {}, warn() {}, error() {} };

export const stateDirectoryOf = (repository: Repository, { state }: WikiOptions): string =>
  state ?? folderStateDirectory(repository.gitdir, repository.folder);

interface LoadOptions {
  /** The commit to show in place of the branch head. The wiki then does not follow the branch. */
  commit?: string;
  /** Leaves links and search empty, for work that needs only names and history. */
  skipsContent?: boolean;
}

/**
 * One open wiki, as `openWiki` returns it. The members that are marked internal keep their names, but what lies
 * beneath them may change in any release.
 */
export class Wiki {
  readonly log: Logger;
  readonly options: WikiOptions;
  readonly stateDirectory: string;
  /** @internal */
  readonly repository: Repository;
  /** @internal */
  readonly state: StateStore;
  /** @internal */
  readonly workers: WorkerPool<PageJobs> = new WorkerPool(
    PAGE_JOBS,
    packageFile('dist/pages/worker.js'),
    markupModules(),
  );
  /** Builds the index. Other modules read `indexStatus`, a `View` or `fullIndex`. @internal */
  readonly indexes: Indexes;
  /** @internal */
  readonly indexStatus: IndexStatus;
  /** The index with its private pages too. Where there is a person, prefer their `View`. @internal */
  readonly fullIndex: IndexQuery;
  /** @internal */
  readonly access: AccessCache;
  /** @internal */
  readonly treeCache: TreeCache;
  /** @internal */
  readonly accounts: Accounts;
  /** @internal */
  readonly pushers: PushLog;
  /** @internal */
  readonly hits: Hits;
  /** @internal */
  readonly proposals: ProposalStore;
  /** @internal */
  readonly drafts: DraftStore;
  /** @internal */
  readonly uploads: UploadStore;
  /** @internal */
  readonly thumbnails: Thumbnails;
  /** The commit that the files on disk were last brought to. @internal */
  followedHead: string | undefined;
  /** @internal */
  readonly upstream: UpstreamStatus & { refresh?: () => void; queue: LimitFunction } = { queue: pLimit(1) };
  private readonly closing = new AbortController();
  private readonly backgroundTasks: Promise<unknown>[] = [];

  /** @internal */
  constructor(repository: Repository, options: WikiOptions, loadOptions: LoadOptions = {}) {
    this.repository = repository;
    this.options = options;
    this.log = options.log ?? SILENT_LOGGER;
    this.stateDirectory = stateDirectoryOf(repository, options);
    this.state = new FileStateStore(this.stateDirectory);
    this.indexes = new Indexes(repository, this.workers, {
      ...loadOptions,
      cachePath: join(this.stateDirectory, 'cache', 'index'),
      onError: (err) => this.log.error({ err }, 'Indexing failed'),
    });
    this.indexStatus = this.indexes;
    this.fullIndex = this.indexes;
    this.access = new AccessCache(this.fullIndex);
    this.treeCache = new TreeCache(this.indexes);
    this.accounts = new Accounts(this.state);
    this.pushers = new PushLog(this.state);
    this.proposals = new ProposalStore(this.state);
    this.drafts = new DraftStore(this.state);
    this.uploads = new UploadStore(this.state);
    this.thumbnails = new Thumbnails(this.stateDirectory, repository.blobs, (error) =>
      this.log.warn({ reason: (error as Error).message }, 'A smaller copy of a picture was not kept'),
    );
    this.hits = new Hits(this.state, this.fullIndex);
  }

  /** The commit that the wiki shows, or `undefined` if the branch has none. */
  get head(): string | undefined {
    return this.indexes.head;
  }

  /** The settings that apply, from wiki.yaml with defaults for the rest. */
  get settings(): Settings {
    return this.indexes.settings;
  }

  /** @internal */
  get rules(): Rules {
    return this.access.rules;
  }

  /** @internal */
  get gateContext(): GateContext {
    const { repository: reader, fullIndex, settings, rules, access } = this;
    return { reader, catalog: fullIndex.catalog, settings, rules, readAccess: access.readAccess };
  }

  /** @deprecated Use `gateContext`. @internal */
  get precinct(): GateContext {
    return this.gateContext;
  }

  /** Aborted when the wiki closes. */
  get signal(): AbortSignal {
    return this.closing.signal;
  }

  /** Brings the wiki to the branch head, however that moved. When this resolves, every changed file shows everywhere. */
  catchUp(): Promise<void> {
    return this.indexes.catchUp();
  }

  /** Resolves when history, links and search are complete. */
  whenReady(): Promise<void> {
    return this.indexes.whenReady();
  }

  /** Resolves when history is complete, which is sooner than links and search are. */
  whenHistoryReady(): Promise<void> {
    return this.indexes.whenHistoryReady();
  }

  /** @internal */
  saveIndexCache(): Promise<void> {
    return this.indexes.saveCache();
  }

  /** Makes `close` wait for a task. The task should end when `signal` is aborted. */
  trackTask(task: Promise<unknown>): void {
    this.backgroundTasks.push(task);
  }

  /** @deprecated Use `trackTask`. */
  attend(task: Promise<unknown>): void {
    this.trackTask(task);
  }

  /** Ends the background work, lets a save in progress finish, and writes the cache. */
  async close(): Promise<void> {
    this.closing.abort();
    await Promise.allSettled(this.backgroundTasks);
    await this.repository.writer.idle();
    await this.indexes.close();
    await this.hits.save().catch((err: unknown) => this.log.error({ err }, 'Hit counts were not saved'));
    await this.repository.close();
  }
}
