import { ancestorsOf, foldCase, globMatcher, parentOf } from '../pages/names.js';
import {
  isOrderFile,
  isPageOnly,
  type Layout,
  type Location,
  SETTINGS_PATH,
  withoutExtension,
} from '../pages/paths.js';
import type { AccessRule } from '../pages/settings.js';
import { admits, admitsMore, allAdmit, type Grant, isRestrictive } from './grants.js';
import { nameInShard, type Pattern, parsePattern } from './patterns.js';
import type { Person } from './person.js';

export const RIGHTS = ['read', 'edit', 'propose'] as const;
export type Right = (typeof RIGHTS)[number];

/** Whether a page has this name, and so owns the attachments under it. One with an `attachmentName` does not count. */
export type HasPage = (name: string) => boolean;

interface Matcher extends Grant {
  matches(name: string): boolean;
}

const DEFAULT_GRANTS: Record<Right, Grant> = {
  read: { rule: -1, to: ['anyone'] },
  edit: { rule: -1, to: ['editor'] },
  propose: { rule: -1, to: [] },
};

export const isSettingsFile = ({ kind, name }: Location): boolean => kind === 'other' && name === SETTINGS_PATH;

/** Whether Sheaf writes the names of pages into a file, whoever may read them. It is for those who may read everything. */
export const namesPrivatePages = (file: Location): boolean =>
  isSettingsFile(file) || (file.kind === 'other' && isOrderFile(file.name));

/** Returns a page that can be an attachment as one, and any other file as it is. */
export const asAttachment = (file: Location): Location =>
  file.attachmentName ? { kind: 'attachment', name: file.attachmentName } : file;

/** Returns a pattern's globs. The text as written is always one, so that a page with exactly that name matches. */
export const globsOf = ({ written, globs }: Pattern): string[] => [...new Set([written, ...globs])];

/** The access rules of wiki.yaml. For each right, the last rule that matches and names it wins. */
export class Rules {
  /** The patterns of each rule. */
  readonly patterns: Pattern[][];
  private readonly matchers: Record<Right, Matcher[]>;
  /** Matchers for what patterns in a foreign syntax were meant to protect. They can only remove a right. */
  private readonly foreignSyntaxMatchers: Record<Right, Matcher[]>;

  constructor(
    readonly source: AccessRule[],
    readonly layout: Layout = 'sharded',
    private readonly hasPage: HasPage = () => false,
    /** Returns the current page of a name if it has an `attachmentName`. */
    private readonly findAttachablePage: (name: string) => Location | undefined = () => undefined,
  ) {
    this.patterns = source.map(({ pages }) => pages.map((written) => parsePattern(written, layout)));
    this.matchers = this.compile(globsOf);
    this.foreignSyntaxMatchers = this.compile(({ hasForeignSyntax, guesses }) =>
      (hasForeignSyntax ? guesses : []).filter((one) => one !== '**'),
    );
  }

  /** Whether any read rule excludes anyone. */
  get restrictsReading(): boolean {
    return this.matchers.read.some(isRestrictive) || this.foreignSyntaxMatchers.read.some(isRestrictive);
  }

  may(person: Person, right: Right, file: Location, hasPage = this.hasPage): boolean {
    if (person.role === 'admin') return true;
    // The settings name private pages and the people who may read them.
    if (isSettingsFile(file)) return right === 'read' && this.mayReadAll(person);
    const holds = (one: Right): boolean => allAdmit(this.grants(one, file, hasPage), person);
    if (!holds('read')) return false;
    if (right !== 'read' && file.kind === 'review') return person.signedIn;
    return right === 'read' || holds('edit') || (right === 'propose' && holds('propose'));
  }

  /** Whether a person passes every read rule. */
  mayReadAll(person: Person): boolean {
    return !this.audienceKeyOf(person).includes('0');
  }

  /** Returns a cache key. Two people with the same key pass exactly the same read rules. */
  audienceKeyOf(person: Person): string {
    return [...this.matchers.read, ...this.foreignSyntaxMatchers.read]
      .map((grant) => Number(admits(grant, person)))
      .join('');
  }

  /** Returns the grants that a person must all pass to have a right on a file. The first is the winning rule's. */
  grants(right: Right, file: Location, hasPage = this.hasPage): Grant[] {
    const matchers = this.matchers[right];
    if (matchers.length === 0) return [DEFAULT_GRANTS[right]];
    // A page such as `Board/plan.adoc` is judged as an attachment, which its name as a page matches too.
    const { kind, name } = asAttachment(file);
    const pageName = file.attachmentName && !hasPage(file.name) ? file.name : undefined;
    const applies = ({ matches }: Matcher): boolean =>
      matches(name) ||
      (kind === 'attachment' && matches(parentOf(name))) ||
      (pageName !== undefined && matches(pageName));
    const winner = matchers.findLast(applies) ?? DEFAULT_GRANTS[right];
    const found = [winner];
    for (const other of this.namesThatRestrict({ kind, name }, hasPage)) {
      const grant = matchers.findLast(({ matches }) => matches(other));
      if (grant && grant.rule > winner.rule) found.push(grant);
    }
    for (const grant of this.foreignSyntaxMatchers[right])
      if (grant.rule > winner.rule && applies(grant)) found.push(grant);
    const page = (kind === 'page' || kind === 'review') && !hasPage(name) && this.findAttachablePage(name);
    return page ? [...this.grants(right, page, hasPage), ...found] : found;
  }

  /** Returns the grantees of the winning rule for a right on a file. */
  granteesOf(right: Right, file: Location): string[] {
    return (this.grants(right, file)[0] as Grant).to;
  }

  /** Whether a rule gives a right to an account of this name. */
  mentionsAccount(account: string): boolean {
    return this.source.some((rule) => RIGHTS.some((right) => rule[right]?.map(foldCase).includes(foldCase(account))));
  }

  /** Whether everyone who may read a page may read another file too, so that the page may reveal its name. */
  mayMention(page: Location, file: Location): boolean {
    return !admitsMore(this.grants('read', page), this.grants('read', file));
  }

  /** Whether a move changes who may read or edit a file. `hasPage` describes the wiki after the move. */
  moveChangesAccess(from: Location, to: Location, hasPage = this.hasPage): boolean {
    return (['read', 'edit'] as const).some((right) => {
      const [before, after] = [this.grants(right, from), this.grants(right, to, hasPage)];
      return admitsMore(after, before) || admitsMore(before, after);
    });
  }

  /**
   * Returns the other names whose rules also restrict a file: those above an attachment, up to the nearest page, and
   * the name that it had before a manual commit changed the layout.
   */
  private namesThatRestrict({ kind, name }: Location, hasPage: HasPage): string[] {
    const inShard = this.layout === 'plain' ? nameInShard(name) : undefined;
    if (inShard) return kind === 'attachment' ? [inShard, ...ancestorsOf(inShard)] : [inShard];
    if (kind === 'other') return isPageOnly(name) ? [withoutExtension(name)] : ancestorsOf(name);
    if (kind !== 'attachment') return [];
    const above = ancestorsOf(name);
    return above.slice(Math.max(0, above.findLastIndex(hasPage)), -1);
  }

  private compile(globsFor: (pattern: Pattern) => string[]): Record<Right, Matcher[]> {
    const matchersOf = (right: Right): Matcher[] =>
      this.source.flatMap(({ [right]: to }, rule) =>
        to
          ? (this.patterns[rule] ?? [])
              .flatMap(globsFor)
              .map((glob) => ({ glob, rule, to, matches: globMatcher(glob) }))
          : [],
      );
    return { read: matchersOf('read'), edit: matchersOf('edit'), propose: matchersOf('propose') };
  }
}
