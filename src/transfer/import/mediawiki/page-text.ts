/** A revision's text as the file of a page. */
import { REDIRECT } from '../../../markup/readers/mediawiki/names.js';
import { splitFrontMatter } from '../../../pages/front-matter.js';
import type { Namespaces } from './namespaces.js';

export interface PageFlags {
  isRedirect: boolean;
  isLocked: boolean;
}

const LANGUAGES = new Map([
  ['scribunto', 'lua'],
  ['sanitized-css', 'css'],
]);
const WIKITEXT_MODELS = /^(wikitext|proofread-(page|index))$/;
/** A word after a `#`, then a link. A numbered list would go on in the next line. */
const ANY_REDIRECT = /^\s*#([\p{L}\p{M}_]{2,40})[ :]*(?=\[\[[^[\]\n]+\]\](?![^\n]*\n#))/u;

/** Only newer dumps mark redirects. In the others, a word in capitals has to tell. */
function normaliseRedirect(wikitext: string, isRedirect: boolean): string {
  const [found, word = ''] = ANY_REDIRECT.exec(wikitext) ?? [];
  const isKeyword = isRedirect || (/^[\p{Lu}\p{M}_]{6,}$/u.test(word) && wikitext.trimEnd().endsWith(']]'));
  return found && isKeyword && !REDIRECT.test(wikitext) ? `#REDIRECT ${wikitext.slice(found.length)}` : wikitext;
}

/** Markdown's fences can hold any text, which no tag of wikitext can. */
function toCodeBlock(code: string, model: string): string {
  const longest = (code.match(/`{3,}/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}${LANGUAGES.get(model) ?? model.replace(/[^\w-]/g, '')}\n${code}\n${fence}\n`;
}

export function toPageContent(
  text: string,
  model: string,
  { isRedirect, isLocked }: PageFlags,
  namespaces: Namespaces,
): { format: string; content: Buffer } {
  const isWikitext = WIKITEXT_MODELS.test(model);
  const body = isWikitext ? namespaces.rewritePrefixes(normaliseRedirect(text, isRedirect)) : toCodeBlock(text, model);
  // Text that looks like front matter stays text when a header stands before it.
  const hasHeader = isLocked || splitFrontMatter(body).headerLines > 0;
  return {
    format: isWikitext ? 'mediawiki' : 'markdown',
    content: Buffer.from(hasHeader ? `---\nlocked: ${isLocked}\n---\n${body}` : body),
  };
}
