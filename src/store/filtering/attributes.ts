/** What gitattributes(5) and git's settings say about a path. git itself matches the patterns. */

import { createHash } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import { type GitConfig, isTrue, readConfig } from '../config.js';
import type { Git } from '../git.js';
import type { Objects } from '../objects/objects.js';
import { type Entry, isRegularFile } from '../objects/trees.js';
import { pathToBytes } from '../path-bytes.js';
import type { RepositoryPaths } from '../repository-paths.js';
import { Disk } from '../work-tree/disk.js';
import type { LineEnds } from './line-ends.js';

export const ATTRIBUTES_FILE = '.gitattributes';
export const LFS_FILTER = 'lfs';
const NAMES = ['text', 'crlf', 'eol', 'ident', 'filter', 'working-tree-encoding'];
/** Matches the lines that may change what a file is read as. */
const CHANGES_READING = /^(?![ \t]*#).*(\[attr\]|\s[-!]?(filter|ident|working-tree-encoding)\b).*/gm;

export interface PathAttributes extends LineEnds {
  ident: boolean;
  filter?: string;
  /** The encoding of the file on disk. Its blob is UTF-8. */
  encoding?: string;
}

export const isAttributesFile = (path: string): boolean =>
  path === ATTRIBUTES_FILE || path.endsWith(`/${ATTRIBUTES_FILE}`);

const digest = (value: unknown): string => createHash('sha1').update(JSON.stringify(value)).digest('hex');

function orEmpty(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats ? `${stats.ino} ${stats.mtimeMs} ${stats.size}` : '';
}

/** `values` are git's answers, in the order of `NAMES`. */
function interpret(values: string[], config: GitConfig): PathAttributes {
  const [text, legacy, eol, ident, filter, encoding] = values;
  const named = (value = ''): string | undefined => (/^(|set|unset|unspecified)$/.test(value) ? undefined : value);
  const stated = [text, legacy].find((value) => /^(set|unset|auto|input)$/.test(value ?? ''));
  const autocrlf = config.get('core.autocrlf');
  const configured = isTrue(autocrlf) ? 'crlf' : autocrlf === 'input' ? 'lf' : undefined;
  const ownEnd = eol === 'lf' || eol === 'crlf' ? eol : stated === 'input' ? 'lf' : undefined;
  const end = ownEnd ?? configured ?? config.get('core.eol')?.toLowerCase() ?? 'native';
  const isAuto = stated === 'auto' || (!stated && !ownEnd && configured !== undefined);
  return {
    text: isAuto ? 'auto' : stated !== 'unset' && Boolean(stated ?? ownEnd),
    crlf: end === 'crlf' || (end === 'native' && process.platform === 'win32'),
    ident: ident === 'set',
    filter: named(filter),
    encoding: /^utf-?8$/i.test(encoding ?? '') ? undefined : named(encoding),
  };
}

export class Attributes {
  /** Changes whenever a file may be read differently. It is empty while every file is read as its blob. */
  readingVersion = '';
  /** Whether any pattern names a filter other than Git LFS, or `ident`. */
  mayFilter = false;
  usesLfs = false;
  private mayApply = false;
  private missingOnDisk: string[] = [];
  /** The directory that holds the attribute files: the work tree, or for a bare repository, copies of them. */
  private root: string;
  private readonly committed = new Map<string, string>();
  /** The attribute files that are looked for under `root`. */
  private readonly candidates = new Set([ATTRIBUTES_FILE]);
  private stamp = '';
  private configStamp: string;
  private answers = new LRUCache<string, Promise<PathAttributes>>({ max: 50_000 });
  private batch?: { paths: string[]; values: Promise<string[]> };
  private readonly refreshing = pLimit(1);

  constructor(
    private readonly objects: Objects,
    private readonly places: RepositoryPaths,
    public config: GitConfig,
  ) {
    this.root = places.workRoot ?? places.gitdir;
    this.configStamp = orEmpty(() => stampOf(join(places.gitdir, 'config')));
  }

  /** Whether a file may differ on disk from its blob. If not, nothing needs to be asked. */
  get isActive(): boolean {
    return this.mayApply || interpret([], this.config).text !== false;
  }

  /** Whether the operator has configured a filter other than Git LFS, or a pattern asks for one. */
  get involvesFilters(): boolean {
    return this.mayFilter || [...this.config.keys()].some((key) => /^filter\.(?!lfs\.)/.test(key));
  }

  hasDriver(filter: string): boolean {
    return ['clean', 'smudge', 'process', 'required'].some((key) => this.config.has(`filter.${filter}.${key}`));
  }

  /** A committed attribute file above a path that is not on disk. git would convert that path as if it did not exist. */
  missingAbove(path: string): string | undefined {
    return this.missingOnDisk.find((file) => path.startsWith(file.slice(0, -ATTRIBUTES_FILE.length)));
  }

  /** Returns a git that sees these attributes. */
  applyTo(git: Git): Git {
    return this.places.workRoot ? git : git.in(this.root).with({ GIT_WORK_TREE: this.root });
  }

  /** Notes an attribute file of the branch head, or that it is gone. It counts from the next `refresh`. */
  track(path: string, entry: Entry | undefined): void {
    if (isRegularFile(entry)) this.committed.set(path, entry.oid);
    else this.committed.delete(path);
    this.candidates.add(this.places.folder + path);
  }

  forgetTracked(): void {
    this.committed.clear();
  }

  /** Notices changes of the attribute files and settings. Uncommitted ones above `paths` count too, as for git. */
  refresh(paths: string[] = []): Promise<void> {
    return this.refreshing(async () => {
      const { gitdir, workRoot } = this.places;
      const configStamp = orEmpty(() => stampOf(join(gitdir, 'config')));
      if (configStamp !== this.configStamp) this.config = await readConfig(this.objects.git);
      this.configStamp = configStamp;
      if (workRoot) this.discover(workRoot, paths);
      else await this.copyCommitted();
      const files = [...this.outsideFiles(), ...[...this.candidates].sort().map((path) => join(this.root, path))];
      const stamp = [
        configStamp,
        this.root,
        ...this.committed.values(),
        ...files.map((file) => orEmpty(() => stampOf(file))),
      ].join();
      if (stamp !== this.stamp) await this.load(files);
      this.stamp = stamp;
    });
  }

  /** The paths that are asked for in one turn of the event loop share one run of git. */
  of(path: string): Promise<PathAttributes> {
    if (!this.mayApply) return Promise.resolve(interpret([], this.config));
    const { answers } = this;
    const known = answers.get(path);
    if (known) return known;
    this.batch ??= this.startBatch();
    const at = (this.batch.paths.push(path) - 1) * NAMES.length;
    const answer = this.batch.values.then((values) => interpret(values.slice(at, at + NAMES.length), this.config));
    answers.set(path, answer);
    answer.catch(() => answers.delete(path));
    return answer;
  }

  /** Refreshes, and asks for many paths at once. Call it before storing or checking out files. */
  async prepare(paths: string[]): Promise<void> {
    await this.refresh(paths);
    if (this.mayApply) await Promise.all(paths.map((path) => this.of(path)));
  }

  private startBatch(): NonNullable<Attributes['batch']> {
    const paths: string[] = [];
    const values = nextTurn().then(async () => {
      this.batch = undefined;
      const input = Buffer.concat(paths.map((path) => pathToBytes(`${this.places.folder}${path}\0`)));
      const fields = await this.applyTo(this.objects.git).allFields(['check-attr', '-z', '--stdin', ...NAMES], {
        input,
      });
      return fields.filter((_, at) => at % 3 === 2).map(String);
    });
    return { paths, values };
  }

  private outsideFiles(): string[] {
    const own = this.config.get('core.attributesfile')?.replace(/^~(?=\/)/, homedir());
    const standard = join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'git/attributes');
    return [
      '/etc/gitattributes',
      own ? resolve(this.root, own) : standard,
      join(this.places.gitdir, 'info/attributes'),
    ];
  }

  private discover(workRoot: string, paths: string[]): void {
    const folders = new Set<string>();
    for (const path of ['', ...paths].map((inner) => this.places.folder + inner))
      for (const { index } of path.matchAll(/\//g)) folders.add(path.slice(0, index + 1));
    for (const folder of folders)
      if (existsSync(join(workRoot, folder, ATTRIBUTES_FILE))) this.candidates.add(folder + ATTRIBUTES_FILE);
  }

  /** git before 2.40 reads no attributes from a commit. The copies are named by their content, and so never change. */
  private async copyCommitted(): Promise<void> {
    const { gitdir } = this.places;
    const root =
      this.committed.size > 0 ? join(gitdir, 'sheaf-attributes', digest([...this.committed].sort())) : gitdir;
    if (root === this.root) return;
    const disk = new Disk(root, join(gitdir, 'sheaf-scratch'));
    for (const [path, oid] of this.committed)
      if (!disk.inspect(path)) await disk.write(path, await this.objects.read(oid));
    this.root = root;
  }

  private async load(files: string[]): Promise<void> {
    const missing = [...this.committed].filter(([path]) => !existsSync(join(this.root, this.places.folder, path)));
    // For those, `git add` falls back on its index.
    const blobs = await Promise.all(missing.map(([, oid]) => this.objects.read(oid)));
    const texts = [...files.map((file) => orEmpty(() => readFileSync(file, 'latin1'))), ...blobs.map(String)];
    this.missingOnDisk = missing.map(([path]) => path);
    const reading = texts.flatMap((text, at) => text.match(CHANGES_READING)?.map((line) => [files[at], line]) ?? []);
    const mentions = (pattern: RegExp): boolean => reading.some(([, line = '']) => pattern.test(line));
    const drivers = [...this.config].filter(([key]) => key.startsWith('filter.'));
    this.mayApply = texts.some((text) => /^(?![ \t]*#).*\b(text|crlf|eol|binary|ident|filter|encoding)\b/m.test(text));
    this.mayFilter = mentions(/\s(filter=(?!lfs(\s|$))|ident(\s|$))/);
    this.usesLfs = mentions(/\sfilter=lfs(\s|$)/);
    this.readingVersion = this.mayFilter ? digest([reading, drivers]) : this.usesLfs ? LFS_FILTER : '';
    this.answers = new LRUCache({ max: this.answers.max });
  }
}
