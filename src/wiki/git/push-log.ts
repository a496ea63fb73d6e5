import { readFileSync, statSync } from 'node:fs';
import { appendFile, mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { STATE_FORMAT } from '../../access/state-file.js';

/** Remembers which account pushed each commit, since anyone can write any name into a commit as its author. */
export class Pushers {
  private readonly path: string;
  private readonly byCommit = new Map<string, string>();
  private bytesRead = 0;

  constructor(private readonly stateDirectory: string) {
    this.path = join(stateDirectory, 'pushes.jsonl');
  }

  async record(account: string, commits: string[]): Promise<void> {
    if (commits.length === 0) return;
    await mkdir(this.stateDirectory, { recursive: true, mode: 0o700 });
    // The line starts with its line end, so that one cut short by a crash does not spoil the next.
    const line = `\n${JSON.stringify({ format: STATE_FORMAT, account, commits })}`;
    await appendFile(this.path, line, { mode: 0o600, flush: true });
  }

  /** The account that pushed each commit, by the commit's id. */
  read(): ReadonlyMap<string, string> {
    const size = statSync(this.path, { throwIfNoEntry: false })?.size ?? 0;
    if (size <= this.bytesRead) return this.byCommit;
    const bytes = readFileSync(this.path);
    for (const line of bytes.toString('utf8', Math.max(0, bytes.lastIndexOf(10, this.bytesRead))).split('\n')) {
      try {
        const { account, commits } = JSON.parse(line) as { account: string; commits: string[] };
        for (const commit of commits) this.byCommit.set(commit, account);
      } catch {
        // An empty or torn line.
      }
    }
    this.bytesRead = bytes.length;
    return this.byCommit;
  }
}
