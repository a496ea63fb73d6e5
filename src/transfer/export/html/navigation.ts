import type { Chapter } from '../book.js';

/** How many pages of one level a page's sidebar lists. */
const MAX_SIDEBAR_SIBLINGS = 25;

export interface NavigationNode {
  chapter: Chapter;
  parent?: NavigationNode;
  /** Its index among its siblings. */
  index: number;
  children: NavigationNode[];
}

/** A line in a list of pages. */
export interface NavigationEntry {
  href: string;
  title: string;
  /** Set where the folder changes, for folders that are not pages themselves. `''` marks the end of such a folder. */
  folder?: string;
  current: boolean;
  entries: NavigationEntry[];
}

/** The chapters nested as subpages, and the lists of links that are made from them. */
export class Navigation {
  readonly roots: NavigationNode[] = [];
  /** In the book's order. */
  readonly nodes: NavigationNode[] = [];

  constructor(
    chapters: Chapter[],
    private readonly hrefOf: (chapter: Chapter) => string,
  ) {
    const stack: NavigationNode[] = [];
    for (const chapter of chapters) {
      stack.length = chapter.depth;
      const parent = stack.at(-1);
      const siblings = parent?.children ?? this.roots;
      const node = { chapter, parent, index: siblings.length, children: [] };
      for (const list of [siblings, stack, this.nodes]) list.push(node);
    }
  }

  contents(nodes = this.roots): NavigationEntry[] {
    return this.toEntries(nodes, (node) => this.contents(node.children));
  }

  /** Lists a page, its ancestors, their nearest siblings and its subpages. The size does not grow with the book. */
  sidebar(current: NavigationNode): NavigationEntry[] {
    const path = pathTo(current);
    const entriesAt = (nodes: NavigationNode[], depth: number): NavigationEntry[] => {
      const nodeOnPath = path[depth];
      const start = Math.max(
        0,
        Math.min((nodeOnPath?.index ?? 0) - Math.floor(MAX_SIDEBAR_SIBLINGS / 2), nodes.length - MAX_SIDEBAR_SIBLINGS),
      );
      const childEntries = (node: NavigationNode): NavigationEntry[] =>
        node === nodeOnPath ? entriesAt(node.children, depth + 1) : [];
      return this.toEntries(nodes.slice(start, start + MAX_SIDEBAR_SIBLINGS), childEntries, current);
    };
    return entriesAt(this.roots, 0);
  }

  breadcrumbs({ parent }: NavigationNode): NavigationEntry[] {
    return parent ? this.toEntries(pathTo(parent), () => []) : [];
  }

  private toEntries(
    nodes: NavigationNode[],
    childEntries: (node: NavigationNode) => NavigationEntry[],
    current?: NavigationNode,
  ): NavigationEntry[] {
    return nodes.map((node, index) => {
      const [folder, previousFolder] = [node, nodes[index - 1]].map((sibling) => (sibling ? folderOf(sibling) : ''));
      return {
        href: this.hrefOf(node.chapter),
        title: labelOf(node.chapter),
        folder: folder === previousFolder ? undefined : folder,
        current: node === current,
        entries: childEntries(node),
      };
    });
  }
}

const pathTo = (node: NavigationNode): NavigationNode[] => [...(node.parent ? pathTo(node.parent) : []), node];

function folderOf({ chapter: { name }, parent }: NavigationNode): string {
  return name.slice(parent ? parent.chapter.name.length + 1 : 0, Math.max(0, name.lastIndexOf('/')));
}

/** Lists and breadcrumbs already show a page's path, so a title that is only the page's name is shortened. */
export const labelOf = ({ name, title }: Chapter): string =>
  title === name ? name.slice(name.lastIndexOf('/') + 1) : title;
