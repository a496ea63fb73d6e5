/** Converts a revision's text to the content of a page file. */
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
/** Matches `#`, a word and a link, unless the next line continues it as a numbered list. */
const ANY_REDIRECT = /^\s*#([\p{L}\p{M}_]{2,40})[ :]*(?=\[\[[^[\]\n]+\]\](?![^\n]*\n#))/u;

/**
 * Rewrites a translated keyword as `#REDIRECT`. Older dumps do not flag redirects, so an upper-case word counts too.
 */
function normaliseRedirect(wikitext: string, isRedirect: boolean): string {
  const [found, word = ''] = ANY_REDIRECT.exec(wikitext) ?? [];
  const isKeyword = isRedirect || (/^[\p{Lu}\p{M}_]{6,}$/u.test(word) && wikitext.trimEnd().endsWith(']]'));
  return found && isKeyword && !REDIRECT.test(wikitext) ? `#REDIRECT ${wikitext.slice(found.length)}` : wikitext;
}

/** Uses Markdown because its code fences can hold any text, unlike any wikitext tag. */
function toCodeBlock(code: string, model: string): string {
  const longest = (code.match(/`{3,}/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}${LANGUAGES.get(model) ?? model.replace(/[^\w-]/g, '')}\n${code}\n${fence}\n`;
}

/** Wikitext stays wikitext. Any other content model becomes a Markdown page with one code block. */
export function toPageContent(
  text: string,
  model: string,
  { isRedirect, isLocked }: PageFlags,
  namespaces: Namespaces,
): { format: string; content: Buffer } {
  const isWikitext = WIKITEXT_MODELS.test(model);
  const body = isWikitext ? namespaces.rewritePrefixes(normaliseRedirect(text, isRedirect)) : toCodeBlock(text, model);
  // Text that looks like front matter stays text if a real header precedes it.
  const hasHeader = isLocked || splitFrontMatter(body).headerLines > 0;
  return {
    format: isWikitext ? 'mediawiki' : 'markdown',
    content: Buffer.from(hasHeader ? `---\nlocked: ${isLocked}\n---\n${body}` : body),
  };
}
