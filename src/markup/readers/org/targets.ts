/** The links that can be resolved only when all of a page's targets are known. */
import { escapeRegExp } from '../../escape-regexp.js';
import { anchorFor } from '../../headings.js';
import { type Node, type Root, text, type WikiLink } from '../../tree.js';
import { rewrite } from '../../walk.js';
import { splitSearch } from './links.js';
import { type OrgState, searchKey, withoutCookies } from './state.js';

/** A title is copied into every link to it. */
const MAX_TITLE = 500;
const FILE_NAME = /^[^\s:]+\.[a-z][a-z\d]{0,7}(?:$|::|#)/i;
const OTHER_LINK_TYPE = /^[a-z][\w+-]*:(?! )/;

function resolveSearch(link: WikiLink, { targets, headlines }: OrgState): Node[] {
  const { target, line } = link;
  const isHeadline = target.startsWith('*');
  const name = isHeadline ? target.slice(1).trim() : target;
  const headline = headlines.get(searchKey(name));
  const children = link.children.length > 0 ? link.children : [text(headline?.title.slice(0, MAX_TITLE) ?? name)];
  const id = (isHeadline ? undefined : targets.get(searchKey(name))) ?? headline?.id;
  // A headline that is not here may be in an included file.
  if (id !== undefined || isHeadline)
    return [{ type: 'link', url: `#${id ?? anchorFor(withoutCookies(name))}`, line, children }];
  if (FILE_NAME.test(name)) return [{ type: 'link', url: splitSearch(name).join(''), line, children }];
  // Any package can add a type, as `info:` and `help:` are added, and only Emacs can follow those.
  return OTHER_LINK_TYPE.test(name) ? children : [link];
}

/** Points each `[[name]]` at the page's target, named element or headline, or else at a file or another page. */
export function resolveSearches(root: Root, state: OrgState): void {
  if (state.searches.size === 0) return;
  rewrite(root, (node) =>
    node.type === 'wikiLink' && state.searches.has(node) ? resolveSearch(node, state) : undefined,
  );
}

/** Makes a link of each mention of a `<<<radio target>>>`. Its time grows with their number, so it needs a timeout. */
export function linkRadioTargets(root: Root, { radioTargets }: OrgState): void {
  const names = [...radioTargets]
    .sort((a, b) => b.length - a.length)
    .slice(0, 1000)
    .map((name) => escapeRegExp(name).replace(/\s+/g, '\\s+'));
  const mention = new RegExp(`(?<![\\p{L}\\p{N}])(${names.join('|')})(?![\\p{L}\\p{N}])`, 'iu');
  const linkTo = (name: string): Node => ({
    type: 'link',
    url: `#${anchorFor(searchKey(name))}`,
    children: [text(name)],
  });
  let anchorBefore: string | undefined;
  rewrite(root, (node) => {
    const isDefinition = node.type === 'text' && node.value === anchorBefore;
    anchorBefore = node.type === 'anchor' ? node.id : undefined;
    if (isDefinition || node.type === 'link' || node.type === 'wikiLink' || node.type === 'compositeCode')
      return [node];
    if (node.type !== 'text') return undefined;
    return node.value.split(mention).flatMap((part, at) => (at % 2 ? [linkTo(part)] : part ? [text(part)] : []));
  });
}
