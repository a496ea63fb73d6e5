/** The one place that decides whether a person may make a change, be it from a browser, the API or a push. */
import { type CatalogQuery, readSettingsBytes } from '../indexes/index.js';
import { splitFrontMatter } from '../pages/front-matter.js';
import { ancestorsOf, foldCase, foldName } from '../pages/names.js';
import { assertValidName, isPortable, type Location, locate, reviewerAt, SETTINGS_PATH } from '../pages/paths.js';
import { Refusal } from '../pages/refusal.js';
import { parseReview } from '../pages/review.js';
import { formatSize, readSettings, type Settings } from '../pages/settings.js';
import { decodeText } from '../pages/text.js';
import { runYielding } from '../runtime/pacing.js';
import { isAttributesFile } from '../store/filtering/attributes.js';
import type { CommitReader } from '../store/objects/commit-reader.js';
import { isRegularFile, SUBMODULE_MODE, type TreeEntry } from '../store/objects/trees.js';
import type { FileEdit } from '../store/repository.js';
import { findNewPageRefusal, findSettingsRefusal } from './exposure-checks.js';
import type { Person } from './person.js';
import type { ReadAccess } from './read-access.js';
import { asAttachment, type HasPage, type Right, type Rules } from './rules.js';

export interface Change extends FileEdit {
  before: TreeEntry | undefined;
  /** The path of `before`, when the file is being renamed. */
  from?: string;
}

/** The wiki as it stands before the change. */
export interface GateContext {
  reader: CommitReader;
  catalog: CatalogQuery;
  settings: Settings;
  rules: Rules;
  readAccess: ReadAccess;
}

/**
 * Returns why a person may not change a file at all, or `undefined` if they may. It checks the rules and the indexed
 * locks, and reads no file.
 */
export function findPermissionRefusal(
  { rules, catalog }: Pick<GateContext, 'rules' | 'catalog'>,
  person: Person,
  file: Location,
  right: Right = 'edit',
  hasPage?: HasPage,
): Refusal | undefined {
  const { name } = file;
  if (!rules.may(person, right, file, hasPage)) {
    if (!person.signedIn) return new Refusal('unauthenticated', 'Sign in to change “{name}”.', { name });
    if (name === SETTINGS_PATH) return new Refusal('forbidden', 'Only admins may change wiki.yaml.');
    return new Refusal('forbidden', 'You may not change “{name}”.', { name });
  }
  return person.role !== 'admin' && pagesThatCanLock(catalog, file).some((page) => page.meta.locked)
    ? lockedRefusal(name)
    : undefined;
}

export const adminOnlyPublishRefusal = (): Refusal =>
  new Refusal('forbidden', 'That would publish what was private when it was deleted or renamed. Ask an admin.');

const lockedRefusal = (name: string): Refusal =>
  new Refusal('forbidden', '“{name}” is locked. Only admins may change it.', { name });

/**
 * Returns the pages whose lock would cover a file. For a page, those are all with its folded name, so that a duplicate
 * cannot replace a locked page. For an attachment, they are those with its owner's name.
 */
function pagesThatCanLock(catalog: CatalogQuery, file: Location): ReturnType<CatalogQuery['named']> {
  const { kind, name, attachmentName } = file;
  if (kind === 'other' || kind === 'review') return [];
  const owners = [
    kind === 'page' ? name : ancestorsOf(name).findLast((above) => catalog.hasPage(above)),
    attachmentName && ancestorsOf(name).findLast((above) => catalog.hasOwnerPage(above)),
  ];
  return owners.flatMap((owner) => (owner ? catalog.named(owner) : [])).filter((one) => one.kind === 'page');
}

export class Gate {
  /** The pages that the changes create, by folded name. */
  private readonly newPages = new Map<string, { name: string; path: string }>();
  private readonly hasPage: HasPage = (name) =>
    this.context.catalog.hasOwnerPage(name) || this.newPages.has(foldName(name));

  /** `changes` are all that a commit or a push changes, with each rename as a removal and an addition. */
  constructor(
    private readonly context: GateContext,
    private readonly person: Person,
    private readonly right: Right,
    private readonly changes: FileEdit[],
  ) {
    for (const { path, content } of changes) {
      const { kind, name, attachmentName } = locate(path, context.settings.layout);
      if (content && kind === 'page' && !attachmentName && !context.catalog.hasOwnerPage(name))
        this.newPages.set(foldName(name), { name, path });
    }
  }

  /** Returns the reason for refusing a change, or `undefined` if it is allowed. */
  async findRefusal(change: Change): Promise<Refusal | undefined> {
    const { layout } = this.context.settings;
    const file = locate(change.path, layout);
    const origin = change.from === undefined ? file : locate(change.from, layout);
    try {
      for (const touched of new Set([origin, file])) await this.checkRights(touched);
      this.checkOwnership(change);
      if (change.content) await this.checkFile(change, file);
      if (file.kind === 'page') await this.checkFrontMatter(change, file);
      if (file.kind === 'review' && change.content)
        parseReview(splitFrontMatter(await this.readText(change.path, change.content)).meta);
      return undefined;
    } catch (error) {
      if (error instanceof Refusal) return error;
      throw error;
    }
  }

  /** Checks the changes as a whole, once each has passed `findRefusal`. Returns the refusals by path. */
  async findCombinedRefusals(): Promise<Map<string, Refusal>> {
    const { catalog, rules, readAccess, settings } = this.context;
    const found = new Map<string, Refusal>();
    const added = this.changes.filter(({ content }) => content).map(({ path }) => locate(path, settings.layout));
    const settingsChange = this.changes.find(({ path }) => path === SETTINGS_PATH);
    if (settingsChange) {
      const next = settingsChange.content && (await this.loadSettings(settingsChange.content));
      const refusal = findSettingsRefusal(rules, next, [...catalog.allFiles(), ...added]);
      if (refusal) found.set(SETTINGS_PATH, refusal);
    }
    const removedPaths = new Set(this.changes.flatMap(({ path, content }) => (content ? [] : path)));
    for (const { name, path } of this.person.role === 'admin' ? [] : this.newPages.values()) {
      const refusal = findNewPageRefusal(catalog, readAccess, { name, hasPage: this.hasPage, removedPaths });
      if (refusal) found.set(path, refusal);
    }
    return found;
  }

  /** Returns why the person may not publish the history of former names, or `undefined` if they may. */
  findPublishRefusal(): Refusal | undefined {
    return this.person.role === 'admin' ? undefined : adminOnlyPublishRefusal();
  }

  /** Returns a refusal for each added path that would collide with another on a case-insensitive file system. */
  async findCaseCollisions(commit: string, addedPaths: string[]): Promise<Map<string, Refusal>> {
    const folders = new Map<string, Map<string, string[]>>();
    const found = new Map<string, Refusal>();
    for (const path of addedPaths) {
      let folder = '';
      for (const segment of path.split('/')) {
        const spellings = folders.get(folder) ?? groupByFoldedCase(await this.context.reader.namesAt(commit, folder));
        folders.set(folder, spellings);
        const twin = spellings.get(foldCase(segment))?.find((spelling) => spelling !== segment);
        const values = { path: folder + segment, other: folder + twin };
        if (twin) found.set(path, new Refusal('exists', '“{path}” differs only by case from “{other}”.', values));
        folder += `${segment}/`;
      }
    }
    return found;
  }

  private async checkRights(file: Location): Promise<void> {
    const refusal = findPermissionRefusal(this.context, this.person, file, this.right, this.hasPage);
    if (refusal) throw refusal;
    if (this.person.role === 'admin') return;
    // Just after a start the index has not read every page, so the lock is also read from the files.
    for (const { path, oid } of pagesThatCanLock(this.context.catalog, file)) {
      if (await this.isLocked(path, { mode: '100644', oid })) throw lockedRefusal(file.name);
    }
  }

  /**
   * Some files need more than the right to edit: a review needs its author, and styles and filter settings an admin.
   */
  private checkOwnership({ path, from = path }: Change): void {
    if (this.person.role === 'admin') return;
    const { css, layout } = this.context.settings;
    // These decide which files are encrypted, and where a sync sends large ones.
    const { involvesFilters } = this.context.reader.blobs.attributes;
    const name = [path, from].find((one) => one === '.lfsconfig' || (involvesFilters && isAttributesFile(one)));
    if (name) throw new Refusal('forbidden', 'Only admins may change “{name}”.', { name });
    if (css === path || css === from) throw new Refusal('forbidden', 'Only admins may change the wiki’s styles.');
    const isOthersReview = (one: string): boolean =>
      locate(one, layout).kind === 'review' && reviewerAt(one) !== this.person.name;
    if (isOthersReview(path) || isOthersReview(from))
      throw new Refusal('forbidden', 'Only its author or an admin may change a review.');
  }

  private async checkFile({ path, from, before, content }: Change, file: Location): Promise<void> {
    const { kind, name } = asAttachment(file);
    if (!content) return;
    const isNewPath = !before || from !== undefined;
    const movesSubmodule =
      !Buffer.isBuffer(content) && [content.mode, before?.mode].every((mode) => mode === SUBMODULE_MODE);
    if (movesSubmodule && (!isNewPath || isPortable(path))) return;
    if (!Buffer.isBuffer(content) && !isRegularFile(content)) {
      throw new Refusal('invalid', 'Symbolic links and submodules are not accepted.');
    }
    if (isNewPath && !isPortable(path)) {
      throw new Refusal('invalid', 'Windows or macOS cannot check out “{path}”. Rename it, or use “sheaf new”.', {
        path,
      });
    }
    if (isNewPath && kind !== 'other') assertValidName(name);
    if (!Buffer.isBuffer(content) && content.oid === before?.oid && kind !== 'other') return;

    const { limits } = this.context.settings;
    const size = Buffer.isBuffer(content) ? content.length : await this.context.reader.blobs.size(content.oid);
    if (kind === 'page' && size > limits.page) {
      throw new Refusal('too_large', 'A page is limited to {limit}.', { limit: formatSize(limits.page) });
    }
    if (kind !== 'page' && size > limits.attachment) {
      throw new Refusal('too_large', 'An attachment is limited to {limit}.', { limit: formatSize(limits.attachment) });
    }
    if (path === SETTINGS_PATH) await this.loadSettings(content);
  }

  private async checkFrontMatter({ path, from = path, before, content }: Change, { name }: Location): Promise<void> {
    const { meta, problem } = splitFrontMatter(await this.readText(path, content));
    if (problem?.tooLarge) throw new Refusal('too_large', 'Front matter is limited to {limit}.', { limit: '64 KB' });
    if (this.person.role === 'admin') return;
    if (await this.isLocked(from, before)) throw lockedRefusal(name);
    if (meta.locked) throw new Refusal('forbidden', 'Only admins may lock a page.');
  }

  private async isLocked(path: string, page: TreeEntry | undefined): Promise<boolean> {
    return splitFrontMatter(await this.readText(path, page)).meta.locked ?? false;
  }

  private async loadSettings(content: Buffer | TreeEntry): Promise<Settings> {
    return readSettings(Buffer.isBuffer(content) ? content : await readSettingsBytes(this.context.reader, content.oid));
  }

  private async readText(path: string, content: FileEdit['content']): Promise<string> {
    if (!Buffer.isBuffer(content) && !isRegularFile(content)) return '';
    const bytes = Buffer.isBuffer(content) ? content : await this.context.reader.blobs.text({ path, oid: content.oid });
    return runYielding(bytes.length, () => decodeText(bytes, this.context.settings.encoding));
  }
}

function groupByFoldedCase(names: string[]): Map<string, string[]> {
  const spellings = new Map<string, string[]>();
  for (const name of names) spellings.set(foldCase(name), [...(spellings.get(foldCase(name)) ?? []), name]);
  return spellings;
}
