/** The changes to an account that also concern its drafts and uploads. */
import type { Accounts } from '../../access/accounts.js';
import { linkAccount } from '../../access/external-accounts.js';
import type { StateStore } from '../../state/state-store.js';
import { DraftStore } from '../edit/draft-store.js';
import { UploadStore } from '../edit/uploads/store.js';

/** Removes an account with its drafts and its pending uploads. */
export async function removeAccount(accounts: Accounts, state: StateStore, name: string): Promise<void> {
  const { id } = accounts.require(name);
  await accounts.remove(name);
  await new DraftStore(state).removeAllOf(id);
  await new UploadStore(state).removeAllOf(id);
}

/** Calls `linkAccount`, and then removes the account that had the link before, unless it has a password or drafts. */
export async function linkToProvider(accounts: Accounts, state: StateStore, name: string, who: string): Promise<void> {
  const previousOwner = await linkAccount(accounts, name, who);
  if (previousOwner && !previousOwner.password && (await new DraftStore(state).list(previousOwner.id)).length === 0)
    await removeAccount(accounts, state, previousOwner.name);
}
