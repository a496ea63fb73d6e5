/** A revision's text as MediaWiki is to store it. */
import type { WikiFile } from '../../../indexes/catalog.js';
import { pageName, REDIRECT, spellMediaWikiName } from '../../../markup/readers/mediawiki/names.js';
import { convert } from '../../../pages/conversion.js';
import { splitFrontMatter } from '../../../pages/front-matter.js';
import { foldName } from '../../../pages/names.js';
import type { View } from '../../../wiki/read/view.js';
import { modelByTitle } from '../../mediawiki-namespaces.js';
import type { Title, Titles } from './titles.js';

export interface Content {
  model: string;
  text: string;
  losses: string[];
}

const HELD_KEYS = ['tags', 'redirect', 'locked', 'markup'];
const ONLY_CODE = /^(`{3,})\w*\n(.*)\n\1\n?$/s;
/** A stretch in which links are only text, or else a link's or picture's target. */
const LINK = /<(nowiki|pre|syntaxhighlight)(?: [^<>]*)?(?<!\/)>.*?(?:<\/\1>|$)|\[\[(File:)?([^[\]|#\n]+)(?=(\]\])?)/gs;

/** MediaWiki would show a header as text, so it goes, and what wikitext can say of it is said there. */
function withoutHeader(wikitext: string): string {
  const { meta, body } = splitFrontMatter(wikitext);
  const redirect = meta.redirect && !REDIRECT.test(body) ? `#REDIRECT [[${spellMediaWikiName(meta.redirect)}]]` : '';
  const categories = (meta.tags ?? []).map((tag) => `[[Category:${tag}]]`).join('\n');
  return [redirect, categories ? body.trimEnd() : body, categories].filter(Boolean).join('\n\n');
}

export function contentOf(source: string, format: string, { namespace, text: title }: Title, view: View): Content {
  const { meta, body } = splitFrontMatter(source);
  const keys = Object.keys(meta).filter((key) => !HELD_KEYS.includes(key));
  const losses = keys.length > 0 ? [`a dump cannot hold front matter (${keys.join(', ')})`] : [];
  const model = modelByTitle(namespace, title);
  const code = model && ONLY_CODE.exec(body)?.[2];
  if (model && code !== undefined) return { model, text: code, losses };
  if (format === 'mediawiki') return { model: 'wikitext', text: withoutHeader(source), losses };
  const { wikiwords, interwiki } = view.wiki.settings;
  const converted = convert(source, { from: format, to: 'mediawiki', wikiwords, interwiki, keepHeader: true });
  return {
    model: 'wikitext',
    text: withoutHeader(converted.text).trimEnd(),
    losses: [...losses, ...converted.losses.map(({ line, message }) => `line ${line}: ${message}`)],
  };
}

/**
 * Points links to the titles that their pages and files have in the dump, since MediaWiki knows neither paths nor
 * aliases and minds letter case. `onFile` hears of each attachment that the text uses.
 */
export function withTitles(
  wikitext: string,
  page: WikiFile,
  { view, titles, onFile }: { view: View; titles: Titles; onFile(file: WikiFile): void },
): string {
  return wikitext.replace(LINK, (found, literal?: string, picture?: string, written = '', closing?: string) => {
    if (literal || /^Category:/i.test(written)) return found;
    const target = written.replace(/^(Media|Image)?:/i, '').trim();
    const isOwnMarkup = page.format === 'mediawiki';
    const file =
      view.resolver.resolve({ kind: 'name', target: pageName(target) }, page).file ??
      view.resolver.resolve({ kind: 'url', target: encodeURI(pageName(target).toWellFormed()) }, page).file;
    if (!file || (file.kind === 'page' && (picture || (isOwnMarkup && /^[./]/.test(target))))) return found;
    const { text } = titles.of(file);
    if (file.kind === 'attachment') {
      onFile(file);
      const name = text.slice(text.indexOf(':') + 1);
      if (isOwnMarkup && found !== `[[${target}` && foldName(name) === foldName(target)) return found;
      return `[[${picture || /^Image:/i.test(written) ? 'File' : 'Media'}:${name}`;
    }
    const spelt = target.replaceAll('_', ' ').replace(/^./u, (first: string) => first.toUpperCase());
    if (spelt === text || file.kind !== 'page') return found;
    return `[[${spellMediaWikiName(text)}${closing ? `|${target}` : ''}`;
  });
}
