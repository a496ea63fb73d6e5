/** A scratch repository in which many commits are made with `git fast-import`. The wiki sees none of them until the end. */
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
import { type Author, identityLine } from './commits.js';
import { hashObject, ObjectBatch, Objects } from './objects.js';

const REF = 'refs/heads/staged';

/** A path in fast-import's quotes, with every byte but the plainest as an octal escape. */
const quoted = (path: string): string =>
  `"${[...pathToBytes(path)].map((byte) => (byte < 32 || byte > 126 || byte === 34 || byte === 92 ? `\\${byte.toString(8).padStart(3, '0')}` : String.fromCharCode(byte))).join('')}"`;

export class Staging {
  readonly objects: Objects;
  private readonly git: Git;
  private running?: { child: ChildProcess; ended: Promise<void> };
  private parent: string | undefined;
  private target: Repository | undefined;

  private constructor(private readonly directory: string) {
    this.git = new Git(directory, { GIT_DIR: directory });
    this.objects = new Objects(this.git, directory);
  }

  static async create(): Promise<Staging> {
    const staging = new Staging(mkdtempSync(join(tmpdir(), 'sheaf-import-')));
    await staging.git.run(['init', '--quiet', '--bare'], {
      env: { GIT_DEFAULT_HASH: 'sha1', GIT_DEFAULT_REF_FORMAT: 'files' },
    });
    return staging;
  }

  /** Has the first commit follow one of a repository's. */
  async buildOn(repository: Repository, commit: string): Promise<void> {
    await this.flush();
    await writeFile(join(this.directory, 'objects/info/alternates'), `${join(repository.gitdir, 'objects')}\n`);
    this.parent = commit;
    this.target = repository;
  }

  /** Where the files go in the repository. */
  get folder(): string {
    return this.target?.folder ?? '';
  }

  /** It can be read through `objects` after a `flush`. */
  async addBlob(content: Buffer): Promise<string> {
    await this.send(Buffer.concat([Buffer.from(`blob\ndata ${content.length}\n`), content]));
    return hashObject('blob', content);
  }

  /** Each file is a path with the id of its blob, or with none to remove it. Flush before the first commit. */
  async addCommit(author: Author, message: string, files: [path: string, oid: string | undefined][]): Promise<void> {
    const text = `${message.replaceAll('\0', '').toWellFormed()}\n`;
    const changes: string[] = [];
    for (const [path, oid] of files) {
      const written = quoted(this.folder + path);
      changes.push(oid ? `M 100644 ${await this.blobFor(path, oid)} ${written}\n` : `D ${written}\n`);
    }
    const from = this.parent ? `from ${this.parent}\n` : '';
    this.parent = undefined;
    return this.send(
      `commit ${REF}\ncommitter ${identityLine(author)}\ndata ${Buffer.byteLength(text)}\n${text}${from}${changes.join('')}\n`,
    );
  }

  /** Ends the run of fast-import, so that what it was sent is on disk. */
  async flush(): Promise<void> {
    const { running } = this;
    this.running = undefined;
    running?.child.stdin?.end();
    await running?.ended;
  }

  /** Gives a repository the objects, and gives the last commit. No ref of the repository moves. */
  async handOver({ writer }: Repository): Promise<string> {
    await this.flush();
    await writer.storePacks(join(this.directory, 'objects/pack'));
    return (await readFile(join(this.directory, REF), 'utf8')).trim();
  }

  discard(): void {
    this.running?.child.kill('SIGKILL');
    this.objects.close();
    // Windows removes nothing that those processes still have open.
    rmSync(this.directory, { recursive: true, force: true, maxRetries: 10 });
  }

  /** Returns the blob that the repository's attributes make of a staged one. */
  private async blobFor(path: string, oid: string): Promise<string> {
    if (!this.target?.blobs.attributes.isActive) return oid;
    const batch = new ObjectBatch(this.target.objects);
    const stored = await this.target.blobs.store(path, await this.objects.scan(oid), { batch });
    if (stored !== oid) await this.target.writer.storeObjects(batch.added);
    return stored;
  }

  private async send(data: Buffer | string): Promise<void> {
    this.running ??= this.start();
    const { child, ended } = this.running;
    // Waiting for each write keeps memory flat. A failed one means that git has ended, and it will say why.
    if (await new Promise((resolve) => child.stdin?.write(data, resolve))) await ended;
  }

  private start(): NonNullable<Staging['running']> {
    const settings = [
      'fastimport.unpackLimit=0',
      'core.packedGitWindowSize=8m',
      'core.packedGitLimit=32m',
      'pack.compression=3',
    ];
    const child = this.git.configured(settings).spawn(['fast-import', '--quiet'], {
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
