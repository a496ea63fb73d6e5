import { appendFile, mkdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { foldCase } from '../pages/names.js';
import { replaceFile } from '../runtime/durable-file.js';
import { errorCode } from '../runtime/error-code.js';
import { Lock } from '../runtime/lock.js';
import { inSlices } from '../runtime/pacing.js';
import { STATE_FORMAT } from './state-file.js';

export const AUDIT_EVENTS = [
  'signed in',
  'sign-in failed',
  'sign-in ended',
  'account added',
  'account changed',
  'account linked',
  'account blocked',
  'account unblocked',
  'account removed',
  'password changed',
  'password link made',
  'token made',
  'token revoked',
  'invitation made',
  'invitation withdrawn',
  'one-time codes on',
  'one-time codes off',
  'recovery code used',
  'viewed as',
] as const;

export const auditEntry = z.object({
  date: z.iso.datetime(),
  event: z.enum(AUDIT_EVENTS),
  account: z.string().optional().describe('The account that it is about'),
  by: z.string().optional().describe('Who did it, if that is known'),
  address: z.string().optional(),
  detail: z.string().optional(),
});

export type AuditEntry = z.output<typeof auditEntry>;
export type AuditEvent = Pick<AuditEntry, 'event' | 'account' | 'detail'>;

const MAX_FILE_BYTES = 4 * 2 ** 20;
const MAX_DETAIL_LENGTH = 300;
const FILE_COUNT = 10;

const orIfMissing =
  <Value>(fallback: Value) =>
  (error: unknown): Value => {
    if (errorCode(error) === 'ENOENT') return fallback;
    throw error;
  };

/** Sign-ins, failures, and changes to accounts and credentials, as lines of JSON. The oldest file goes when all are full. */
export class AuditLog {
  private readonly lock: Lock;

  constructor(private readonly stateDirectory: string) {
    this.lock = new Lock(`${this.pathOf(0)}.lock`);
  }

  async append({ detail, ...entry }: Omit<AuditEntry, 'date'>): Promise<void> {
    const date = new Date().toISOString();
    const line = JSON.stringify({ format: STATE_FORMAT, date, ...entry, detail: detail?.slice(0, MAX_DETAIL_LENGTH) });
    await mkdir(this.stateDirectory, { recursive: true, mode: 0o700 });
    await this.lock.hold(async () => {
      const { size } = await stat(this.pathOf(0)).catch(orIfMissing({ size: 0 }));
      for (let age = FILE_COUNT - 1; age > 0 && size >= MAX_FILE_BYTES; age--)
        await replaceFile(this.pathOf(age - 1), this.pathOf(age)).catch(orIfMissing(undefined));
      // The line starts with its line end, so that one cut short by a crash does not spoil the next.
      await appendFile(this.pathOf(0), `\n${line}`, { mode: 0o600, flush: true });
    });
  }

  /** Returns the newest entries first: all, or those about or by one account. */
  async read({ offset, limit, account }: { offset: number; limit: number; account?: string }): Promise<AuditEntry[]> {
    const found: AuditEntry[] = [];
    const isWanted = (entry: AuditEntry): boolean =>
      !account || [entry.account, entry.by].some((name) => foldCase(name ?? '') === foldCase(account));
    for (let age = 0; age < FILE_COUNT && found.length < offset + limit; age++) {
      const text = await readFile(this.pathOf(age), 'utf8').catch(orIfMissing(''));
      await inSlices(text.split('\n').reverse(), (line) => {
        const entry = found.length < offset + limit ? parseLine(line) : undefined;
        if (entry && isWanted(entry)) found.push(entry);
      });
    }
    return found.slice(offset);
  }

  private pathOf(age: number): string {
    return join(this.stateDirectory, age === 0 ? 'audit.jsonl' : `audit.${age}.jsonl`);
  }
}

/** Returns `undefined` for an empty or torn line. */
function parseLine(line: string): AuditEntry | undefined {
  try {
    return auditEntry.parse(JSON.parse(line));
  } catch {
    return undefined;
  }
}
