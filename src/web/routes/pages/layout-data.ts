import { ANONYMOUS } from '../../../access/person.js';
import { ancestorsOf, lastSegment } from '../../../pages/names.js';
import { pageLocation } from '../../../wiki/read/view.js';
import type { RequestContext } from '../../http/request-context.js';

/** Returns the template data for a page's breadcrumbs and tabs. `tab` is the active one. */
export function pageLayoutData(
  { view, wiki, person }: RequestContext,
  name: string,
  tab: string,
): { viewedPage: string; pageInfo: object } {
  const page = view.resolver.pageNamed(name);
  const refusal = view.refusalToChange(pageLocation(name));
  const mayPropose = !view.refusalToChange(pageLocation(name), 'propose');
  const crumbs = ancestorsOf(name).map((ancestor) => ({
    name: ancestor,
    label: view.resolver.pageNamed(ancestor)?.meta.title ?? lastSegment(ancestor),
  }));
  const pageInfo = {
    tab,
    crumbs,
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
