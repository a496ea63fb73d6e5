/** One level of the page tree as a page of its own, with the forms that reorder and move pages. */
import { normalizeName } from '../../pages/names.js';
import { Refusal } from '../../pages/refusal.js';
import { RulesDiffer } from '../../wiki/edit/rename.js';
import { moveNode } from '../../wiki/edit/tree/move-node.js';
import { PageTree } from '../../wiki/read/tree/page-tree.js';
import { formErrorData } from '../http/errors.js';
import type { RequestContext } from '../http/request-context.js';
import type { Route } from '../http/route.js';
import { showTemplate } from '../ui/layout.js';
import { nameOf, renderLevel, treeUrl } from '../ui/page-tree.js';
import { withSignInIfPrivate } from './browse.js';
import { pageLayoutData } from './pages/layout-data.js';

const PAGE_SIZE = 200;
const PLACES = ['before', 'after', 'inside'] as const;

async function showLevel(request: RequestContext, refusal?: Refusal): Promise<void> {
  const { view, locale, wiki } = request;
  const tree = new PageTree(view);
  const node = tree.require(request.params.name ?? '');
  const name = nameOf(tree, node);
  const from = tree.find(request.queryParam('from') ?? '');
  const start = from?.parent === node ? (tree.branchTo(from).at(-1)?.index ?? 0) : 0;
  const children = tree.walk(node, start, 1, PAGE_SIZE + 1);
  const [rest, earlier] = [children[PAGE_SIZE], tree.walk(node, start - 1, -1, PAGE_SIZE).at(-1)];
  await showTemplate(request, 'site/tree', {
    ...(name && { viewedPage: name, pageInfo: { ...pageLayoutData(request, name, '').pageInfo, exists: false } }),
    title: name ? tree.describe(node).title : locale.t('Contents'),
    here: treeUrl(request, name, { from: request.queryParam('from') }),
    entries: children.slice(0, PAGE_SIZE).map((child) => ({
      ...tree.describe(child),
      level: tree.hasChildren(child) && treeUrl(request, nameOf(tree, child)),
    })),
    earlier: earlier && treeUrl(request, name, { from: nameOf(tree, earlier) }),
    later: rest && treeUrl(request, name, { from: nameOf(tree, rest) }),
    mayMove: !wiki.options.mirror && !tree.refusalToOrder(node),
    posted: refusal && Object.fromEntries(request.fields),
    rulesDiffer: refusal instanceof RulesDiffer,
    ...formErrorData(request, refusal),
  });
}

/** Sends a level as the sidebar has it, for the script that opens a branch. */
function sendItems(request: RequestContext): void {
  const tree = new PageTree(request.view);
  request.ctx.type = 'html';
  request.ctx.body = renderLevel(request, tree, tree.require(request.params.name ?? ''), []);
}

async function move(request: RequestContext): Promise<void> {
  const { view, urls, locale } = request;
  // Each of the buttons that move a page by one place has the whole move as its value.
  const fields = new URLSearchParams(request.field('step') || [...request.fields]);
  const place = PLACES.find((one) => one === fields.get('place'));
  if (!place)
    throw new Refusal('invalid', '“{name}” must be one of: {choices}.', { name: 'place', choices: PLACES.join(', ') });
  const { name, left, relinked } = await moveNode(view, normalizeName(fields.get('name') ?? ''), {
    place,
    target: normalizeName(fields.get('target') ?? ''),
    acceptRules: fields.has('acceptRules'),
  });
  if (left.length > 0) {
    await showTemplate(request, 'page/renamed', {
      viewedPage: name,
      title: locale.t('Renamed to {name}', { name }),
      left,
      relinked,
    });
    return;
  }
  const tree = new PageTree(view);
  const viewed = view.page(request.field('viewed'));
  const parent = tree.find(name)?.parent ?? tree.root;
  const from = parent === tree.find(request.params.name ?? '') ? request.queryParam('from') : undefined;
  request.redirect(viewed ? urls.page(viewed.name) : treeUrl(request, nameOf(tree, parent), { from }));
}

export const treeRoutes: Route[] = ['/tree', '/tree/*name'].flatMap((path): Route[] => [
  { method: 'GET', path, handle: withSignInIfPrivate((request) => showLevel(request)) },
  { method: 'GET', path, action: 'items', handle: sendItems },
  { method: 'POST', path, handle: move, redisplayForm: showLevel },
]);
