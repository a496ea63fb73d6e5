/** Maps the source's namespace names to the imported ones, and rewrites the prefixes in wikitext to match. */
import { CATEGORY_PREFIX, FILE_PREFIX, MEDIA_PREFIX } from '../../../markup/readers/mediawiki/names.js';
import { CANONICAL_NAMESPACES, CATEGORY, FILE, MEDIA, TEMPLATE } from '../../mediawiki-namespaces.js';
import { type Element, findChild } from './dump.js';

/** The namespaces whose prefix changes a link's meaning, with the spellings that the MediaWiki reader accepts. */
const SPECIAL_LINK_PREFIXES = new Map([
  [CATEGORY, CATEGORY_PREFIX],
  [FILE, FILE_PREFIX],
  [MEDIA, MEDIA_PREFIX],
]);

/** Matches an element whose content is literal text, or else the start of a link or template call with a prefix. */
const LITERAL_OR_PREFIX =
  /<(nowiki|pre|syntaxhighlight|source|math)(?: [^<>]*)?(?<!\/)>.*?(?:<\/\1>|$)|(\[\[|(?<!\{)\{\{)( ?:?)([^[\]{}|:<\n]{1,60}): */gis;

const foldPrefix = (prefix: string): string => prefix.replaceAll('_', ' ').trim().toLowerCase();

export class Namespaces {
  private readonly keys = new Map<string, number>([['image', FILE]]);
  private readonly localNames = new Map<number, string>();
  private readonly renames: Map<string, string>;
  private isTranslated = false;

  constructor(renames: Map<string, string>) {
    this.renames = new Map(
      [...renames].map(([from, to]) => [foldPrefix(from.replace(/:$/, '')), to.replace(/:$/, '')]),
    );
    for (const [key, name] of CANONICAL_NAMESPACES) this.keys.set(foldPrefix(name), key);
  }

  addFromSiteInfo(siteinfo: Element): void {
    for (const { attributes, text } of findChild(siteinfo, 'namespaces')?.children ?? [])
      this.add(Number(attributes.key), text.trim());
  }

  /** Without `<siteinfo>`, a namespace's name is inferred from a page's title and namespace number. */
  addFromPage(title: string, key: number): void {
    if (!this.localNames.has(key)) this.add(key, title.slice(0, Math.max(0, title.indexOf(':'))));
  }

  keyOf(title: string): number | undefined {
    return this.keys.get(foldPrefix(title.slice(0, Math.max(0, title.indexOf(':')))));
  }

  pageName(title: string): string {
    const colon = title.indexOf(':');
    return colon < 0 ? title : this.importedPrefix(title.slice(0, colon)) + title.slice(colon + 1);
  }

  /** Rewrites the prefixes that would not work in Sheaf, in one pass and without parsing. Most wikis need no change. */
  rewritePrefixes(wikitext: string): string {
    if (!this.isTranslated && this.renames.size === 0) return wikitext;
    return wikitext.replace(LITERAL_OR_PREFIX, (match, literal?: string, opening = '', colon = '', prefix = '') => {
      if (literal) return match;
      const key = this.keys.get(foldPrefix(prefix)) ?? 0;
      const keyword = opening === '[[' && !colon.includes(':') ? SPECIAL_LINK_PREFIXES.get(key) : undefined;
      if (keyword) return keyword.test(`${prefix}:`) ? match : `[[${CANONICAL_NAMESPACES.get(key)}:`;
      const imported = this.importedPrefix(prefix);
      return foldPrefix(imported) === foldPrefix(`${prefix}:`) ? match : opening + colon + imported;
    });
  }

  private add(key: number, name: string): void {
    if (!key || !name) return;
    this.keys.set(foldPrefix(name), key);
    this.localNames.set(key, name);
    this.isTranslated ||= name !== (CANONICAL_NAMESPACES.get(key) ?? name);
  }

  /**
   * Returns the prefix with its colon, or with a slash if it is renamed to a parent page. Templates default to
   * `Template:`, the only prefix under which they resolve.
   */
  private importedPrefix(written: string): string {
    const key = this.keys.get(foldPrefix(written)) ?? 0;
    const [local = written, canonical = written] = [this.localNames.get(key), CANONICAL_NAMESPACES.get(key)];
    const renamed = this.renames.get(foldPrefix(local)) ?? this.renames.get(foldPrefix(canonical));
    const name = renamed ?? (key === TEMPLATE ? canonical : local);
    return name === '' || name.endsWith('/') ? name : `${name}:`;
  }
}
