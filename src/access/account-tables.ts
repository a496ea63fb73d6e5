/** How accounts and invitations are laid out in private state. */
import { foldCase } from '../pages/names.js';
import type { DatasetDefinition, Tables, WriteBatch } from '../state/state-store.js';
import { type Account, accountSchema, type Invitation, invitationSchema } from './account.js';

export interface AccountRows {
  accounts: Account;
  invitations: Invitation;
}

export const ACCOUNT_TABLES: DatasetDefinition<AccountRows> = {
  name: 'accounts',
  tables: {
    accounts: {
      schema: accountSchema,
      key: ({ id }) => id,
      uniqueIndexes: {
        name: ({ name }) => [foldCase(name)],
        digest: ({ keys }) => keys.map((key) => key.digest),
        identity: ({ identity }) => (identity === undefined ? [] : [identity]),
      },
    },
    invitations: { schema: invitationSchema, key: ({ digest }) => digest },
  },
};

/** Revokes the invitations and reset links that an admin made, and those whose maker is unknown. */
export function revokeLinksMadeBy(adminId: string, batch: WriteBatch<AccountRows>, tables: Tables<AccountRows>): void {
  for (const invitation of tables.invitations.all())
    if (isMadeBy(adminId, invitation)) batch.delete('invitations', invitation.digest);
  for (const account of tables.accounts.all()) {
    const updated = withoutLinksMadeBy(adminId, account);
    if (updated.keys.length < account.keys.length) batch.put('accounts', updated);
  }
}

const isMadeBy = (adminId: string, { by }: { by?: string }): boolean => by === undefined || by === adminId;

/** Returns a copy of an account without the reset links that `revokeLinksMadeBy` revokes. */
export const withoutLinksMadeBy = (adminId: string, account: Account): Account => ({
  ...account,
  keys: account.keys.filter((key) => key.kind !== 'reset' || !isMadeBy(adminId, key)),
});
