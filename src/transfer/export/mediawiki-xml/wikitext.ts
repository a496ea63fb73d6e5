/** Converts a revision's text to what MediaWiki will store. */

import type { WikiFile } from '../../../indexes/index.js';
import { formatMediaWikiName, REDIRECT, toPageName } from '../../../markup/readers/mediawiki/names.js';
import { convert } from '../../../pages/conversion.js';
import { readSettingsOf } from '../../../pages/document.js';
import { splitFrontMatter } from '../../../pages/front-matter.js';
import { foldName } from '../../../pages/names.js';
import type { View } from '../../../wiki/read/view.js';
import { contentModelOf } from '../../mediawiki-namespaces.js';
import type { Title, TitleAllocator } from './titles.js';

export interface RevisionContent {
  model: string;
  text: string;
  losses: string[];
}

const SUPPORTED_KEYS = ['tags', 'redirect', 'locked', 'markup'];
const SINGLE_CODE_BLOCK = /^(`{3,})\w*\n(.*)\n\1\n?$/s;
/** Matches an element in which links are literal text, or else the target of a link or picture. */
const LINK = /<(nowiki|pre|syntaxhighlight)(?: [^<>]*)?(?<!\/)>.*?(?:<\/\1>|$)|\[\[(File:)?([^[\]|#\n]+)(?=(\]\])?)/gs;

/** Removes front matter, which MediaWiki would show as text, and writes its redirect and tags as wikitext. */
function convertFrontMatter(wikitext: string): string {
  const { meta, body } = splitFrontMatter(wikitext);
  const redirect = meta.redirect && !REDIRECT.test(body) ? `#REDIRECT [[${formatMediaWikiName(meta.redirect)}]]` : '';
  const categories = (meta.tags ?? []).map((tag) => `[[Category:${tag}]]`).join('\n');
  return [redirect, categories ? body.trimEnd() : body, categories].filter(Boolean).join('\n\n');
}

export function toRevisionContent(
  source: string,
  format: string,
  { namespace, text: title }: Title,
  view: View,
): RevisionContent {
  const { meta, body } = splitFrontMatter(source);
  const keys = Object.keys(meta).filter((key) => !SUPPORTED_KEYS.includes(key));
  const losses = keys.length > 0 ? [`a dump cannot hold front matter (${keys.join(', ')})`] : [];
  const model = contentModelOf(namespace, title);
  const code = model && SINGLE_CODE_BLOCK.exec(body)?.[2];
  if (model && code !== undefined) return { model, text: code, losses };
  if (format === 'mediawiki') return { model: 'wikitext', text: convertFrontMatter(source), losses };
  const converted = convert(source, {
    from: format,
    to: 'mediawiki',
    ...readSettingsOf(view.wiki.settings),
    keepHeader: true,
  });
  return {
    model: 'wikitext',
    text: convertFrontMatter(converted.text).trimEnd(),
    losses: [...losses, ...converted.losses.map(({ line, message }) => `line ${line}: ${message}`)],
  };
}

/**
 * Points links to the titles that their pages and files have in the dump, since MediaWiki knows neither paths nor
 * aliases and is case-sensitive. `onFile` is called for each attachment that the text uses.
 */
export function rewriteLinks(
  wikitext: string,
  page: WikiFile,
  { view, titles, onFile }: { view: View; titles: TitleAllocator; onFile(file: WikiFile): void },
): string {
  return wikitext.replace(LINK, (match, literal?: string, picture?: string, rawTarget = '', closing?: string) => {
    if (literal || /^Category:/i.test(rawTarget)) return match;
    const target = rawTarget.replace(/^(Media|Image)?:/i, '').trim();
    const isWikitext = page.format === 'mediawiki';
    const file =
      view.resolver.resolve({ kind: 'name', target: toPageName(target) }, page).file ??
      view.resolver.resolve({ kind: 'url', target: encodeURI(toPageName(target).toWellFormed()) }, page).file;
    if (!file || (file.kind === 'page' && (picture || (isWikitext && /^[./]/.test(target))))) return match;
    const { text } = titles.titleOf(file);
    if (file.kind === 'attachment') {
      onFile(file);
      const name = text.slice(text.indexOf(':') + 1);
      if (isWikitext && match !== `[[${target}` && foldName(name) === foldName(target)) return match;
      return `[[${picture || /^Image:/i.test(rawTarget) ? 'File' : 'Media'}:${name}`;
    }
    const normalised = target.replaceAll('_', ' ').replace(/^./u, (first: string) => first.toUpperCase());
    if (normalised === text || file.kind !== 'page') return match;
    return `[[${formatMediaWikiName(text)}${closing ? `|${target}` : ''}`;
  });
}
