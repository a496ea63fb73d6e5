import { readFile, stat } from 'node:fs/promises';
import { replaceFile } from '../../runtime/durable-file.js';
import { orIfMissing } from '../../runtime/error-code.js';
import { Lock } from '../../runtime/lock.js';
import type { EventLog } from '../state-store.js';
import { appendPrivate, makeFolderFor } from './private-files.js';

const FORMAT = 1;
const MAX_FILE_BYTES = 4 * 2 ** 20;
const FILE_COUNT = 10;
const BATCH_LINES = 500;

/** Parses JSON lines, and skips those that are empty or were torn by a crash. */
export function parseLines(lines: string[]): unknown[] {
  return lines.flatMap((line) => {
    try {
      return line ? [JSON.parse(line)] : [];
    } catch {
      return [];
    }
  });
}

/** JSON lines in `<stem>.jsonl`, rotated to `<stem>.1.jsonl` and so on. The oldest file is dropped when all are full. */
export class FileEventLog implements EventLog {
  private readonly lock: Lock;

  constructor(private readonly stem: string) {
    this.lock = new Lock(`${this.pathOf(0)}.lock`);
  }

  async append(entry: object): Promise<void> {
    await makeFolderFor(this.stem);
    await this.lock.runExclusive(async () => {
      const { size } = await stat(this.pathOf(0)).catch(orIfMissing({ size: 0 }));
      for (let age = FILE_COUNT - 1; age > 0 && size >= MAX_FILE_BYTES; age--)
        await replaceFile(this.pathOf(age - 1), this.pathOf(age)).catch(orIfMissing(undefined));
      // The newline comes first, so that a line torn by a crash does not spoil the next.
      await appendPrivate(this.pathOf(0), `\n${JSON.stringify({ format: FORMAT, ...entry })}`);
    });
  }

  async *readNewestFirst(): AsyncIterable<unknown[]> {
    for (let age = 0; age < FILE_COUNT; age++) {
      const lines = (await readFile(this.pathOf(age), 'utf8').catch(orIfMissing(''))).split('\n');
      while (lines.length > 0) yield parseLines(lines.splice(-BATCH_LINES).reverse());
    }
  }

  private pathOf(age: number): string {
    return age === 0 ? `${this.stem}.jsonl` : `${this.stem}.${age}.jsonl`;
  }
}
