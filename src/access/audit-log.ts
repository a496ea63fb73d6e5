import { z } from 'zod';
import { foldCase } from '../pages/names.js';
import { forEachYielding } from '../runtime/pacing.js';
import type { EventLog, StateStore } from '../state/state-store.js';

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

export const auditEntrySchema = z.object({
  date: z.iso.datetime(),
  event: z.enum(AUDIT_EVENTS),
  account: z.string().optional().describe('The account that it is about'),
  by: z.string().optional().describe('Who did it, if that is known'),
  address: z.string().optional(),
  detail: z.string().optional(),
});

export type AuditEntry = z.output<typeof auditEntrySchema>;
export type AuditEvent = Pick<AuditEntry, 'event' | 'account' | 'detail'>;

const MAX_DETAIL_LENGTH = 300;

/** Sign-ins, failures, and changes to accounts and credentials. */
export class AuditLog {
  private readonly log: EventLog;

  constructor(state: StateStore) {
    this.log = state.eventLog('audit');
  }

  append({ detail, ...entry }: Omit<AuditEntry, 'date'>): Promise<void> {
    return this.log.append({ date: new Date().toISOString(), ...entry, detail: detail?.slice(0, MAX_DETAIL_LENGTH) });
  }

  /** Returns the newest entries first: all, or those about or by one account. */
  async read({ offset, limit, account }: { offset: number; limit: number; account?: string }): Promise<AuditEntry[]> {
    const found: AuditEntry[] = [];
    const isWanted = (entry: AuditEntry): boolean =>
      !account || [entry.account, entry.by].some((name) => foldCase(name ?? '') === foldCase(account));
    for await (const batch of this.log.readNewestFirst()) {
      await forEachYielding(batch, (stored) => {
        const entry = auditEntrySchema.safeParse(stored).data;
        if (entry && isWanted(entry)) found.push(entry);
      });
      if (found.length >= offset + limit) break;
    }
    return found.slice(offset, offset + limit);
  }
}
