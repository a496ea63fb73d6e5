/** Looks up a path's conversions in gitattributes(5) and git's settings. git itself matches the patterns. */

import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import { statFingerprint } from '../../runtime/stat-fingerprint.js';
import { type GitConfig, isTrue, readConfig } from '../config.js';
import type { Git } from '../git.js';
import type { ObjectStore } from '../objects/objects.js';
import { isRegularFile, type TreeEntry } from '../objects/trees.js';
import { pathToBytes } from '../path-bytes.js';
import type { RepositoryPaths } from '../repository-paths.js';
import { Disk } from '../work-tree/disk.js';
import type { LineEndRules } from './line-ends.js';

export const ATTRIBUTES_FILE = '.gitattributes';
export const LFS_FILTER = 'lfs';
const ATTRIBUTE_NAMES = ['text', 'crlf', 'eol', 'ident', 'filter', 'working-tree-encoding'];
/** Matches the lines that may change the text that is read from a blob. */
const AFFECTS_READING = /^(?![ \t]*#).*(\[attr\]|\s[-!]?(filter|ident|working-tree-encoding)\b).*/gm;

export interface PathAttributes extends LineEndRules {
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

/** `values` come from `git check-attr`, in the order of `ATTRIBUTE_NAMES`. */
function resolveAttributes(values: string[], config: GitConfig): PathAttributes {
  const [text, legacy, eol, ident, filter, encoding] = values;
  const stringValue = (value = ''): string | undefined =>
    /^(|set|unset|unspecified)$/.test(value) ? undefined : value;
  const textSetting = [text, legacy].find((value) => /^(set|unset|auto|input)$/.test(value ?? ''));
  const autocrlf = config.get('core.autocrlf');
  const autocrlfEol = isTrue(autocrlf) ? 'crlf' : autocrlf === 'input' ? 'lf' : undefined;
  const attributeEol = eol === 'lf' || eol === 'crlf' ? eol : textSetting === 'input' ? 'lf' : undefined;
  const effectiveEol = attributeEol ?? autocrlfEol ?? config.get('core.eol')?.toLowerCase() ?? 'native';
  const isAuto = textSetting === 'auto' || (!textSetting && !attributeEol && autocrlfEol !== undefined);
  return {
    text: isAuto ? 'auto' : textSetting !== 'unset' && Boolean(textSetting ?? attributeEol),
    crlf: effectiveEol === 'crlf' || (effectiveEol === 'native' && process.platform === 'win32'),
    ident: ident === 'set',
    filter: stringValue(filter),
    encoding: /^utf-?8$/i.test(encoding ?? '') ? undefined : stringValue(encoding),
  };
}

/** With `maxSize`, unlike `max`, the cache allocates nothing in advance. */
const createCache = (): LRUCache<string, Promise<PathAttributes>> =>
  new LRUCache({ maxSize: 50_000, sizeCalculation: () => 1 });

export class Attributes {
  /** A cache key that changes whenever a blob may yield different text. Empty while no filter applies. */
  filterVersion = '';
  /** Whether any pattern names a filter other than Git LFS, or `ident`. */
  mayFilter = false;
  usesLfs = false;
  private hasConversionRules = false;
  private missingOnDisk: string[] = [];
  /** The directory that holds the attribute files: the work tree, or for a bare repository, copies of them. */
  private root: string;
  private readonly committed = new Map<string, string>();
  /** The attribute files that are looked for under `root`. */
  private readonly candidates = new Set([ATTRIBUTES_FILE]);
  private fingerprint = '';
  private configFingerprint: string;
  private cache = createCache();
  private batch?: { paths: string[]; values: Promise<string[]> };
  private readonly refreshQueue = pLimit(1);

  constructor(
    private readonly objects: ObjectStore,
    private readonly repositoryPaths: RepositoryPaths,
    public config: GitConfig,
  ) {
    this.root = repositoryPaths.workRoot ?? repositoryPaths.gitdir;
    this.configFingerprint = orEmpty(() => statFingerprint(join(repositoryPaths.gitdir, 'config')));
  }

  /** Whether any file may differ on disk from its blob. If not, attribute lookups can be skipped. */
  get isActive(): boolean {
    return this.hasConversionRules || resolveAttributes([], this.config).text !== false;
  }

  /** Whether the operator has configured a filter other than Git LFS, or a pattern asks for one. */
  get involvesFilters(): boolean {
    return this.mayFilter || [...this.config.keys()].some((key) => /^filter\.(?!lfs\.)/.test(key));
  }

  hasDriver(filter: string): boolean {
    return ['clean', 'smudge', 'process', 'required'].some((key) => this.config.has(`filter.${filter}.${key}`));
  }

  /**
   * Returns a committed attribute file that governs `path` but is missing on disk, or `undefined`. git would convert
   * the path as if that file did not exist.
   */
  findMissingFileAbove(path: string): string | undefined {
    return this.missingOnDisk.find((file) => path.startsWith(file.slice(0, -ATTRIBUTES_FILE.length)));
  }

  /** Returns a `Git` that runs with these attribute files. */
  configureGit(git: Git): Git {
    return this.repositoryPaths.workRoot ? git : git.withDirectory(this.root).withEnv({ GIT_WORK_TREE: this.root });
  }

  /** Records an attribute file of the branch head, or its removal. Takes effect at the next `refresh`. */
  track(path: string, entry: TreeEntry | undefined): void {
    if (isRegularFile(entry)) this.committed.set(path, entry.oid);
    else this.committed.delete(path);
    this.candidates.add(this.repositoryPaths.folder + path);
  }

  clearTracked(): void {
    this.committed.clear();
  }

  /** Reloads changed attribute files and settings. As in git, uncommitted ones that govern `paths` count too. */
  refresh(paths: string[] = []): Promise<void> {
    return this.refreshQueue(async () => {
      const { gitdir, workRoot } = this.repositoryPaths;
      const configFingerprint = orEmpty(() => statFingerprint(join(gitdir, 'config')));
      if (configFingerprint !== this.configFingerprint) this.config = await readConfig(this.objects.git);
      this.configFingerprint = configFingerprint;
      if (workRoot) this.discover(workRoot, paths);
      else await this.copyCommitted();
      const files = [...this.externalFiles(), ...[...this.candidates].sort().map((path) => join(this.root, path))];
      const fingerprint = [
        configFingerprint,
        this.root,
        ...this.committed.values(),
        ...files.map((file) => orEmpty(() => statFingerprint(file))),
      ].join();
      if (fingerprint !== this.fingerprint) await this.load(files);
      this.fingerprint = fingerprint;
    });
  }

  /** Returns a path's attributes. Lookups in the same turn of the event loop share one `git check-attr`. */
  get(path: string): Promise<PathAttributes> {
    if (!this.hasConversionRules) return Promise.resolve(resolveAttributes([], this.config));
    const { cache } = this;
    const cached = cache.get(path);
    if (cached) return cached;
    this.batch ??= this.startBatch();
    const at = (this.batch.paths.push(path) - 1) * ATTRIBUTE_NAMES.length;
    const result = this.batch.values.then((values) =>
      resolveAttributes(values.slice(at, at + ATTRIBUTE_NAMES.length), this.config),
    );
    cache.set(path, result);
    result.catch(() => cache.delete(path));
    return result;
  }

  /** Refreshes, then caches the attributes of many paths at once. Call it before storing or checking out files. */
  async prefetch(paths: string[]): Promise<void> {
    if (paths.length === 0) return;
    await this.refresh(paths);
    if (this.hasConversionRules) await Promise.all(paths.map((path) => this.get(path)));
  }

  private startBatch(): NonNullable<Attributes['batch']> {
    const paths: string[] = [];
    const values = nextTurn().then(async () => {
      this.batch = undefined;
      const input = Buffer.concat(paths.map((path) => pathToBytes(`${this.repositoryPaths.folder}${path}\0`)));
      const fields = await this.configureGit(this.objects.git).allFields(
        ['check-attr', '-z', '--stdin', ...ATTRIBUTE_NAMES],
        {
          input,
        },
      );
      return fields.filter((_, at) => at % 3 === 2).map(String);
    });
    return { paths, values };
  }

  private externalFiles(): string[] {
    const own = this.config.get('core.attributesfile')?.replace(/^~(?=\/)/, homedir());
    const standard = join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'git/attributes');
    return [
      '/etc/gitattributes',
      own ? resolve(this.root, own) : standard,
      join(this.repositoryPaths.gitdir, 'info/attributes'),
    ];
  }

  private discover(workRoot: string, paths: string[]): void {
    const folders = new Set<string>();
    for (const path of ['', ...paths].map((inner) => this.repositoryPaths.folder + inner))
      for (const { index } of path.matchAll(/\//g)) folders.add(path.slice(0, index + 1));
    for (const folder of folders)
      if (existsSync(join(workRoot, folder, ATTRIBUTES_FILE))) this.candidates.add(folder + ATTRIBUTES_FILE);
  }

  /** git before 2.40 reads no attributes from a commit. The copies are named by their content, and so never change. */
  private async copyCommitted(): Promise<void> {
    const { gitdir } = this.repositoryPaths;
    const root =
      this.committed.size > 0 ? join(gitdir, 'sheaf-attributes', digest([...this.committed].sort())) : gitdir;
    if (root === this.root) return;
    const disk = new Disk(root, join(gitdir, 'sheaf-scratch'));
    for (const [path, oid] of this.committed)
      if (!disk.inspect(path)) await disk.write(path, await this.objects.read(oid));
    this.root = root;
  }

  private async load(files: string[]): Promise<void> {
    const missing = [...this.committed].filter(
      ([path]) => !existsSync(join(this.root, this.repositoryPaths.folder, path)),
    );
    // For attribute files that are missing on disk, `git add` falls back on its index.
    const blobs = await Promise.all(missing.map(([, oid]) => this.objects.read(oid)));
    const texts = [...files.map((file) => orEmpty(() => readFileSync(file, 'latin1'))), ...blobs.map(String)];
    this.missingOnDisk = missing.map(([path]) => path);
    const readingRules = texts.flatMap(
      (text, at) => text.match(AFFECTS_READING)?.map((line) => [files[at], line]) ?? [],
    );
    const mentions = (pattern: RegExp): boolean => readingRules.some(([, line = '']) => pattern.test(line));
    const drivers = [...this.config].filter(([key]) => key.startsWith('filter.'));
    this.hasConversionRules = texts.some((text) =>
      /^(?![ \t]*#).*\b(text|crlf|eol|binary|ident|filter|encoding)\b/m.test(text),
    );
    this.mayFilter = mentions(/\s(filter=(?!lfs(\s|$))|ident(\s|$))/);
    this.usesLfs = mentions(/\sfilter=lfs(\s|$)/);
    this.filterVersion = this.mayFilter ? digest([readingRules, drivers]) : this.usesLfs ? LFS_FILTER : '';
    this.cache = createCache();
  }
}
