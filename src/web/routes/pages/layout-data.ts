import { ANONYMOUS } from '../../../access/person.js';
import { ancestorsOf, lastSegment } from '../../../pages/names.js';
import { PageTree } from '../../../wiki/read/tree/page-tree.js';
import { pageLocation, type View } from '../../../wiki/read/view.js';
import type { RequestContext } from '../../http/request-context.js';

/** Returns the pages above a name. On another tool's site they are those of the page tree, which need not follow folders. */
function crumbsOf(view: View, name: string): { name: string; label: string }[] {
  const tree = view.sites.flavour && new PageTree(view);
  const node = tree?.find(name);
  if (tree && node)
    return tree
      .branchTo(node)
      .slice(0, -1)
      .map((above) => tree.describe(above))
      .map((entry) => ({ name: entry.name, label: entry.title }));
  return ancestorsOf(name).map((ancestor) => ({
    name: ancestor,
    label: view.resolver.pageNamed(ancestor)?.meta.title ?? lastSegment(ancestor),
  }));
}

/** Returns the template data for a page's breadcrumbs and tabs. `tab` is the active one. */
export function pageLayoutData(
  { view, wiki, person }: RequestContext,
  name: string,
  tab: string,
): { viewedPage: string; pageInfo: object } {
  const page = view.resolver.pageNamed(name);
  const refusal = view.refusalToChange(pageLocation(name));
  const mayPropose = !view.refusalToChange(pageLocation(name), 'propose');
  const pageInfo = {
    tab,
    crumbs: crumbsOf(view, name),
    exists: page !== undefined,
    locked: page?.meta.locked,
    isPrivate: !wiki.rules.may(ANONYMOUS, 'read', pageLocation(name)),
    mayEdit: !refusal && !wiki.options.mirror,
    mayOnlyPropose: refusal && mayPropose,
    // An anonymous visitor is still offered the editor, and is asked to sign in on opening it.
    isReadOnly: !mayPropose && (person.signedIn || page?.meta.locked),
  };
  return { viewedPage: name, pageInfo };
}
