/** A temporary repository that builds many commits with `git fast-import`, before the wiki sees any of them. */
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Git } from '../git.js';
import { pathToBytes } from '../path-bytes.js';
import type { Repository } from '../repository.js';
import { StoreError } from '../store-error.js';
import { type Author, formatIdentity } from './commits.js';
import { hashObject, ObjectBatch, ObjectStore } from './objects.js';

const REF = 'refs/heads/staged';

/** Quotes a path for fast-import, with octal escapes for quotes, backslashes and bytes outside printable ASCII. */
const quotePath = (path: string): string =>
  `"${[...pathToBytes(path)].map((byte) => (byte < 32 || byte > 126 || byte === 34 || byte === 92 ? `\\${byte.toString(8).padStart(3, '0')}` : String.fromCharCode(byte))).join('')}"`;

export class StagingRepository {
  readonly objects: ObjectStore;
  private readonly git: Git;
  private fastImport?: { child: ChildProcess; ended: Promise<void> };
  private parent: string | undefined;
  private target: Repository | undefined;

  private constructor(private readonly directory: string) {
    this.git = new Git(directory, { GIT_DIR: directory });
    this.objects = new ObjectStore(this.git, directory);
  }

  static async create(): Promise<StagingRepository> {
    const staging = new StagingRepository(mkdtempSync(join(tmpdir(), 'sheaf-import-')));
    await staging.git.run(['init', '--quiet', '--bare'], {
      env: { GIT_DEFAULT_HASH: 'sha1', GIT_DEFAULT_REF_FORMAT: 'files' },
    });
    return staging;
  }

  /** Makes a commit of `repository` the parent of the first staged commit. */
  async setBase(repository: Repository, commit: string): Promise<void> {
    await this.flush();
    await writeFile(join(this.directory, 'objects/info/alternates'), `${join(repository.gitdir, 'objects')}\n`);
    this.parent = commit;
    this.target = repository;
  }

  /** The wiki's folder in the target repository. */
  get folder(): string {
    return this.target?.folder ?? '';
  }

  /** Returns the blob's id. The blob can be read through `objects` after a `flush`. */
  async addBlob(content: Buffer): Promise<string> {
    await this.send(Buffer.concat([Buffer.from(`blob\ndata ${content.length}\n`), content]));
    return hashObject('blob', content);
  }

  /** Each file is a path and a blob id, or `undefined` to remove it. Call `flush` before the first commit. */
  async addCommit(author: Author, message: string, files: [path: string, oid: string | undefined][]): Promise<void> {
    const text = `${message.replaceAll('\0', '').toWellFormed()}\n`;
    const changes: string[] = [];
    for (const [path, oid] of files) {
      const quotedPath = quotePath(this.folder + path);
      changes.push(oid ? `M 100644 ${await this.convertBlob(path, oid)} ${quotedPath}\n` : `D ${quotedPath}\n`);
    }
    const from = this.parent ? `from ${this.parent}\n` : '';
    this.parent = undefined;
    return this.send(
      `commit ${REF}\ncommitter ${formatIdentity(author)}\ndata ${Buffer.byteLength(text)}\n${text}${from}${changes.join('')}\n`,
    );
  }

  /** Waits for fast-import to finish, so that everything added so far is on disk. */
  async flush(): Promise<void> {
    const { fastImport } = this;
    this.fastImport = undefined;
    fastImport?.child.stdin?.end();
    await fastImport?.ended;
  }

  /** Moves the objects into a repository, without moving any of its refs. Returns the id of the last commit. */
  async transferTo({ writer }: Repository): Promise<string> {
    await this.flush();
    await writer.storePacks(join(this.directory, 'objects/pack'));
    return (await readFile(join(this.directory, REF), 'utf8')).trim();
  }

  discard(): void {
    this.fastImport?.child.kill('SIGKILL');
    this.objects.close();
    // Windows cannot remove files that those processes still have open.
    rmSync(this.directory, { recursive: true, force: true, maxRetries: 10 });
  }

  /** Converts a staged blob according to the target's attributes, and returns the id of the result. */
  private async convertBlob(path: string, oid: string): Promise<string> {
    if (!this.target?.blobs.attributes.isActive) return oid;
    const batch = new ObjectBatch(this.target.objects);
    const stored = await this.target.blobs.store(path, await this.objects.scan(oid), { batch });
    if (stored !== oid) await this.target.writer.storeObjects(batch.added);
    return stored;
  }

  private async send(data: Buffer | string): Promise<void> {
    this.fastImport ??= this.start();
    const { child, ended } = this.fastImport;
    // Awaiting each write bounds memory use. A failed write means that git has exited, and `ended` has the reason.
    if (await new Promise((resolve) => child.stdin?.write(data, resolve))) await ended;
  }

  private start(): NonNullable<StagingRepository['fastImport']> {
    const settings = [
      'fastimport.unpackLimit=0',
      'core.packedGitWindowSize=8m',
      'core.packedGitLimit=32m',
      'pack.compression=3',
    ];
    const child = this.git.withConfig(settings).spawn(['fast-import', '--quiet'], {
      stdio: ['pipe', 'ignore', 'pipe'],
    });
    let stderr = '';
    child.stderr?.on('data', (chunk: Buffer) => {
      stderr += chunk.toString();
    });
    const ended = once(child, 'close').then(([status]) => {
      if (status !== 0) throw new StoreError(`git fast-import failed: ${stderr.split('\n')[0]}`);
    });
    ended.catch(() => {});
    return { child, ended };
  }
}
