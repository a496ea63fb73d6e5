/**
 * A deleted or renamed file stays under the read rules that have covered its former name since. This is derived from
 * the history alone, so every mirror and every rebuilt index reaches the same result.
 */
import type { CatalogQuery, FileHistory, Revision, SettingsVersion, TimelineQuery } from '../indexes/index.js';
import { ancestorsOf, foldName } from '../pages/names.js';
import { type Location, locate } from '../pages/paths.js';
import { admits, type Grant, isRestrictive, ROLE_REPRESENTATIVES } from './grants.js';
import { asAttachment, type HasPage, Rules } from './rules.js';

/** A run of revisions under one name, which ended when the file was deleted or renamed. */
export interface FormerName extends Location {
  first: Revision;
  /** The deletion, or the last revision before the rename. */
  last: Revision;
  /** The position in the timeline of the commit that ended it. */
  endPosition: number;
  /** The read rules that it stays under, whatever the rules are today. */
  grants: Grant[];
}

/** The rules from one position of the timeline on. */
export interface RulesVersion {
  position: number;
  rules: Rules;
}

/** Compiles the rules of each version of wiki.yaml, skipping versions that changed no read rule. */
export function toRulesVersions(versions: readonly SettingsVersion[]): RulesVersion[] {
  const readRulesKey = ({ layout, access }: SettingsVersion['settings']): string =>
    JSON.stringify([layout, access.flatMap(({ pages, read }) => (read ? [pages, read] : []))]);
  return versions
    .filter(
      ({ settings }, at) =>
        at === 0 || readRulesKey(settings) !== readRulesKey((versions[at - 1] as SettingsVersion).settings),
    )
    .map(({ position, settings }) => ({ position, rules: new Rules(settings.access, settings.layout) }));
}

const opensToRoles = (after: Grant, before: Grant): boolean =>
  ROLE_REPRESENTATIVES.some((person) => admits(after, person) && !admits(before, person));

export class FormerNames {
  readonly all: FormerName[] = [];
  /** One grant for each different list of readers. */
  readonly distinctGrants: Grant[];
  private readonly byFileHistory = new Map<FileHistory, FormerName[]>();
  /** The former names of pages, by folded name. Each list is sorted by `endPosition`. */
  private readonly formerPageNames = new Map<string, FormerName[]>();

  /** `previous` must come from the same timeline and versions. Its grants are reused rather than computed again. */
  constructor(
    private readonly timeline: TimelineQuery,
    private readonly catalog: CatalogQuery,
    readonly versions: RulesVersion[],
    previous?: FormerNames,
  ) {
    if (versions.some(({ rules }) => rules.restrictsReading))
      for (const one of timeline.moved) this.addFileHistory(one);
    this.all.sort((a, b) => a.endPosition - b.endPosition);
    for (const former of this.all.filter(({ kind }) => kind === 'page')) {
      this.formerPageNames.set(foldName(former.name), [
        ...(this.formerPageNames.get(foldName(former.name)) ?? []),
        former,
      ]);
    }
    for (const former of this.all) {
      const { last, endPosition } = former;
      const known = timeline.published.has(last.path) ? undefined : previous?.findForRevision(last);
      former.grants =
        known?.grants ?? this.grantsRetainedSince(last.path, endPosition, (name) => this.hadPage(name, endPosition));
    }
    const lists = this.all.flatMap(({ grants }) => grants.map((grant): [string, Grant] => [String(grant.to), grant]));
    this.distinctGrants = [...new Map(lists).values()];
  }

  /** Returns the former name that a revision was made under, or `undefined` if the file has kept its name since. */
  findForRevision({ history, version }: Revision): FormerName | undefined {
    return this.byFileHistory.get(history)?.find(({ last }) => last.version >= version);
  }

  /** Returns the first deletion of a file from this revision on, or `undefined` if there is none. */
  findNextDeletion({ history, version }: Revision): Revision | undefined {
    return this.byFileHistory.get(history)?.find(({ last }) => last.version >= version && !last.oid)?.last;
  }

  /**
   * Returns the page that a revision of an attachment or review belonged to, or `undefined` unless that page has since
   * been deleted or renamed.
   */
  findFormerOwner(
    revision: Revision,
    { kind, name }: Location,
    hasPage: HasPage = (one) => this.catalog.hasOwnerPage(one),
  ): FormerName | undefined {
    const revisionPosition = this.positionOf(revision);
    const endPosition = kind === 'attachment' ? this.findForRevision(revision)?.endPosition : undefined;
    for (const above of kind === 'review' ? [name] : ancestorsOf(name).reverse()) {
      // An attachment that exists belongs to the nearest page that exists.
      if (kind === 'attachment' && endPosition === undefined && hasPage(above)) return undefined;
      const former = this.formerPageNames.get(foldName(above))?.find((one) => one.endPosition > revisionPosition);
      if (former || (endPosition !== undefined && this.hadPage(above, endPosition))) return former;
    }
    return undefined;
  }

  /**
   * Returns the read grants that have covered a path from just before a position on, or since an admin published it.
   * An edit of a rule counts where it names other accounts or groups, but not where it opens the rule to a role.
   */
  grantsRetainedSince(path: string, position: number, hasPage?: HasPage): Grant[] {
    const since = Math.max(position - 1, this.timeline.published.get(path) ?? -1);
    const effectiveIndex = this.versions.findLastIndex((version) => version.position <= since);
    const byGlob = new Map<string, Grant>();
    for (const { rules } of this.versions.slice(Math.max(0, effectiveIndex))) {
      for (const grant of rules.grants('read', locate(path, rules.layout), hasPage).filter(isRestrictive)) {
        const key = foldName(grant.glob ?? '');
        const previous = byGlob.get(key);
        if (!previous || !opensToRoles(grant, previous)) byGlob.set(key, grant);
      }
    }
    return [...byGlob.values()];
  }

  private addFileHistory(history: FileHistory): void {
    const { revisions } = history;
    const locateAt = ({ path }: Revision): Location => locate(path, this.timeline.layout);
    const found: FormerName[] = [];
    let first: Revision | undefined;
    for (const [at, last] of revisions.entries()) {
      first ??= last;
      const next = last.oid ? revisions[at + 1] : last;
      if (!next || (last.oid && next.path === last.path)) continue;
      const [location, nextLocation] = [locateAt(last), locateAt(next)];
      const keepsName =
        location.kind === nextLocation.kind &&
        foldName(asAttachment(location).name) === foldName(asAttachment(nextLocation).name);
      if (last.oid && keepsName) continue;
      found.push({ ...location, first, last, endPosition: this.positionOf(next), grants: [] });
      first = undefined;
    }
    this.byFileHistory.set(history, found);
    this.all.push(...found);
  }

  /** Whether a page had a name just before a position. */
  private hadPage(name: string, position: number): boolean {
    const covers = ({ first, endPosition, attachmentName }: FormerName): boolean =>
      !attachmentName && this.positionOf(first) < position && position <= endPosition;
    if (this.formerPageNames.get(foldName(name))?.some(covers)) return true;
    return this.catalog.named(name).some(({ kind, path, attachmentName }) => {
      const history = kind === 'page' && !attachmentName ? this.timeline.historyAt(path) : undefined;
      const named = history?.revisions[this.byFileHistory.get(history)?.at(-1)?.last.version ?? 0];
      return named !== undefined && this.positionOf(named) < position;
    });
  }

  private positionOf({ commit }: Revision): number {
    return this.timeline.entry(commit.oid)?.position ?? 0;
  }
}
