export const ROLES = ['reader', 'editor', 'reviewer', 'admin'] as const;
export type Role = (typeof ROLES)[number];

/** The person on whose behalf a request or command runs. */
export interface Person {
  name: string;
  email: string;
  /** `undefined` for a visitor with no rights of their own. */
  role: Role | undefined;
  groups: string[];
  /** The id of the account, which is never reused. */
  id?: string;
  /** Whether `name` is an account's. */
  signedIn: boolean;
}

export const ANONYMOUS: Person = { name: 'Anonymous', email: '', role: undefined, groups: [], signedIn: false };

/** Sheaf itself, and whoever runs commands on its machine. */
export const OPERATOR: Person = { ...ANONYMOUS, name: 'Sheaf', role: 'admin' };

export const isRole = (word: string): word is Role => ROLES.includes(word as Role);

/** Whether a person has a role or a higher one. */
export const hasRole = ({ role }: Pick<Person, 'role'>, least: Role): boolean =>
  role !== undefined && ROLES.indexOf(role) >= ROLES.indexOf(least);
