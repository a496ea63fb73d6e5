/** The whole page tree. A level is worked out when it is first asked for, so a view pays only for its own branch. */
import type { IndexQuery, WikiFile } from '../../../indexes/index.js';
import type { Site } from '../../../pages/flavours/flavour.js';
import { INDEX_NAMES, isIndexName } from '../../../pages/flavours/urls.js';
import { ancestorsOf, foldName, isUnder, joinPath, parentOf } from '../../../pages/names.js';
import { STARTER_PAGES } from '../../starter.js';
import { type NavigationItem, readNavigation } from './navigation.js';
import { findInGroup, type PageGroup, splitGroup, type TreeNode } from './node.js';
import { applyOrderFile, sortByWeight } from './order.js';

const LAYOUT_PART = /(?:^|\/)_(?:Sidebar|Header|Footer)$/i;
const HELP = 'Help';
const FOLDED_UNDER_HELP = STARTER_PAGES.map(({ name }) => name).filter((name) => !/^(Home|Help)\b/.test(name));

const pagesIn = (items: NavigationItem[]): WikiFile[] =>
  items.flatMap(({ page, children }) => [...(page ? [page] : []), ...pagesIn(children)]);

/** Returns the deepest folder that holds all these pages. */
const commonFolderOf = ([first, ...rest]: WikiFile[]): string | undefined =>
  ancestorsOf(first?.name ?? '').findLast((folder) => rest.every(({ name }) => isUnder(name, folder)));

export class Hierarchy {
  readonly root: TreeNode;
  /** The nodes of navigations, by the folded names of their pages and sections. */
  private readonly listed = new Map<string, TreeNode>();
  /** The node that takes a folder's unlisted pages, by the folder's folded name. */
  private readonly owners = new Map<string, { node: TreeNode; group: PageGroup }>();

  /** `pages` are sorted by name. Navigation files that `canRead` rejects are ignored. */
  constructor(
    private readonly index: IndexQuery,
    pages: WikiFile[],
    canRead: (path: string) => boolean,
  ) {
    const sites = index.sites.all;
    const shown = pages.filter((page) => this.isShown(page));
    const top = (sites.length === 1 && sites[0]?.roots[0]) || '';
    this.root = { folder: top, page: undefined, parent: undefined, index: 0 };
    for (const folder of [top, '']) this.claim(folder, this.root);
    for (const site of sites) {
      const node = sites.length === 1 ? this.root : this.addSite(site);
      this.addItems(node, readNavigation(index.sites, site, shown, canRead), shown);
    }
    if (this.owners.size === 1 && this.listed.size === 0) this.ownerOf('').group.pages = shown;
    else
      for (const page of shown)
        if (this.listed.get(foldName(page.name))?.page !== page) this.ownerOf(page.name).group.pages.push(page);
  }

  /** Returns all of a node's children, in order. */
  childrenOf(node: TreeNode): TreeNode[] {
    if (node.children) return node.children;
    if (!node.listed && !node.groups) return [];
    const children = applyOrderFile(this.index, node, this.childrenBeforeOrderFile(node));
    children.forEach((child, at) => {
      child.index = at;
    });
    node.children = children;
    return children;
  }

  /** Returns a node's children in the order that they have without an order file. */
  childrenBeforeOrderFile(node: TreeNode): TreeNode[] {
    const grouped = (node.groups ?? []).map((group) => {
      const nodes = this.nodesOf(group, node);
      const isTop = node === this.root;
      const first = [...(isTop ? [this.index.settings.home ?? 'Home'] : []), ...INDEX_NAMES]
        .map((name) =>
          findInGroup(nodes, group.folder, isUnder(name, group.folder) ? name : joinPath(group.folder, name)),
        )
        .find((one) => one?.page);
      return sortByWeight(
        this.index,
        node,
        isTop ? this.foldStarterPages(nodes, group) : nodes,
        isTop || this.index.catalog.layout === 'plain' ? first : undefined,
      );
    });
    // Help lists its own pages before the action pages.
    const isHelp = node.folder === HELP && !node.listing;
    return (isHelp ? [...grouped, node.listed ?? []] : [node.listed ?? [], ...grouped]).reduce((all, part) =>
      all.concat(part),
    );
  }

  /** Returns the node of a page, folder or section, or `undefined` if the tree does not show it. */
  find(name: string): TreeNode | undefined {
    const key = foldName(name);
    const known = this.listed.get(key) ?? this.owners.get(key)?.node;
    if (known) return known;
    let { node, group }: { node: TreeNode; group: PageGroup | undefined } = this.ownerOf(name);
    while (group) {
      // This also moves the starter's pages under Help.
      this.childrenOf(node);
      const child = findInGroup(this.nodesOf(group, node), group.folder, name);
      if (!child || foldName(child.folder) === key || foldName(child.page?.name ?? '') === key) return child;
      [node, group] = [child, child.groups?.[0]];
    }
    return undefined;
  }

  private isShown(page: WikiFile): boolean {
    const { sites } = this.index;
    if (page.meta.redirect || (page.name.includes('_') && LAYOUT_PART.test(page.name))) return false;
    const site = sites.siteOf(page.path);
    if (!site) return true;
    if (sites.flavour?.isPartial?.(page.path) || site.navigation?.some(({ path }) => path === page.path)) return false;
    // A translation that lies beside its original is reached from there.
    const [original = page] = sites.variantsOf(page);
    return original === page || parentOf(original.name) !== parentOf(page.name);
  }

  private nodesOf(group: PageGroup, parent: TreeNode): TreeNode[] {
    group.nodes ??= splitGroup(group, parent, this.index.catalog.layout === 'plain');
    return group.nodes;
  }

  private foldStarterPages(nodes: TreeNode[], { folder }: PageGroup): TreeNode[] {
    const help = this.index.catalog.layout === 'sharded' ? findInGroup(nodes, folder, HELP) : undefined;
    if (!help) return nodes;
    help.listed = FOLDED_UNDER_HELP.flatMap((name) => findInGroup(nodes, folder, name) ?? []).filter(
      ({ groups }) => !groups,
    );
    for (const node of help.listed) node.parent = help;
    return nodes.filter(({ parent }) => parent !== help);
  }

  /** Makes a node take the unlisted pages of a folder. Returns false if another already does. */
  private claim(folder: string, node: TreeNode): boolean {
    if (this.owners.has(foldName(folder))) return false;
    const group = { folder, pages: [] };
    this.owners.set(foldName(folder), { node, group });
    node.groups = [...(node.groups ?? []), group];
    return true;
  }

  private ownerOf(name: string): { node: TreeNode; group: PageGroup } {
    const folder = ancestorsOf(foldName(name)).findLast((one) => this.owners.has(one)) ?? '';
    return this.owners.get(folder) as { node: TreeNode; group: PageGroup };
  }

  private addChild(parent: TreeNode, fields: Pick<TreeNode, 'folder' | 'page' | 'label' | 'listing'>): TreeNode {
    const node: TreeNode = { ...fields, parent, index: 0 };
    parent.listed ??= [];
    parent.listed.push(node);
    this.listed.set(foldName(node.page?.name ?? node.folder), node);
    return node;
  }

  private addSite({ folder, roots: [root = folder] }: Site): TreeNode {
    if (root === '') return this.root;
    const node = this.addChild(this.root, { folder: root, page: undefined, label: folder || root });
    this.claim(root, node);
    return node;
  }

  private addItems(parent: TreeNode, items: NavigationItem[], pages: WikiFile[]): void {
    for (const item of items) {
      const { page, label, listing, generatedFrom, children } = item;
      if (generatedFrom !== undefined) this.claim(generatedFrom, parent);
      else if (page && this.listed.has(foldName(page.name))) this.addItems(parent, children, pages);
      else {
        const standsForFolder = page && isIndexName(page.name) && !this.owners.has(foldName(parentOf(page.name)));
        const folder = page
          ? standsForFolder
            ? parentOf(page.name)
            : page.name
          : this.nameSection(item, parent, pages);
        const node = this.addChild(parent, { folder, page, label, listing });
        this.claim(folder, node);
        this.addItems(node, children, pages);
      }
    }
  }

  /** A section is named after the folder of its pages if that is free, and otherwise after its label. */
  private nameSection({ label = '', children }: NavigationItem, parent: TreeNode, pages: WikiFile[]): string {
    const isFree = (name: string): boolean =>
      !this.owners.has(foldName(name)) && !this.index.catalog.named(name).some((file) => pages.includes(file));
    const folder = children.find((child) => child.generatedFrom)?.generatedFrom ?? commonFolderOf(pagesIn(children));
    if (folder && isFree(folder)) return folder;
    const stem = joinPath(parent.folder, label.replaceAll('/', ' ').replace(/^[\s.]+|\s+$/g, '') || 'Section');
    let name = stem;
    for (let number = 2; !isFree(name); number++) name = `${stem} ${number}`;
    return name;
  }
}
