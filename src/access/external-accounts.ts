/** Maps a person whom an external provider has authenticated to an account, a role and groups. */
import { foldCase } from '../pages/names.js';
import { Refusal } from '../pages/refusal.js';
import { type Account, blockedAccountRefusal, isEmail, isGroupName, NAME_CHARACTER } from './account.js';
import type { Accounts } from './accounts.js';
import { hasRole, ROLES, type Role } from './person.js';
import type { ReadAccess } from './read-access.js';
import { digest } from './secrets.js';

export interface ExternalPerson {
  /** The issuer and the subject, which together never change. */
  identity: string;
  name: string;
  /** Left out if the provider says that it is unverified. */
  email?: string;
  /** The same address, if the provider says that it is verified. Only this one admits or links anyone. */
  verifiedEmail?: string;
  /** The domain that the provider confirms the person to belong to. */
  domain?: string;
  groups: string[];
  /** Set where anyone can create a group of any name, as on GitHub. Such a group counts only if it is mapped. */
  hasPublicGroups?: boolean;
}

/** Who may sign in through a provider, and what they get. Names of groups are the provider's, in any case. */
export interface SsoPolicy {
  /** If any are given, a person needs a verified address in one of them. */
  domains?: string[];
  /** If any are given, a person must be in one of them. */
  groups?: string[];
  /** From the provider's groups to the wiki's. Without any, groups keep their names. */
  groupMap?: [from: string, to: string][];
  /** From the provider's groups to roles. The highest counts. */
  roleMap?: [from: string, to: Role][];
  /** Says that people cannot choose their names at the provider, so a name is enough to link and to pass rules. */
  trustNames?: boolean;
}

export interface ExternalSignInContext {
  accounts: Accounts;
  access: ReadAccess;
  policy: SsoPolicy;
  /** The role of a new account. With `undefined`, only people with a prepared or linked account may sign in. */
  role: Role | undefined;
}

const MAX_NAME_LENGTH = 50;
const FORBIDDEN_IN_NAME = new RegExp(`(?:(?!${NAME_CHARACTER.source})[^])+`, 'gu');

/** Keycloak writes a group as a path, with a slash first. */
const groupKey = (group: string): string => foldCase(group.replace(/^[/@]/, ''));
const isInGroup = ({ groups }: ExternalPerson, group: string): boolean =>
  groups.map(groupKey).includes(groupKey(group));

/** Whether the policy restricts sign-in to certain domains or groups. */
export const restrictsSignIn = ({ domains = [], groups = [] }: SsoPolicy): boolean =>
  domains.length + groups.length > 0;

function findPolicyRefusal(person: ExternalPerson, { domains = [], groups = [] }: SsoPolicy): Refusal | undefined {
  if (domains.length > 0 && !domains.some((one) => foldCase(one.replace(/^@/, '')) === foldCase(person.domain ?? '')))
    return new Refusal('forbidden', 'This wiki admits only people with a verified address in one of its domains.');
  if (groups.length > 0 && !groups.some((group) => isInGroup(person, group)))
    return new Refusal(
      'forbidden',
      'This wiki admits only the members of certain groups, and you are in none of them.',
    );
  return undefined;
}

function toAccountName(given: string): string {
  const name = given
    .normalize('NFC')
    .replace(/\s+/g, ' ')
    .replace(FORBIDDEN_IN_NAME, '-')
    .replace(/^[^\p{L}\p{N}]+/u, '');
  return [...name].slice(0, MAX_NAME_LENGTH).join('').trim() || 'user';
}

/**
 * Returns the account that an admin has prepared for a person, or `undefined`. It must either be marked with their
 * address in `linkEmail`, or never have been used.
 */
function findPreparedAccount(person: ExternalPerson, { accounts, policy }: ExternalSignInContext): Account | undefined {
  const isTheirs = (email: string | undefined): boolean =>
    person.verifiedEmail !== undefined && foldCase(email ?? '') === foldCase(person.verifiedEmail);
  const isUnused = ({ identity, password, hasOwnEmail, keys }: Account): boolean =>
    !identity && !password && !hasOwnEmail && keys.every(({ kind }) => kind === 'reset');
  const hasName = ({ name }: Account): boolean =>
    policy.trustNames === true && foldCase(name) === foldCase(person.name);
  return (
    accounts.list().find(({ linkEmail }) => isTheirs(linkEmail)) ??
    accounts.list().find((account) => isUnused(account) && (isTheirs(account.email) || hasName(account)))
  );
}

/**
 * Creates an account under the first of `names` that is available, and never takes over someone else's. Throws the last
 * `Refusal` if none is.
 */
export async function addExternalAccount(
  accounts: Accounts,
  names: string[],
  profile: Pick<Account, 'identity' | 'role'> & { email?: string },
): Promise<Account> {
  let refusal: unknown;
  for (const name of names) {
    try {
      return await accounts.add(name, profile);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      // A concurrent request by the same person may have created the account.
      const known = profile.identity && accounts.findByIdentity(profile.identity);
      if (known) return known;
      refusal = error;
    }
  }
  throw refusal;
}

async function linkOrCreateAccount(person: ExternalPerson, context: ExternalSignInContext): Promise<Account> {
  const { accounts, access, policy, role } = context;
  const { identity, email, verifiedEmail = '' } = person;
  const prepared = findPreparedAccount(person, context);
  const sharesAddress = (account: Account): boolean =>
    verifiedEmail !== '' && foldCase(account.email) === foldCase(verifiedEmail);
  if (prepared?.blocked || accounts.list().some((one) => one.blocked && !one.hasOwnEmail && sharesAddress(one)))
    throw blockedAccountRefusal();
  if (prepared) {
    return accounts.change(prepared.name, (account) => {
      const keys = account.keys.filter(({ kind }) => kind !== 'reset');
      Object.assign(account, { identity, linkEmail: undefined, email: account.email || (email ?? ''), keys });
      return [{ event: 'account linked', detail: identity }];
    });
  }
  if (!role) throw new Refusal('forbidden', 'There is no account for you in this wiki yet. Ask an admin.');
  const name = toAccountName(person.name);
  // People can often choose their own names at a provider, so one that the access rules mention is not given out.
  const own = policy.trustNames || !access.mentionsAccount(name) ? [name] : [];
  return addExternalAccount(accounts, [...own, `${name}-${digest(identity).slice(0, 6)}`], { role, identity, email });
}

/** Replaces the role and groups from the last sign-in with the provider's current ones. Those set by an admin stay. */
function applyMapping(account: Account, person: ExternalPerson, { groupMap = [], roleMap = [] }: SsoPolicy): void {
  const own = account.groups.filter((group) => !account.mapped?.groups.includes(group));
  const unmapped = groupMap.length > 0 || person.hasPublicGroups ? [] : person.groups;
  const given = [
    ...unmapped.map((group) => group.replace(/^\//, '')).filter(isGroupName),
    ...groupMap.flatMap(([from, to]) => (isInGroup(person, from) ? to : [])),
  ];
  const groups = [...new Set(given)].filter((group) => !own.map(foldCase).includes(foldCase(group)));
  const ownRole = account.mapped?.ownRole ?? account.role;
  const role = ROLES.findLast((one) => roleMap.some(([from, to]) => to === one && isInGroup(person, from)));
  const isRaised = role !== undefined && !hasRole({ role: ownRole }, role);
  account.groups = [...own, ...groups];
  account.role = isRaised ? role : ownRole;
  account.mapped = { groups, ownRole: isRaised ? ownRole : undefined };
}

/**
 * Returns the account for a sign-in through a provider, creating or linking it if necessary. Throws a `Refusal` if the
 * person is blocked, is excluded by the policy, or can get no account.
 */
export async function resolveExternalAccount(person: ExternalPerson, context: ExternalSignInContext): Promise<Account> {
  const { accounts, policy } = context;
  const known = accounts.findByIdentity(person.identity);
  const refusal = known?.blocked ? blockedAccountRefusal() : findPolicyRefusal(person, policy);
  const saveMapping = ({ name }: Account, from: ExternalPerson): Promise<Account> =>
    accounts.change(name, (account) => {
      applyMapping(account, from, policy);
      return [];
    });
  if (!refusal) return saveMapping(known ?? (await linkOrCreateAccount(person, context)), person);
  // Whoever has left the organisation must not keep its groups through an older sign-in or a token.
  if (known) await saveMapping(known, { ...person, groups: [] });
  throw refusal;
}

/**
 * Lets someone sign in to an account through the provider. `who` is their email address there, or the name of the
 * account that single sign-on created for them, which then loses its identity and keys. Returns that other account, or
 * `undefined` if `who` is an address. Throws a `Refusal` if it is neither.
 */
export async function linkAccount(accounts: Accounts, name: string, who: string): Promise<Account | undefined> {
  const other = accounts.find(who);
  const externalAccount = other?.identity && other.id !== accounts.require(name).id ? other : undefined;
  if (!externalAccount && !isEmail(who))
    throw new Refusal('invalid', '“{name}” is neither an email address nor an account from single sign-on.', {
      name: who,
    });
  await accounts.change(name, (account, batch) => {
    Object.assign(
      account,
      externalAccount ? { identity: externalAccount.identity, linkEmail: undefined } : { linkEmail: who },
    );
    const former = externalAccount && accounts.findById(externalAccount.id);
    if (former) batch.put('accounts', { ...former, identity: undefined, hasOwnEmail: true, keys: [] });
    return [{ event: 'account linked', detail: who }];
  });
  return externalAccount;
}
