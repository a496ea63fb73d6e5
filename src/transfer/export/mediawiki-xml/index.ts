/** A dump in MediaWiki's export schema 0.11, with every revision that the reader may see. */
import { createHash } from 'node:crypto';
import { isIP } from 'node:net';
import type { WikiFile } from '../../../indexes/catalog.js';
import { formatOf } from '../../../pages/paths.js';
import { Refusal } from '../../../pages/refusal.js';
import { decodeText } from '../../../pages/text.js';
import { type Authorship, authorshipOf } from '../../../wiki/read/changes.js';
import type { View } from '../../../wiki/read/view.js';
import { CANONICAL_NAMESPACES, FILE } from '../../mediawiki-namespaces.js';
import type { Exporter, ExportJob } from '../exporter.js';
import { unlessUnreadable } from '../unless-unreadable.js';
import { block, escapeXml, optional, XML_DECLARATION } from '../xml.js';
import { Titles } from './titles.js';
import { type Content, contentOf, withTitles } from './wikitext.js';

interface Version extends Authorship {
  oid: string;
  path: string;
}

const ROOT = '<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" version="0.11" xml:lang="en">\n';
const MEDIA_TYPES: Record<string, string> = {
  wikitext: 'text/x-wiki',
  css: 'text/css',
  javascript: 'text/javascript',
  json: 'application/json',
};

const sha1Of = (bytes: Buffer): string =>
  BigInt(`0x${createHash('sha1').update(bytes).digest('hex')}`)
    .toString(36)
    .padStart(31, '0');

const whenAndWho = ({ date, author }: Authorship): string =>
  optional('timestamp', date.toISOString().replace(/\.\d+/, '')) +
  block('contributor', optional(isIP(author) ? 'ip' : 'username', author || 'Unknown user'));

class Dump {
  private readonly titles = new Titles();
  private readonly attachments = new Set<WikiFile>();
  private pageId = 0;
  private revisionId = 0;

  constructor(
    private readonly view: View,
    private readonly lose: ExportJob['lose'],
  ) {}

  async *write(pages: WikiFile[], baseUrl: string | undefined): AsyncGenerator<string> {
    const { view, titles, attachments } = this;
    for (const page of pages) {
      const { text } = titles.of(page);
      if (text.toLowerCase() !== page.name.toLowerCase()) this.lose(page.name, `its title in the dump is “${text}”`);
      for (const file of view.attachmentsOf(page.name)) attachments.add(file);
    }
    if (pages.length === view.pages().length) {
      for (const file of view.wiki.indexes.catalog.allFiles())
        if (file.kind === 'attachment' && view.sees(file)) attachments.add(file);
    }
    for (const file of attachments) titles.of(file);
    yield XML_DECLARATION + ROOT + this.siteinfo(baseUrl);
    // Description pages come last, when it is known which files the other pages use.
    const isDescription = (page: WikiFile): number => Number(titles.of(page).namespace === FILE);
    for (const page of pages.toSorted((a, b) => isDescription(a) - isDescription(b))) {
      yield this.opening(page);
      yield* this.history(page);
      const file = titles.fileDescribedBy(page);
      if (file && attachments.delete(file)) yield* this.uploads(file);
      yield '</page>\n';
    }
    for (const file of attachments) {
      yield this.opening(file);
      yield* this.uploads(file);
      yield '</page>\n';
    }
    yield '</mediawiki>\n';
  }

  private siteinfo(baseUrl = ''): string {
    const home = this.view.page(this.view.homeName);
    const path = home && encodeURI(this.titles.of(home).text.replaceAll(' ', '_')).replaceAll('?', '%3F');
    const namespaces = [...CANONICAL_NAMESPACES, [0, ''] as const]
      .sort(([a], [b]) => a - b)
      .map(([key, name]) => block('namespace', name, { key, case: 'first-letter' }));
    return block(
      'siteinfo',
      optional('sitename', this.view.wiki.settings.title ?? 'Wiki') +
        optional('base', path && `${baseUrl.replace(/\/$/, '')}/wiki/${path}`) +
        optional('generator', 'Sheaf') +
        optional('case', 'first-letter') +
        block('namespaces', namespaces.join('')),
    );
  }

  /** MediaWiki takes the latest date for the current text, so no date may lie before that of the version before it. */
  private versionsOf(file: WikiFile): Version[] {
    const { view } = this;
    let latest = 0;
    return view.revisions(view.wiki.indexes.timeline.lineageAt(file.path)).flatMap(({ commit, oid, path }) => {
      if (!oid) return [];
      const authorship = authorshipOf(view, commit);
      latest = Math.max(latest, authorship.date.getTime());
      return { ...authorship, date: new Date(latest), oid, path };
    });
  }

  private opening(file: WikiFile): string {
    const { text, namespace } = this.titles.of(file);
    return `<page>\n${optional('title', text)}${block('ns', String(namespace))}${block('id', String(++this.pageId))}`;
  }

  private async *history(page: WikiFile): AsyncGenerator<string> {
    const { view, titles } = this;
    const { redirect, locked } = page.meta;
    if (redirect) yield block('redirect', '', { title: redirect });
    if (locked) yield optional('restrictions', 'edit=sysop:move=sysop');
    const versions = this.versionsOf(page);
    for (const [at, version] of versions.entries()) {
      const { objects, blobs } = view.wiki.repository;
      const bytes = await unlessUnreadable(blobs.text(version, { blob: await objects.scan(version.oid) }), this.lose);
      if (!bytes) continue;
      const source = decodeText(bytes, view.wiki.settings.encoding);
      // A text past the limit is never parsed.
      const isTooLarge = source.length > view.wiki.settings.limits.page;
      const content = isTooLarge
        ? { model: 'wikitext', text: source, losses: ['it is larger than a page may be, so it is not converted'] }
        : contentOf(source, formatOf(version.path) ?? page.format, titles.of(page), view);
      if (content.model === 'wikitext' && !isTooLarge)
        content.text = withTitles(content.text, page, { view, titles, onFile: (file) => this.attachments.add(file) });
      if (at === versions.length - 1) for (const loss of content.losses) this.lose(page.name, loss);
      yield this.revision(version, content, at > 0);
    }
  }

  private revision(authorship: Authorship, { model, text }: Omit<Content, 'losses'>, hasParent: boolean): string {
    const id = ++this.revisionId;
    const bytes = Buffer.from(text);
    const sha1 = sha1Of(bytes);
    const parts = [
      optional('id', String(id)),
      hasParent ? optional('parentid', String(id - 1)) : '',
      whenAndWho(authorship),
      authorship.minor ? block('minor') : '',
      optional('comment', authorship.summary),
      optional('origin', String(id)),
      optional('model', model),
      optional('format', MEDIA_TYPES[model]),
      block('text', escapeXml(text), { bytes: bytes.length, sha1, 'xml:space': 'preserve' }),
      optional('sha1', sha1),
    ];
    return block('revision', parts.join(''));
  }

  /** MediaWiki files an upload with an `archivename` as an older version. */
  private async *uploads(file: WikiFile): AsyncGenerator<string> {
    const versions = this.versionsOf(file);
    const fileName = this.titles
      .of(file)
      .text.replace(/^File:/, '')
      .replaceAll(' ', '_');
    for (const [at, version] of versions.entries()) {
      const bytes = await unlessUnreadable(this.view.wiki.repository.blobs.checkout(version), this.lose);
      if (!bytes) continue;
      const replaced = versions[at + 1]?.date.toISOString().replace(/\.\d+|\D/g, '');
      const parts = [
        whenAndWho(version),
        block('comment', escapeXml(version.summary)),
        optional('filename', fileName),
        optional('archivename', replaced && `${replaced}!${fileName}`),
        block('src'),
        block('size', String(bytes.length)),
        optional('sha1base36', sha1Of(bytes)),
        block('contents', bytes.toString('base64'), { encoding: 'base64' }),
      ];
      yield block('upload', parts.join(''));
    }
  }
}

export const exportMediaWikiXml: Exporter = async function* ({ wiki, lose }) {
  if (!wiki) throw new Refusal('invalid', 'A MediaWiki dump is made from a wiki. Use “sheaf export mediawiki-xml”.');
  await wiki.view.wiki.indexes.whenHistoryReady();
  yield { path: 'dump.xml', content: new Dump(wiki.view, lose).write(wiki.pages, wiki.baseUrl) };
};
