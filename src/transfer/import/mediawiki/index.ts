/** Imports a MediaWiki XML dump and, optionally, its folder of uploads. */
import { Refusal } from '../../../pages/refusal.js';
import { contentModelOf, FILE, MODULE } from '../../mediawiki-namespaces.js';
import type { ImportContext, Importer, SourceRevision } from '../importer.js';
import { childText, type DumpEntry, type Element, findChild, parseDump } from './dump.js';
import { readDumpText } from './dump-text.js';
import { frontPageTitles } from './front-page.js';
import { attachmentName, type FileRecord, listImages, type RevisionInfo, readImageRevisions } from './images.js';
import { Namespaces } from './namespaces.js';
import { type PageFlags, toPageContent } from './page-text.js';

interface PageState extends PageFlags {
  element: Element;
  name: string;
  /** The default content model, for dumps that do not state one with each revision. */
  model: string;
  /** For a file description page, the name of the attachment. */
  attachment: string | undefined;
  /** The time of the last revision read. */
  time: number;
  losses: Set<string>;
}

/** These levels do not lock a page, since anyone with an account may edit in Sheaf anyway. */
const UNRESTRICTED_LEVELS = /^(|\*|user|autoconfirmed)$/;

const isHidden = (element: Element | undefined): boolean => element?.attributes.deleted !== undefined;

/** Parses `edit=sysop:move=sysop`. The oldest dumps have only a bare level, which applies to editing. */
function restrictionLevel(action: string, restrictions: string): string {
  const rules = restrictions.split(':').map((rule) => (rule.includes('=') ? rule : `edit=${rule}`).split('='));
  return rules.find(([name]) => name === action)?.[1] ?? '';
}

/** Long-lived strings are copied, since a slice of the parser's buffer would keep the whole buffer in memory. */
const deepCopy = structuredClone;

class DumpImporter {
  readonly files = new Map<string, FileRecord>();
  readonly textCounts = { present: 0, missing: 0 };
  private readonly namespaces: Namespaces;
  private frontPageCandidates = frontPageTitles();
  private page: PageState | undefined;

  constructor(private readonly context: ImportContext) {
    this.namespaces = new Namespaces(context.namespaces);
  }

  readEntry({ element, parent }: DumpEntry): SourceRevision | undefined {
    if (element.name === 'siteinfo') {
      this.namespaces.addFromSiteInfo(element);
      this.frontPageCandidates = frontPageTitles(childText(element, 'base'));
      return undefined;
    }
    if (this.page?.element !== parent) this.page = this.startPage(parent);
    return element.name === 'upload' ? this.readUpload(element, this.page) : this.readRevision(element, this.page);
  }

  private startPage(element: Element): PageState {
    const { namespaces, context } = this;
    const title = deepCopy(childText(element, 'title')).replaceAll('_', ' ') || 'Untitled';
    const number = childText(element, 'ns');
    namespaces.addFromPage(title, Number(number));
    const key = number ? Number(number) : namespaces.keyOf(title);
    const name = namespaces.pageName(title);
    const rank = this.frontPageCandidates.indexOf(title);
    if (rank >= 0) {
      context.setFrontPage(name);
      // From now on, only a likelier title can replace it.
      this.frontPageCandidates.length = rank;
    }
    const restrictions = childText(element, 'restrictions');
    const readers = restrictionLevel('read', restrictions);
    if (readers) context.reportRestriction(name, `only “${readers}” could read it`);
    return {
      element,
      name,
      model: key === MODULE && !title.endsWith('/doc') ? 'scribunto' : (contentModelOf(key, title) ?? 'wikitext'),
      attachment: key === FILE ? attachmentName(title.slice(title.indexOf(':') + 1)) : undefined,
      isRedirect: findChild(element, 'redirect') !== undefined,
      isLocked: !UNRESTRICTED_LEVELS.test(restrictionLevel('edit', restrictions)),
      time: 0,
      losses: new Set(),
    };
  }

  private readRevision(element: Element, page: PageState): SourceRevision | undefined {
    const info = this.readRevisionInfo(element, page);
    const text = findChild(element, 'text');
    if (isHidden(text)) {
      this.reportLossOnce(
        page,
        `the revision of ${childText(element, 'timestamp')} is left out, since its text is hidden`,
      );
      return undefined;
    }
    if (!text || (text.text === '' && Number(text.attributes.bytes ?? text.attributes.id) > 0)) {
      this.textCounts.missing++;
      this.reportLossOnce(page, 'revisions whose text the dump lacks are left out');
      return undefined;
    }
    this.textCounts.present++;
    if (page.attachment) this.ensureFileRecord(page.attachment).description ??= deepCopy(info);
    if (findChild(element, 'content')) this.reportLossOnce(page, 'content besides the main slot is left out');
    if (text.text.includes('\ufffd'))
      this.reportLossOnce(page, 'it has characters that could not be decoded, shown as \ufffd');
    const model = childText(element, 'model').toLowerCase() || page.model;
    return { name: page.name, ...toPageContent(text.text, model, page, this.namespaces), ...info };
  }

  private readUpload(element: Element, page: PageState): SourceRevision | undefined {
    const name = page.attachment ?? attachmentName(deepCopy(childText(element, 'filename')));
    const [record, info] = [this.ensureFileRecord(name), this.readRevisionInfo(element, page)];
    const contents = childText(element, 'contents');
    record.uploads.push(deepCopy(info));
    record.hasContents ||= contents !== '';
    return contents ? { name, format: undefined, content: Buffer.from(contents, 'base64'), ...info } : undefined;
  }

  private readRevisionInfo(element: Element, page: PageState): RevisionInfo {
    const time = Math.floor(Date.parse(childText(element, 'timestamp').replace(/T[\d:.]+$/, '$&Z')) / 1000);
    if (time >= 0) page.time = time;
    else this.reportLossOnce(page, 'a revision without a valid date has that of the one before it');
    const [contributor, comment] = [findChild(element, 'contributor'), findChild(element, 'comment')];
    const name = isHidden(contributor)
      ? 'Hidden user'
      : childText(contributor, 'username') || childText(contributor, 'ip');
    return {
      author: { name: name || 'Unknown user', email: '', time: page.time },
      comment: isHidden(comment) ? '(summary hidden)' : (comment?.text ?? ''),
      minor: findChild(element, 'minor') !== undefined,
    };
  }

  private ensureFileRecord(name: string): FileRecord {
    const record = this.files.get(name) ?? { uploads: [] };
    this.files.set(name, record);
    return record;
  }

  private reportLossOnce({ name, losses }: PageState, message: string): void {
    if (!losses.has(message)) this.context.reportLoss(name, deepCopy(message));
    losses.add(message);
  }
}

export const importMediaWiki: Importer = async function* (file, context) {
  const images = context.images ? await listImages(context.images, context) : undefined;
  const dump = new DumpImporter(context);
  for await (const entry of parseDump(file, readDumpText(file, context))) {
    const revision = dump.readEntry(entry);
    if (revision) yield revision;
  }
  if (dump.textCounts.present === 0 && dump.textCounts.missing > 0)
    throw new Refusal('invalid', '{file} is a stub dump, without the text of its pages. Use a full one.', { file });
  if (images) yield* readImageRevisions(images, dump.files, context);
  for (const [name, { hasContents }] of dump.files) {
    if (!hasContents && !images?.has(name))
      context.reportLoss(
        name,
        images ? 'the folder of images lacks it' : 'the dump lacks it; --images DIR brings it in',
      );
  }
};
