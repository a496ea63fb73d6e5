import { join } from 'node:path';
import { Accounts } from '../access/accounts.js';
import type { Precinct } from '../access/gate.js';
import { Rules } from '../access/rules.js';
import { Indexes } from '../indexes/indexes.js';
import type { Settings } from '../pages/settings.js';
import type { Repository } from '../store/repository.js';
import { Hits } from './hits.js';
import { ProposalBook } from './proposals/book.js';
import { Pushers } from './pushers.js';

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

/** How a mirror or a sync is doing. */
export interface UpstreamStatus {
  /** When the two sides were last known to agree, in milliseconds since 1970. */
  lastSuccess?: number;
  error?: string;
}

const SILENT: Logger = { info() {}, warn() {}, error() {} };

export const stateDirectoryOf = (repository: Repository, { state }: WikiOptions): string =>
  state ?? join(repository.gitdir, 'sheaf');

/** The parts of one open wiki. What can be done with it is in the functions beside this file. */
export class Wiki {
  readonly log: Logger;
  readonly stateDirectory: string;
  readonly indexes: Indexes;
  readonly accounts: Accounts;
  readonly pushers: Pushers;
  readonly hits: Hits;
  readonly proposals: ProposalBook;
  /** The commit that the files on disk were last brought to. */
  followedHead: string | undefined;
  readonly upstream: UpstreamStatus & { refresh?: () => void } = {};
  private readonly closing = new AbortController();
  private readonly chores: Promise<unknown>[] = [];
  private compiledRules = new Rules([]);

  /** Given a commit, the wiki shows that and does not follow the branch. */
  constructor(
    readonly repository: Repository,
    readonly options: WikiOptions,
    commit?: string,
  ) {
    this.log = options.log ?? SILENT;
    this.stateDirectory = stateDirectoryOf(repository, options);
    this.indexes = new Indexes(repository, {
      commit,
      cachePath: join(this.stateDirectory, 'cache', 'index'),
      onError: (err) => this.log.error({ err }, 'Indexing failed'),
    });
    this.accounts = new Accounts(this.stateDirectory);
    this.pushers = new Pushers(this.stateDirectory);
    this.proposals = new ProposalBook(this.stateDirectory);
    this.hits = new Hits(this.stateDirectory, this.indexes);
  }

  get settings(): Settings {
    return this.indexes.settings;
  }

  get rules(): Rules {
    if (this.compiledRules.source !== this.settings.access) this.compiledRules = new Rules(this.settings.access);
    return this.compiledRules;
  }

  get precinct(): Precinct {
    return { archive: this.repository, catalog: this.indexes.catalog, settings: this.settings, rules: this.rules };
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
    await this.repository.writing.idle();
    await this.indexes.close();
    await this.hits.save().catch((err: unknown) => this.log.error({ err }, 'Hit counts were not saved'));
    await this.repository.close();
  }
}
