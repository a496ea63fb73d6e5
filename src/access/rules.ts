import { foldCase, globMatcher, parentOf } from '../pages/names.js';
import { type Location, SETTINGS_PATH } from '../pages/paths.js';
import type { AccessRule } from '../pages/settings.js';
import { hasRole, isRole, type Person } from './person.js';

export type Right = 'read' | 'edit' | 'propose';

interface Grant {
  matches(name: string): boolean;
  to: string[];
}

const DEFAULTS: Record<Right, string[]> = { read: ['anyone'], edit: ['editor'], propose: [] };

function isAmong(person: Person, who: string[]): boolean {
  return who.some((word) => {
    if (word === 'anyone') return true;
    if (isRole(word)) return hasRole(person, word);
    if (word.startsWith('@')) return person.groups.some((group) => foldCase(group) === foldCase(word.slice(1)));
    return person.signedIn && foldCase(word) === foldCase(person.name);
  });
}

/** The access rules of wiki.yaml. For each right, the last rule that matches and names it wins. */
export class Rules {
  private readonly grants: Record<Right, Grant[]>;

  constructor(readonly source: AccessRule[]) {
    const grantsOf = (right: Right): Grant[] =>
      source.flatMap(({ pages, [right]: to }) => (to ? pages.map((glob) => ({ matches: globMatcher(glob), to })) : []));
    this.grants = { read: grantsOf('read'), edit: grantsOf('edit'), propose: grantsOf('propose') };
  }

  may(person: Person, right: Right, file: Location): boolean {
    if (person.role === 'admin') return true;
    // The settings name private pages and the people who may read them.
    if (file.kind === 'other' && file.name === SETTINGS_PATH) return right === 'read' && this.mayReadAll(person);
    if (!isAmong(person, this.holders('read', file))) return false;
    if (right !== 'read' && file.kind === 'review') return person.signedIn;
    if (right === 'read' || isAmong(person, this.holders('edit', file))) return true;
    return right === 'propose' && isAmong(person, this.holders('propose', file));
  }

  /** Whether no read rule shuts a person out, which is what a clone takes. */
  mayReadAll(person: Person): boolean {
    return !this.audienceOf(person).includes('0');
  }

  /** Two people of one audience can read exactly the same pages. */
  audienceOf(person: Person): string {
    return this.grants.read.map(({ to }) => (person.role === 'admin' || isAmong(person, to) ? '1' : '0')).join('');
  }

  /** Who holds a right on a file. An attachment follows the rules for its own name and for its page's. */
  holders(right: Right, { kind, name }: Location): string[] {
    const applies = ({ matches }: Grant): boolean =>
      matches(name) || (kind === 'attachment' && matches(parentOf(name)));
    return this.grants[right].findLast(applies)?.to ?? DEFAULTS[right];
  }

  /** Whether a rule gives a right to an account of this name. Nobody may register one and walk in. */
  names(account: string): boolean {
    return Object.values(this.grants).some((grants) =>
      grants.some(({ to }) => to.map(foldCase).includes(foldCase(account))),
    );
  }

  /** Whether everyone who may read a page may read another file too, so that the page may tell its name. */
  mayMention(page: Location, file: Location): boolean {
    const readers = this.holders('read', file);
    const isCovered = (word: string): boolean =>
      readers.some(
        (other) =>
          other === 'anyone' || other === word || (isRole(word) && isRole(other) && hasRole({ role: word }, other)),
      );
    return this.holders('read', page).every((word) => word === 'admin' || isCovered(word));
  }

  /** Whether other people could read or edit a file under its new name. */
  differ(from: Location, to: Location): boolean {
    return (['read', 'edit'] as const).some(
      (right) => String(this.holders(right, from)) !== String(this.holders(right, to)),
    );
  }
}
