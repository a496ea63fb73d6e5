/** Writes the page tree for the sidebar. It is in every page, so it is built from strings and not by a template. */
import { escapeHtml } from '../../markup/writers/html.js';
import { encodeName } from '../../render/urls.js';
import type { PageTree, TreeNode } from '../../wiki/read/tree/page-tree.js';
import type { RequestContext } from '../http/request-context.js';

/** A longer level shows only the entries around the current one, or its first ones. */
const MAX_WHOLE_LEVEL = 60;
const NEIGHBOURS = 7;

/** Returns the address of the page that lists a level. */
export const treeUrl = ({ urls }: RequestContext, name: string, query?: Record<string, string | undefined>): string =>
  urls.route(name ? `/tree/${encodeName(name)}` : '/tree', query);

/** Returns the name by which routes know a node, which is `''` for the root. */
export const nameOf = (tree: PageTree, node: TreeNode): string => (node === tree.root ? '' : tree.describe(node).name);

function renderItem(request: RequestContext, tree: PageTree, node: TreeNode, branch: TreeNode[]): string {
  const { name, title } = tree.describe(node);
  const isOnBranch = branch[0] === node;
  const hasChildren = tree.hasChildren(node);
  const current = isOnBranch && branch.length === 1 ? ' aria-current="page"' : '';
  const link = `<a href="${escapeHtml(request.urls.page(name))}"${current}>${escapeHtml(title)}</a>`;
  const level = isOnBranch && hasChildren ? renderLevel(request, tree, node, branch.slice(1)) : '';
  return `<li data-name="${escapeHtml(name)}"${hasChildren ? ' class="branch"' : ''}>${link}${level}</li>`;
}

/** Most entries are the same from one page to the next. */
function renderClosedItem(request: RequestContext, tree: PageTree, node: TreeNode): string {
  const { prefix } = request.urls;
  const known = tree.rendered.get(node);
  const html = known?.prefix === prefix ? known.html : renderItem(request, tree, node, []);
  if (html !== known?.html) tree.rendered.set(node, { prefix, html });
  return html;
}

/** Returns a node's children as a list, in which `branch` is open. */
export function renderLevel(request: RequestContext, tree: PageTree, parent: TreeNode, branch: TreeNode[]): string {
  const whole = tree.walk(parent, 0, 1, MAX_WHOLE_LEVEL + 1);
  const items = (nodes: TreeNode[]): string =>
    nodes
      .map((node) =>
        node === branch[0] ? renderItem(request, tree, node, branch) : renderClosedItem(request, tree, node),
      )
      .join('');
  if (whole.length <= MAX_WHOLE_LEVEL) return whole.length > 0 ? `<ul>${items(whole)}</ul>` : '';

  const start = branch[0]?.index ?? 0;
  const before = tree.walk(parent, start - 1, -1, NEIGHBOURS + 1).reverse();
  const after = tree.walk(parent, start, 1, 2 * NEIGHBOURS + 2 - Math.min(NEIGHBOURS, before.length));
  const hasMoreAfter = after.length + Math.min(NEIGHBOURS, before.length) > 2 * NEIGHBOURS + 1;
  const more = (from: TreeNode | undefined): string => {
    const address = treeUrl(request, nameOf(tree, parent), { from: from && nameOf(tree, from) });
    return `<li class="more"><a href="${escapeHtml(address)}">${escapeHtml(request.locale.t('More…'))}</a></li>`;
  };
  const shown = [...before.slice(-NEIGHBOURS), ...(hasMoreAfter ? after.slice(0, -1) : after)];
  return `<ul>${before.length > NEIGHBOURS ? more(undefined) : ''}${items(shown)}${hasMoreAfter ? more(after.at(-1)) : ''}</ul>`;
}

export interface SidebarTree {
  html: string;
  /** Whether the person is offered to drag pages. The gate still checks each move. */
  mayMove: boolean;
  /** The page that lists the current level. */
  levelUrl: string;
  previous?: { name: string; title: string };
  next?: { name: string; title: string };
}

/** Returns the tree with the branch to a page open, or `undefined` if the person sees no page. */
export function renderSidebarTree(
  request: RequestContext,
  tree: PageTree,
  viewedPage: string | undefined,
): SidebarTree | undefined {
  const node = viewedPage ? tree.findNearest(viewedPage) : undefined;
  const html = renderLevel(request, tree, tree.root, node ? tree.branchTo(node) : []);
  const isExact = node !== undefined && tree.pageOf(node)?.name === viewedPage;
  const [previous, next] = isExact ? [tree.previous(node), tree.next(node)] : [];
  const mayMove = !request.wiki.options.mirror && !tree.refusalToOrder(node?.parent ?? tree.root);
  const marked = isExact || node?.folder === viewedPage ? html : html.replace(' aria-current="page"', '');
  return html
    ? {
        html: marked,
        mayMove,
        levelUrl: treeUrl(request, nameOf(tree, node?.parent ?? tree.root)),
        previous: previous && tree.describe(previous),
        next: next && tree.describe(next),
      }
    : undefined;
}
