/** The form that asks for a new page's name, its place and its template. */
import type { WikiFile } from '../../../indexes/index.js';
import { isIndexName } from '../../../pages/flavours/urls.js';
import { isUnder, joinPath, lastSegment, normalizeName, parentOf } from '../../../pages/names.js';
import { assertValidName } from '../../../pages/paths.js';
import { pageLocation, type View } from '../../../wiki/read/view.js';
import { findBuiltInPage } from '../../../wiki/starter.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { showTemplate } from '../../ui/layout.js';
import { withMirrorRedirect } from './mirror-redirect.js';

const MAX_TEMPLATES = 200;
const TEMPLATE_PREFIX = /^(?:Template:|_?Templates?\/)/i;

/** Returns the name under which a page goes that is begun from another. */
function defaultParent(view: View, from: string): string {
  const [root = ''] = view.sites.siteOf(from)?.roots ?? [];
  if (from === view.homeName || findBuiltInPage(from) || !isUnder(from, root)) return root;
  const page = view.resolver.pageNamed(from);
  const hasSubpages = (!view.sites.flavour || view.sites.flavour.hasSubpages) && !isIndexName(from);
  const parent = (page ? hasSubpages : view.below(from).length > 0) ? from : parentOf(from);
  return view.refusalToChange(pageLocation(joinPath(parent, 'page')), 'propose') ? root : parent;
}

const listTemplates = (view: View): { value: string; label: string }[] =>
  view
    .pages()
    .filter(({ name }: WikiFile) => TEMPLATE_PREFIX.test(name))
    .slice(0, MAX_TEMPLATES)
    .map(({ name }) => ({ value: name, label: name.replace(TEMPLATE_PREFIX, '') }));

async function showNewPageForm(request: RequestContext): Promise<void> {
  const { urls, locale, view } = request;
  const typed = normalizeName(request.queryParam('name') ?? '');
  const forwarded = Object.fromEntries(
    ['template', 'vars', 'translate', 'lang'].map((key) => [key, request.queryParam(key)]),
  );
  const prefix = request.queryParam('prefix');
  if (typed) {
    // In the form, which has a parent, what was typed is a title. Its file is named as the wiki's tool would name it.
    const segment = request.query.has('parent') ? view.sites.flavour?.newPage?.(lastSegment(typed)).segment : undefined;
    const own = segment ? joinPath(parentOf(typed), segment) : typed;
    const parent = request.query.has('parent')
      ? request.queryParam('parent') || (view.sites.all[0]?.roots[0] ?? '')
      : '';
    const name = normalizeName(joinPath(parent, (prefix ?? '') + own));
    assertValidName(name);
    return request.redirect(
      urls.page(name, { action: 'edit', new: 1, ...forwarded, title: segment && lastSegment(typed) }),
    );
  }
  const isFree = !forwarded.translate && prefix === undefined;
  const from = normalizeName(request.queryParam('from') ?? '');
  await showTemplate(request, 'page/new', {
    title: forwarded.translate ? locale.t('Translate {name}', { name: forwarded.translate }) : locale.t('New page'),
    forwarded: { ...forwarded, prefix },
    viewedPage: from || undefined,
    parent: isFree ? defaultParent(view, from) : undefined,
    templates: isFree && !forwarded.template ? listTemplates(view) : [],
  });
}

export const newPageRoutes: Route[] = [{ method: 'GET', path: '/new', handle: withMirrorRedirect(showNewPageForm) }];
