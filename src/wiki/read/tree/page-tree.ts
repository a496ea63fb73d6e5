import type { WikiFile } from '../../../indexes/index.js';
import { textAt } from '../../../pages/flavours/config.js';
import { ancestorsOf, isUnder, lastSegment, normalizeName } from '../../../pages/names.js';
import type { Refusal } from '../../../pages/refusal.js';
import { noSuchPage, type View } from '../view.js';
import type { AudienceTree } from './cache.js';
import type { Hierarchy } from './hierarchy.js';
import type { TreeNode } from './node.js';
import { describeFolder, folderPathOf, orderFileOf } from './order.js';

export type { TreeNode };

export interface TreeEntry {
  name: string;
  title: string;
  /** False for a folder or a section that has no page of its own. */
  exists: boolean;
}

/** The page tree as one person may see it. It has the pages that they may read, and the folders that lead to those. */
export class PageTree {
  readonly hierarchy: Hierarchy;
  readonly root: TreeNode;
  readonly rendered: AudienceTree['rendered'];
  private readonly visibility: AudienceTree['visibility'];
  private readonly seesAllPages: boolean;

  constructor(private readonly view: View) {
    const { wiki } = view;
    ({
      hierarchy: this.hierarchy,
      visibility: this.visibility,
      rendered: this.rendered,
    } = wiki.treeCache.get(view, wiki.access.readAccess));
    this.root = this.hierarchy.root;
    this.seesAllPages = view.seesAllPages;
  }

  /** Returns the node of a page, folder or section, the root for `''`, or `undefined` if the person sees none. */
  find(name: string): TreeNode | undefined {
    const node = name === '' ? this.root : this.hierarchy.find(name);
    const isHiddenPage =
      node?.page &&
      node.page.name.length > node.folder.length &&
      name.length > node.folder.length &&
      !this.pageOf(node);
    return node && !isHiddenPage && (name === '' || this.isVisible(node)) ? node : undefined;
  }

  /** Like `find`, but for a name that the tree lacks returns the node of its original or of the nearest name above it. */
  findNearest(name: string): TreeNode | undefined {
    const page = this.view.resolver.pageNamed(name);
    const original = page && this.view.sites.variantsOf(page).find(this.view.sees);
    for (const candidate of [name, original?.name ?? [], ancestorsOf(name).reverse()].flat()) {
      const node = this.find(candidate);
      if (node) return node;
    }
    return undefined;
  }

  /** Returns why the person may not reorder a node's children, or `undefined` if they may. */
  refusalToOrder(node: TreeNode): Refusal | undefined {
    const path = node.listed?.[0]?.listing?.file.path ?? orderFileOf(this.view.wiki.fullIndex, node);
    return this.view.refusalToChange(this.view.locate(path));
  }

  /** Like `find`, but throws a `Refusal` if there is none. */
  require(name: string): TreeNode {
    const node = this.find(normalizeName(name));
    if (!node) throw noSuchPage(name);
    return node;
  }

  /** Returns a node's page, or `undefined` if it has none that the person may read. */
  pageOf({ page }: TreeNode): WikiFile | undefined {
    return page && this.view.sees(page) ? page : undefined;
  }

  describe(node: TreeNode): TreeEntry {
    const page = this.pageOf(node);
    const name = page?.name ?? node.folder;
    const ownTitle = page && (textAt(page.meta, 'sidebar_label') ?? textAt(page.meta, 'linkTitle') ?? page.meta.title);
    return { name, title: node.label ?? this.folderTitle(node, ownTitle), exists: page !== undefined };
  }

  children(node: TreeNode): TreeNode[] {
    return this.hierarchy.childrenOf(node).filter(this.isVisible);
  }

  /** Returns the children that a name stands for. Pages outside a site's folder are at the top, but not in that folder. */
  childrenNamed(name: string): TreeNode[] {
    const node = this.require(name);
    const isWithin = (child: TreeNode): boolean =>
      name === '' || node !== this.root || isUnder(child.folder, node.folder);
    return this.children(node).filter(isWithin);
  }

  hasChildren({ listed, groups }: TreeNode): boolean {
    return (listed?.some(this.isVisible) || groups?.some(({ pages }) => pages.some(this.view.sees))) ?? false;
  }

  /** Returns up to `limit` of a node's children, from the one at `start` on, going forward or back. */
  walk(parent: TreeNode, start: number, step: 1 | -1, limit: number): TreeNode[] {
    const children = this.hierarchy.childrenOf(parent);
    const found: TreeNode[] = [];
    for (let at = start; found.length < limit && children[at]; at += step)
      if (this.isVisible(children[at] as TreeNode)) found.push(children[at] as TreeNode);
    return found;
  }

  /** Returns a node and those above it, outermost first and without the root. Each has its `index` set. */
  branchTo(node: TreeNode): TreeNode[] {
    if (!node.parent) return [];
    this.hierarchy.childrenOf(node.parent);
    return [...this.branchTo(node.parent), node];
  }

  /** Returns the node of the page that comes before a node in reading order, or `undefined` if it is the first. */
  previous(node: TreeNode): TreeNode | undefined {
    if (!this.branchTo(node).length || !node.parent) return undefined;
    let [before] = this.walk(node.parent, node.index - 1, -1, 1);
    if (!before) return this.pageOf(node.parent) ? node.parent : this.previous(node.parent);
    while (this.hasChildren(before))
      before = this.walk(before, this.hierarchy.childrenOf(before).length - 1, -1, 1)[0] as TreeNode;
    return before;
  }

  /** Returns the node of the page that comes after a node in reading order, or `undefined` if it is the last. */
  next(node: TreeNode): TreeNode | undefined {
    let [after] = this.walk(node, 0, 1, 1);
    for (const one of this.branchTo(node).reverse())
      after ??= this.walk(one.parent as TreeNode, one.index + 1, 1, 1)[0];
    while (after && !this.pageOf(after)) [after] = this.walk(after, 0, 1, 1);
    return after;
  }

  /** Returns the pages under a node in reading order. */
  pagesUnder(node: TreeNode): WikiFile[] {
    return this.children(node).flatMap((child) => [this.pageOf(child) ?? [], this.pagesUnder(child)].flat());
  }

  private readonly isVisible = (node: TreeNode): boolean => {
    if (this.seesAllPages && node.page) return true;
    const isVisible = this.visibility.get(node) ?? (this.pageOf(node) !== undefined || this.hasChildren(node));
    this.visibility.set(node, isVisible);
    return isVisible;
  };

  private folderTitle(node: TreeNode, ownTitle: string | undefined): string {
    const { fullIndex } = this.view.wiki;
    const { flavour } = fullIndex.sites;
    if (!flavour || (ownTitle && !node.groups)) return ownTitle ?? lastSegment(node.folder);
    const path = folderPathOf(fullIndex, node);
    const described = describeFolder(fullIndex, node);
    const label = described && this.view.file(described.source) ? described.title : undefined;
    return (
      label ??
      ownTitle ??
      flavour.titleOf({ name: node.folder, path: `${path}.md` }, undefined) ??
      lastSegment(node.folder)
    );
  }
}
