import type { ChildProcess } from 'node:child_process';
import type { Git } from '../git.js';
import { StoreError } from '../store-error.js';

export interface CatFileAnswer {
  size: number;
  /** Empty when only sizes were asked for. */
  content: Buffer;
}

interface Question {
  resolve(answer: CatFileAnswer): void;
  reject(error: Error): void;
}

/** One long-lived `git cat-file`, started on first use and again if it ends. Questions are answered in order. */
export class CatFile {
  private current?: { child: ChildProcess; questions: Question[] };

  constructor(
    private readonly git: Git,
    private readonly mode: '--batch' | '--batch-check',
    /** Whether answers are soon dropped. Then one may be a piece of a larger buffer, which spares a copy. */
    private readonly isFleeting = false,
  ) {}

  ask(oid: string): Promise<CatFileAnswer> {
    this.current ??= this.start();
    const { child, questions } = this.current;
    // Questions asked in one turn of the event loop go out in one write.
    if (!child.stdin?.writableCorked) {
      child.stdin?.cork();
      process.nextTick(() => child.stdin?.uncork());
    }
    child.stdin?.write(`${oid}\n`);
    return new Promise((resolve, reject) => questions.push({ resolve, reject }));
  }

  /** Lets the process end once it has answered, which frees the packs it has open. */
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
    const questions: Question[] = [];
    const ended = (): void => {
      if (this.current?.child === child) this.current = undefined;
      for (const question of questions.splice(0))
        question.reject(new StoreError('git cat-file ended without an answer.'));
    };
    child.once('error', ended).once('close', ended);
    child.stdout?.on('data', this.answerer(questions));
    return { child, questions };
  }

  private answerer(questions: Question[]): (chunk: Buffer) => void {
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
          questions.shift()?.resolve({ size: body.filled - 1, content: body.content.subarray(0, -1) });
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
          questions.shift()?.reject(new StoreError(`The repository lacks object ${oid}. Run git fsck.`));
        else if (this.mode === '--batch-check')
          questions.shift()?.resolve({ size: Number(size), content: Buffer.alloc(0) });
        else if (this.isFleeting && at + Number(size) < chunk.length) {
          questions.shift()?.resolve({ size: Number(size), content: chunk.subarray(at, at + Number(size)) });
          at += Number(size) + 1;
        } else body = { content: Buffer.allocUnsafeSlow(Number(size) + 1), filled: 0 };
      }
    };
  }
}
