/** The changes to an account that also concern its drafts and uploads. */
import { rm } from 'node:fs/promises';
import type { Accounts } from '../../access/accounts.js';
import { linkAccount } from '../../access/outside-accounts.js';
import { draftsFolder, draftsIn } from '../edit/drafts.js';
import { uploadsFolder } from '../edit/uploads/store.js';

/** Removes an account with its drafts and its waiting uploads. */
export async function removeAccount(accounts: Accounts, stateDirectory: string, name: string): Promise<void> {
  const { id } = accounts.require(name);
  await accounts.remove(name);
  for (const folder of [draftsFolder(stateDirectory, id), uploadsFolder(stateDirectory, id)])
    await rm(folder, { recursive: true, force: true });
}

/** Does what `linkAccount` does. An account that has given up its link is removed, unless it has a password or drafts. */
export async function linkToProvider(
  accounts: Accounts,
  stateDirectory: string,
  name: string,
  who: string,
): Promise<void> {
  const donor = await linkAccount(accounts, name, who);
  if (donor && !donor.password && draftsIn(draftsFolder(stateDirectory, donor.id)).length === 0)
    await removeAccount(accounts, stateDirectory, donor.name);
}
