/** Who a rule admits, and whether one set of rules admits more people than another. */
import { foldCase } from '../pages/names.js';
import { ANONYMOUS, hasRole, isRole, type Person } from './person.js';

/** One right of one rule, for one glob. */
export interface Grant {
  /** `undefined` for the default, which applies where no rule matches. */
  glob?: string;
  /** The rule's index in wiki.yaml, or -1 for the default. */
  rule: number;
  /** The grantees: `anyone`, roles, account names and `@groups`. */
  to: string[];
}

export type FindPerson = (name: string) => Person | undefined;

export const isAccountName = (grantee: string): boolean =>
  grantee !== 'anyone' && !isRole(grantee) && !grantee.startsWith('@');

export const isRestrictive = ({ to }: Pick<Grant, 'to'>): boolean => !to.includes('anyone');

/** Whether a person is among a grant's grantees. Admins always are. */
export function admits({ to }: Pick<Grant, 'to'>, person: Person): boolean {
  if (person.role === 'admin') return true;
  return to.some((grantee) => {
    if (grantee === 'anyone') return true;
    if (isRole(grantee)) return hasRole(person, grantee);
    if (grantee.startsWith('@')) return person.groups.some((group) => foldCase(group) === foldCase(grantee.slice(1)));
    return person.signedIn && foldCase(grantee) === foldCase(person.name);
  });
}

export const allAdmit = (grants: Grant[], person: Person): boolean => grants.every((grant) => admits(grant, person));

/** Stand-ins for comparing grants: a visitor, and for each role below admin a person with no account or group. */
export const ROLE_REPRESENTATIVES: Person[] = [
  ANONYMOUS,
  ...(['reader', 'editor', 'reviewer'] as const).map((role) => ({ ...ANONYMOUS, role })),
];

/**
 * Whether someone passes all of `after` and not all of `before`. Groups count as if they had members of every role.
 * Without `find`, a named account counts as a reader in no group.
 */
export function admitsMore(after: Grant[], before: Grant[], find?: FindPerson): boolean {
  if (!before.some(isRestrictive)) return false;
  const grantees = after.flatMap(({ to }) => to);
  const groups = grantees.filter((grantee) => grantee.startsWith('@')).map((grantee) => grantee.slice(1));
  const members = [groups, ...groups.map((group) => [group])].flatMap((some) =>
    ROLE_REPRESENTATIVES.slice(1).map((person) => ({ ...person, groups: some })),
  );
  const named = grantees
    .filter(isAccountName)
    .map((name): Person => find?.(name) ?? { ...ANONYMOUS, name, role: 'reader', signedIn: true });
  return [...ROLE_REPRESENTATIVES, ...members, ...named].some(
    (person) => allAdmit(after, person) && !allAdmit(before, person),
  );
}

/** Returns a memoised `admitsMore`, for use on many files that mostly share the same few grants. */
export function memoizedAdmitsMore(find?: FindPerson): (after: Grant[], before: Grant[]) => boolean {
  const cache = new Map<string, boolean>();
  return (after, before) => {
    const key = JSON.stringify([after.map(({ to }) => to), before.map(({ to }) => to)]);
    if (!cache.has(key)) cache.set(key, admitsMore(after, before, find));
    return cache.get(key) as boolean;
  };
}

/** Describes who passes all of the grants, in the terms of wiki.yaml. */
export function describeGrants(grants: Grant[]): string {
  const lists = new Set(grants.filter(isRestrictive).map(({ to }) => to.join(', ') || 'admin'));
  return [...lists].map((list) => (lists.size > 1 ? `(${list})` : list)).join(' & ') || 'anyone';
}
