/** Who may read each file and revision, by today's rules and by those that former names stay under. */
import { LRUCache } from 'lru-cache';
import { type IndexQuery, latestOf, type Revision, type TimelineQuery } from '../indexes/index.js';
import { foldCase } from '../pages/names.js';
import { type Location, locate } from '../pages/paths.js';
import type { Settings } from '../pages/settings.js';
import { FormerNames, toRulesVersions } from './former-names.js';
import { admits, type Grant } from './grants.js';
import type { Person } from './person.js';
import { asAttachment, type HasPage, Rules } from './rules.js';

const ADMINS_ONLY: Grant[] = [{ rule: -1, to: [] }];

export class ReadAccess {
  /** Remembers who may read all of a large commit. It goes with this object when the rules change. */
  readonly wholeCommits = new LRUCache<string, boolean>({ max: 500 });

  /**
   * `formerNames` is `undefined` while the history of the rules is being read. Until then only admins see revisions.
   */
  constructor(
    readonly rules: Rules,
    private readonly timeline: TimelineQuery,
    readonly formerNames: FormerNames | undefined,
  ) {}

  /** Returns the grants that a person must all pass to read a file. `hasPage` overrides which pages exist. */
  grantsForFile(file: Location & { path?: string }, hasPage?: HasPage): Grant[] {
    const hasOwner = file.kind === 'attachment' || file.kind === 'review' || file.attachmentName !== undefined;
    if (!hasOwner) return this.rules.grants('read', file);
    if (file.kind === 'review' && !this.formerNames) return ADMINS_ONLY;
    const history = this.formerNames?.all.length ? this.timeline.historyAt(file.path ?? '') : undefined;
    return history ? this.grantsUnderOwnName(latestOf(history), hasPage) : this.rules.grants('read', file, hasPage);
  }

  /**
   * Returns the grants that a person must all pass to read a revision: those of the name that it had, of the name that
   * its file was deleted under, and of the latest name.
   */
  grantsForRevision(revision: Revision): Grant[] {
    if (!this.formerNames) return ADMINS_ONLY;
    const deciding = new Set([
      revision,
      this.formerNames.findNextDeletion(revision) ?? revision,
      latestOf(revision.history),
    ]);
    return [...deciding].flatMap((one) => this.grantsUnderOwnName(one));
  }

  /** Returns the grants for a proposed file that the wiki lacks: the read rules that have covered it since `base`. */
  grantsForProposedFile(path: string, base: string | undefined): Grant[] {
    const position = this.timeline.entry(base ?? '')?.position ?? 0;
    return this.formerNames?.grantsRetainedSince(path, position + 1) ?? ADMINS_ONLY;
  }

  /** Returns a cache key. Two people with the same key can read exactly the same files and revisions. */
  audienceKeyOf(person: Person): string {
    const failed = this.retainedGrantsDenying(person).map(({ to }) => `[${to}]`);
    return this.rules.audienceKeyOf(person) + failed.join('');
  }

  /** Whether a person may read every revision of every file, as cloning requires. */
  mayReadAll(person: Person): boolean {
    return this.rules.mayReadAll(person) && this.retainedGrantsDenying(person).length === 0;
  }

  /**
   * Whether a current or retained rule mentions an account name, so that registering it would gain access. Returns
   * `true` while the history of the rules is being read.
   */
  mentionsAccount(account: string): boolean {
    const isNamed = ({ to }: Grant): boolean => to.some((grantee) => foldCase(grantee) === foldCase(account));
    return this.rules.mentionsAccount(account) || (this.formerNames?.distinctGrants.some(isNamed) ?? true);
  }

  private retainedGrantsDenying(person: Person): Grant[] {
    return (this.formerNames?.distinctGrants ?? ADMINS_ONLY).filter((grant) => !admits(grant, person));
  }

  private grantsUnderOwnName(revision: Revision, hasPage?: HasPage): Grant[] {
    const { rules, timeline, formerNames } = this;
    const location = locate(revision.path, timeline.layout);
    const retained = formerNames?.findForRevision(revision)?.grants ?? [];
    const grants = [...rules.grants('read', location, hasPage), ...retained];
    const file = asAttachment(location);
    if (file.kind !== 'attachment' && file.kind !== 'review') return grants;
    const owner = formerNames?.findFormerOwner(revision, file, hasPage);
    // A review may arrive from a clone after its page was renamed.
    const renamed = file.kind === 'review' ? timeline.formerlyNamed({ kind: 'page', name: file.name }) : [];
    return [
      ...grants,
      ...(owner ? this.grantsForRevision(owner.last) : []),
      ...renamed.flatMap((history) => rules.grants('read', locate(latestOf(history).path, timeline.layout))),
    ];
  }
}

/** Keeps the rules and the read access up to date with the indexes. Each stays the same object until it changes. */
export class AccessCache {
  private cachedRules = new Rules([]);
  private cached?: { access: ReadAccess; timeline: TimelineQuery; accessVersion: number; versionCount: number };
  private readonly hasPage: HasPage = (name) => this.index.catalog.hasOwnerPage(name);
  private readonly findAttachablePage = (name: string): Location | undefined =>
    this.index.catalog.named(name).find(({ attachmentName }) => attachmentName);

  constructor(private readonly index: IndexQuery) {}

  get rules(): Rules {
    const { access, layout } = this.index.settings;
    if (this.cachedRules.source !== access)
      this.cachedRules = new Rules(access, layout, this.hasPage, this.findAttachablePage);
    return this.cachedRules;
  }

  get readAccess(): ReadAccess {
    const { cached, rules } = this;
    const { timeline, catalog, settingsVersions } = this.index;
    const accessVersion = settingsVersions ? timeline.accessVersion : -1;
    const versionCount = settingsVersions?.length ?? -1;
    const isSameSource =
      cached?.timeline === timeline && cached.access.rules === rules && cached.versionCount === versionCount;
    if (isSameSource && cached.accessVersion === accessVersion) return cached.access;
    const previous = isSameSource ? cached.access.formerNames : undefined;
    const formerNames =
      settingsVersions &&
      new FormerNames(timeline, catalog, previous?.versions ?? toRulesVersions(settingsVersions), previous);
    this.cached = { access: new ReadAccess(rules, timeline, formerNames), timeline, accessVersion, versionCount };
    return this.cached.access;
  }

  /** Returns the read access as it would be if these settings were saved. */
  readAccessWith(settings: Settings): ReadAccess {
    const { timeline, catalog, settingsVersions = [] } = this.index;
    const versions = toRulesVersions([...settingsVersions, { position: timeline.entries.length, settings }]);
    const rules = new Rules(settings.access, settings.layout, this.hasPage, this.findAttachablePage);
    return new ReadAccess(rules, timeline, new FormerNames(timeline, catalog, versions));
  }
}
