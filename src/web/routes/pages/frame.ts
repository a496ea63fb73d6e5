/** What the views of one page have in common: its name, its breadcrumbs and its tabs. */
import { ANONYMOUS } from '../../../access/person.js';
import { ancestorsOf, lastSegment, normalizeName } from '../../../pages/names.js';
import { Refusal } from '../../../pages/refusal.js';
import { primaryUrl } from '../../../wiki/background/mirror.js';
import { refuseIfReadOnly } from '../../../wiki/edit/write.js';
import { pageCalled } from '../../../wiki/read/view.js';
import type { Visit } from '../../http/request-context.js';
import type { Handler } from '../../http/route.js';

/** The name in the address. Where no page has it, an underscore stands for a space unless it was encoded. */
export function typedName({ ctx, params }: Visit): string {
  const name = normalizeName(params.name ?? '');
  if (name === '') throw new Refusal('not_found', 'There is nothing at this address.');
  return /%5f|%20/i.test(ctx.path) ? name : name.replace(/(?<=[^/_])_(?=[^/_])/g, ' ');
}

/** The page that the address leads to, if there is one. An exact name wins, underscores included. */
export const pageAt = ({ view, params }: Visit): ReturnType<Visit['view']['page']> =>
  view.page(normalizeName(params.name ?? ''));

/** The name of the page in the address, whether or not it exists. */
export const subjectOf = (visit: Visit): string => pageAt(visit)?.name ?? typedName(visit);

export function pageFrame(
  { view, wiki, person }: Visit,
  name: string,
  tab: string,
): { subject: string; frame: object } {
  const page = view.resolver.pageNamed(name);
  const refusal = view.refusalToChange(pageCalled(name));
  const mayPropose = !view.refusalToChange(pageCalled(name), 'propose');
  const crumbs = ancestorsOf(name).map((ancestor) => ({
    name: ancestor,
    label: view.resolver.pageNamed(ancestor)?.meta.title ?? lastSegment(ancestor),
  }));
  const frame = {
    tab,
    crumbs,
    exists: page !== undefined,
    locked: page?.meta.locked,
    isPrivate: !wiki.rules.may(ANONYMOUS, 'read', pageCalled(name)),
    mayEdit: !refusal && !wiki.options.mirror,
    mayOnlyPropose: refusal && mayPropose,
    // Someone who is not signed in is offered the editor, and asked to sign in on the way.
    isReadOnly: !mayPropose && (person.signedIn || page?.meta.locked),
  };
  return { subject: name, frame };
}

/** On a mirror, a form that would change something is the primary's to show. */
export const onPrimary =
  (handle: Handler): Handler =>
  (visit) => {
    const { ctx, wiki } = visit;
    const primary = wiki.options.mirror && primaryUrl(wiki.options.mirror);
    if (primary) return visit.redirect(primary + ctx.state.sheafPath + ctx.search);
    refuseIfReadOnly(wiki);
    return handle(visit);
  };
