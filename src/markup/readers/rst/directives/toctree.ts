/** Tables of contents: of the pages below this one, and of this page's sections. */
import { type Node, text } from '../../../tree.js';
import { isExternal } from '../../../urls.js';
import { buildPluginCall } from '../../calls.js';
import { buildToc } from '../../constructs.js';
import { asParagraph } from '../../lists.js';
import { buildList } from '../lists.js';
import { buildPageLink, GENERATED_PAGES, splitTitle } from '../references.js';
import type { Directive, DirectiveTable } from './directive.js';

/** A hidden tree is shown too: Sphinx's themes have it in a sidebar. */
function readToctree(directive: Directive): Node[] {
  const { body, options, state } = directive;
  const entries = body.lines
    .map((entry, at) => ({ ...splitTitle(entry.trim()), line: body.firstLine + at }))
    .filter(({ target }) => target !== '' && !/^\.\.(?: |$)/.test(target));
  if (options.has('reversed')) entries.reverse();
  const items: Node[] = [];
  let hasPattern = false;
  for (const { title, target, line } of entries) {
    const addItem = (node: Node): unknown =>
      items.push({ type: 'listItem', line, children: asParagraph([{ line, ...node }], line) });
    if (isExternal(target)) addItem(buildPageLink(target, title ?? target));
    else if (target === 'self' || GENERATED_PAGES.has(target)) {
      if (title) addItem(text(title));
    } else {
      state.toctree.push(target);
      if (options.has('glob') && title === undefined && /[*?[]/.test(target)) hasPattern = true;
      else addItem(buildPageLink(target, title));
    }
  }
  const blocks = [
    ...(items.length > 0 ? [buildList(items)] : []),
    ...(hasPattern ? directive.asParagraph(buildPluginCall('PageTree', {})) : []),
  ];
  return blocks.length > 0 ? [...directive.readCaption(), ...blocks] : [];
}

export const NAVIGATION: DirectiveTable = {
  toctree: readToctree,
  contents: (directive) => [...directive.readTitle(), buildToc(directive.line)],
};
