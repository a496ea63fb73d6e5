/** A dump in MediaWiki's export schema 0.11, with every revision that the reader may see. */

import { createHash } from 'node:crypto';
import { isIP } from 'node:net';
import type { WikiFile } from '../../../indexes/index.js';
import { formatOf } from '../../../pages/paths.js';
import { Refusal } from '../../../pages/refusal.js';
import { decodeText } from '../../../pages/text.js';
import { type Authorship, authorshipOf } from '../../../wiki/read/changes.js';
import type { View } from '../../../wiki/read/view.js';
import { CANONICAL_NAMESPACES, FILE } from '../../mediawiki-namespaces.js';
import type { Exporter, LossReporter } from '../exporter.js';
import { skipUnreadable } from '../skip-unreadable.js';
import { blockTag, escapeXml, textElement, XML_DECLARATION } from '../xml.js';
import { TitleAllocator } from './titles.js';
import { type RevisionContent, rewriteLinks, toRevisionContent } from './wikitext.js';

interface Version extends Authorship {
  oid: string;
  path: string;
}

const ROOT_START_TAG = '<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" version="0.11" xml:lang="en">\n';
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

const renderAuthorship = ({ date, author }: Authorship): string =>
  textElement('timestamp', date.toISOString().replace(/\.\d+/, '')) +
  blockTag('contributor', textElement(isIP(author) ? 'ip' : 'username', author || 'Unknown user'));

class DumpWriter {
  private readonly titles = new TitleAllocator();
  private readonly attachments = new Set<WikiFile>();
  private pageId = 0;
  private revisionId = 0;

  constructor(
    private readonly view: View,
    private readonly reportLoss: LossReporter,
  ) {}

  async *write(pages: WikiFile[], baseUrl: string | undefined): AsyncGenerator<string> {
    const { view, titles, attachments } = this;
    for (const page of pages) {
      const { text } = titles.titleOf(page);
      if (text.toLowerCase() !== page.name.toLowerCase())
        this.reportLoss(page.name, `its title in the dump is “${text}”`);
      for (const file of view.attachmentsOf(page.name)) attachments.add(file);
    }
    if (pages.length === view.pages().length) {
      for (const file of view.files()) if (file.kind === 'attachment') attachments.add(file);
    }
    for (const file of attachments) titles.titleOf(file);
    yield XML_DECLARATION + ROOT_START_TAG + this.siteinfo(baseUrl);
    // Description pages come last, when it is known which files the other pages use.
    const isDescription = (page: WikiFile): number => Number(titles.titleOf(page).namespace === FILE);
    for (const page of pages.toSorted((a, b) => isDescription(a) - isDescription(b))) {
      yield this.pageStart(page);
      yield* this.history(page);
      const file = titles.fileDescribedBy(page);
      if (file && attachments.delete(file)) yield* this.uploads(file);
      yield '</page>\n';
    }
    for (const file of attachments) {
      yield this.pageStart(file);
      yield* this.uploads(file);
      yield '</page>\n';
    }
    yield '</mediawiki>\n';
  }

  private siteinfo(baseUrl = ''): string {
    const home = this.view.page(this.view.homeName);
    const path = home && encodeURI(this.titles.titleOf(home).text.replaceAll(' ', '_')).replaceAll('?', '%3F');
    const namespaces = [...CANONICAL_NAMESPACES, [0, ''] as const]
      .sort(([a], [b]) => a - b)
      .map(([key, name]) => blockTag('namespace', name, { key, case: 'first-letter' }));
    return blockTag(
      'siteinfo',
      textElement('sitename', this.view.wiki.settings.title ?? 'Wiki') +
        textElement('base', path && `${baseUrl.replace(/\/$/, '')}/wiki/${path}`) +
        textElement('generator', 'Sheaf') +
        textElement('case', 'first-letter') +
        blockTag('namespaces', namespaces.join('')),
    );
  }

  /** Dates are made non-decreasing, because MediaWiki treats the revision with the latest date as current. */
  private versionsOf(file: WikiFile): Version[] {
    const { view } = this;
    let latest = 0;
    return view.revisions(view.historyAt(file.path)).flatMap(({ commit, oid, path }) => {
      if (!oid) return [];
      const authorship = authorshipOf(view, commit);
      latest = Math.max(latest, authorship.date.getTime());
      return { ...authorship, date: new Date(latest), oid, path };
    });
  }

  private pageStart(file: WikiFile): string {
    const { text, namespace } = this.titles.titleOf(file);
    const id = String(++this.pageId);
    return `<page>\n${textElement('title', text)}${blockTag('ns', String(namespace))}${blockTag('id', id)}`;
  }

  private async *history(page: WikiFile): AsyncGenerator<string> {
    const { view, titles } = this;
    const { redirect, locked } = page.meta;
    if (redirect) yield blockTag('redirect', '', { title: redirect });
    if (locked) yield textElement('restrictions', 'edit=sysop:move=sysop');
    const versions = this.versionsOf(page);
    for (const [index, version] of versions.entries()) {
      const { objects, blobs } = view.wiki.repository;
      const bytes = await skipUnreadable(
        blobs.text(version, { blob: await objects.scan(version.oid) }),
        this.reportLoss,
      );
      if (!bytes) continue;
      const source = decodeText(bytes, view.wiki.settings.encoding);
      // A text past the limit is never parsed.
      const isTooLarge = source.length > view.wiki.settings.limits.page;
      const content = isTooLarge
        ? { model: 'wikitext', text: source, losses: ['it is larger than a page may be, so it is not converted'] }
        : toRevisionContent(source, formatOf(version.path) ?? page.format, titles.titleOf(page), view);
      if (content.model === 'wikitext' && !isTooLarge)
        content.text = rewriteLinks(content.text, page, { view, titles, onFile: (file) => this.attachments.add(file) });
      if (index === versions.length - 1) for (const loss of content.losses) this.reportLoss(page.name, loss);
      yield this.revision(version, content, index > 0);
    }
  }

  private revision(
    authorship: Authorship,
    { model, text }: Omit<RevisionContent, 'losses'>,
    hasParent: boolean,
  ): string {
    const id = ++this.revisionId;
    const bytes = Buffer.from(text);
    const sha1 = sha1Of(bytes);
    const parts = [
      textElement('id', String(id)),
      hasParent ? textElement('parentid', String(id - 1)) : '',
      renderAuthorship(authorship),
      authorship.minor ? blockTag('minor') : '',
      textElement('comment', authorship.summary),
      textElement('origin', String(id)),
      textElement('model', model),
      textElement('format', MEDIA_TYPES[model]),
      blockTag('text', escapeXml(text), { bytes: bytes.length, sha1, 'xml:space': 'preserve' }),
      textElement('sha1', sha1),
    ];
    return blockTag('revision', parts.join(''));
  }

  /** MediaWiki stores an upload with an `archivename` as an older version. */
  private async *uploads(file: WikiFile): AsyncGenerator<string> {
    const versions = this.versionsOf(file);
    const fileName = this.titles
      .titleOf(file)
      .text.replace(/^File:/, '')
      .replaceAll(' ', '_');
    for (const [index, version] of versions.entries()) {
      const bytes = await skipUnreadable(this.view.wiki.repository.blobs.checkout(version), this.reportLoss);
      if (!bytes) continue;
      const replacedAt = versions[index + 1]?.date.toISOString().replace(/\.\d+|\D/g, '');
      const parts = [
        renderAuthorship(version),
        blockTag('comment', escapeXml(version.summary)),
        textElement('filename', fileName),
        textElement('archivename', replacedAt && `${replacedAt}!${fileName}`),
        blockTag('src'),
        blockTag('size', String(bytes.length)),
        textElement('sha1base36', sha1Of(bytes)),
        blockTag('contents', bytes.toString('base64'), { encoding: 'base64' }),
      ];
      yield blockTag('upload', parts.join(''));
    }
  }
}

export const exportMediaWikiXml: Exporter = async function* ({ wiki, reportLoss }) {
  if (!wiki) throw new Refusal('invalid', 'A MediaWiki dump is made from a wiki. Use “sheaf export mediawiki-xml”.');
  await wiki.view.wiki.whenHistoryReady();
  yield { path: 'dump.xml', content: new DumpWriter(wiki.view, reportLoss).write(wiki.pages, wiki.baseUrl) };
};
