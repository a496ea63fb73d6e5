import type { ChildProcess } from 'node:child_process';
import type { Git } from '../git.js';
import { StoreError } from '../store-error.js';

export interface CatFileResult {
  size: number;
  /** Empty in `--batch-check` mode. */
  content: Buffer;
}

interface PendingRequest {
  resolve(result: CatFileResult): void;
  reject(error: Error): void;
}

/** A long-lived `git cat-file`, started on first use and restarted if it exits. Results arrive in request order. */
export class CatFile {
  private current?: { child: ChildProcess; pending: PendingRequest[] };

  constructor(
    private readonly git: Git,
    private readonly mode: '--batch' | '--batch-check',
    /** Lets a result be a view of a larger buffer, which saves a copy. Only for results that are not retained. */
    private readonly mayShareBuffers = false,
  ) {}

  /** Rejects with a `StoreError` if the object is missing or git exits first. */
  request(oid: string): Promise<CatFileResult> {
    this.current ??= this.start();
    const { child, pending } = this.current;
    // Requests made in one turn of the event loop are sent in one write.
    if (!child.stdin?.writableCorked) {
      child.stdin?.cork();
      process.nextTick(() => child.stdin?.uncork());
    }
    child.stdin?.write(`${oid}\n`);
    return new Promise((resolve, reject) => pending.push({ resolve, reject }));
  }

  /** Lets the process exit after the pending requests, which releases the packs it has open. */
  close(): void {
    this.current?.child.stdin?.end();
    this.current = undefined;
  }

  private start(): NonNullable<CatFile['current']> {
    const limits = [
      '-c',
      'core.deltaBaseCacheLimit=32m',
      '-c',
      'core.packedGitWindowSize=16m',
      '-c',
      'core.packedGitLimit=128m',
    ];
    const child = this.git.spawn([...limits, 'cat-file', this.mode], { stdio: ['pipe', 'pipe', 'ignore'] });
    const pending: PendingRequest[] = [];
    const onExit = (): void => {
      if (this.current?.child === child) this.current = undefined;
      for (const request of pending.splice(0)) request.reject(new StoreError('git cat-file ended without an answer.'));
    };
    child.once('error', onExit).once('close', onExit);
    child.stdout?.on('data', this.createOutputParser(pending));
    return { child, pending };
  }

  private createOutputParser(pending: PendingRequest[]): (chunk: Buffer) => void {
    let header = '';
    let body: { content: Buffer; filled: number } | undefined;
    return (chunk) => {
      let at = 0;
      while (at < chunk.length) {
        if (body) {
          const copied = chunk.copy(body.content, body.filled, at);
          at += copied;
          body.filled += copied;
          if (body.filled < body.content.length) return;
          pending.shift()?.resolve({ size: body.filled - 1, content: body.content.subarray(0, -1) });
          body = undefined;
          continue;
        }
        const end = chunk.indexOf(10, at);
        header += chunk.toString('latin1', at, end < 0 ? undefined : end);
        if (end < 0) return;
        at = end + 1;
        const [oid, , size] = header.split(' ');
        header = '';
        if (size === undefined)
          pending.shift()?.reject(new StoreError(`The repository lacks object ${oid}. Run git fsck.`));
        else if (this.mode === '--batch-check')
          pending.shift()?.resolve({ size: Number(size), content: Buffer.alloc(0) });
        else if (this.mayShareBuffers && at + Number(size) < chunk.length) {
          pending.shift()?.resolve({ size: Number(size), content: chunk.subarray(at, at + Number(size)) });
          at += Number(size) + 1;
        } else body = { content: Buffer.allocUnsafeSlow(Number(size) + 1), filled: 0 };
      }
    };
  }
}
