/** What a wiki's namespaces are called there and here, and the few changes to wikitext that follow from it. */
import { CATEGORY_PREFIX, FILE_PREFIX, MEDIA_PREFIX } from '../../../markup/readers/mediawiki/names.js';
import { CANONICAL_NAMESPACES, CATEGORY, FILE, MEDIA, TEMPLATE } from '../../mediawiki-namespaces.js';
import { childOf, type Element } from './dump.js';

/** The namespaces whose prefix makes a link something else, with the spellings that the reader knows. */
const KEYWORDS = new Map([
  [CATEGORY, CATEGORY_PREFIX],
  [FILE, FILE_PREFIX],
  [MEDIA, MEDIA_PREFIX],
]);

/** A stretch in which links are only text, or else the start of a link or call with a prefix. */
const PREFIXED =
  /<(nowiki|pre|syntaxhighlight|source|math)(?: [^<>]*)?(?<!\/)>.*?(?:<\/\1>|$)|(\[\[|(?<!\{)\{\{)( ?:?)([^[\]{}|:<\n]{1,60}): */gis;

const fold = (prefix: string): string => prefix.replaceAll('_', ' ').trim().toLowerCase();

export class Namespaces {
  private readonly keys = new Map<string, number>([['image', FILE]]);
  private readonly localNames = new Map<number, string>();
  private readonly wishes: Map<string, string>;
  private isTranslated = false;

  constructor(wishes: Map<string, string>) {
    this.wishes = new Map([...wishes].map(([from, to]) => [fold(from.replace(/:$/, '')), to.replace(/:$/, '')]));
    for (const [key, name] of CANONICAL_NAMESPACES) this.keys.set(fold(name), key);
  }

  learnFromSite(siteinfo: Element): void {
    for (const { attributes, text } of childOf(siteinfo, 'namespaces')?.children ?? [])
      this.learn(Number(attributes.key), text.trim());
  }

  /** Without `<siteinfo>`, a page's title and number tell the name of its namespace. */
  learnFromPage(title: string, key: number): void {
    if (!this.localNames.has(key)) this.learn(key, title.slice(0, Math.max(0, title.indexOf(':'))));
  }

  keyOf(title: string): number | undefined {
    return this.keys.get(fold(title.slice(0, Math.max(0, title.indexOf(':')))));
  }

  pageName(title: string): string {
    const colon = title.indexOf(':');
    return colon < 0 ? title : this.prefixHere(title.slice(0, colon)) + title.slice(colon + 1);
  }

  /** Respells the prefixes that would not work here, in one pass and without parsing. Most wikis need none changed. */
  respell(wikitext: string): string {
    if (!this.isTranslated && this.wishes.size === 0) return wikitext;
    return wikitext.replace(PREFIXED, (found, literal?: string, opening = '', colon = '', prefix = '') => {
      if (literal) return found;
      const key = this.keys.get(fold(prefix)) ?? 0;
      const keyword = opening === '[[' && !colon.includes(':') ? KEYWORDS.get(key) : undefined;
      if (keyword) return keyword.test(`${prefix}:`) ? found : `[[${CANONICAL_NAMESPACES.get(key)}:`;
      const here = this.prefixHere(prefix);
      return fold(here) === fold(`${prefix}:`) ? found : opening + colon + here;
    });
  }

  private learn(key: number, name: string): void {
    if (!key || !name) return;
    this.keys.set(fold(name), key);
    this.localNames.set(key, name);
    this.isTranslated ||= name !== (CANONICAL_NAMESPACES.get(key) ?? name);
  }

  /** With its colon, or with a slash if the map asks for subpages. Templates are found only under `Template:`. */
  private prefixHere(written: string): string {
    const key = this.keys.get(fold(written)) ?? 0;
    const [local = written, canonical = written] = [this.localNames.get(key), CANONICAL_NAMESPACES.get(key)];
    const wish = this.wishes.get(fold(local)) ?? this.wishes.get(fold(canonical));
    const name = wish ?? (key === TEMPLATE ? canonical : local);
    return name === '' || name.endsWith('/') ? name : `${name}:`;
  }
}
