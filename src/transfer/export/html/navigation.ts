import type { Chapter } from '../book.js';

/** How many pages of one level a page's sidebar lists. */
const LISTED = 25;

export interface Branch {
  chapter: Chapter;
  parent?: Branch;
  /** Its place among the branches that have the same parent. */
  place: number;
  branches: Branch[];
}

/** A line in a list of pages. */
export interface Entry {
  href: string;
  title: string;
  /** The folder that starts here, where pages lie in one that is no page itself. */
  folder?: string;
  current: boolean;
  entries: Entry[];
}

/** The chapters nested as subpages, and the lists of links that are made from them. */
export class Navigation {
  readonly top: Branch[] = [];
  /** In the book's order. */
  readonly all: Branch[] = [];

  constructor(
    chapters: Chapter[],
    private readonly addressOf: (chapter: Chapter) => string,
  ) {
    const open: Branch[] = [];
    for (const chapter of chapters) {
      open.length = chapter.depth;
      const parent = open.at(-1);
      const siblings = parent?.branches ?? this.top;
      const branch = { chapter, parent, place: siblings.length, branches: [] };
      for (const list of [siblings, open, this.all]) list.push(branch);
    }
  }

  contents(branches = this.top): Entry[] {
    return this.entries(branches, (branch) => this.contents(branch.branches));
  }

  /** The way down to a page with the neighbours of each step, and its subpages. It does not grow with the book. */
  around(current: Branch): Entry[] {
    const trail = trailTo(current);
    const level = (branches: Branch[], depth: number): Entry[] => {
      const step = trail[depth];
      const start = Math.max(0, Math.min((step?.place ?? 0) - Math.floor(LISTED / 2), branches.length - LISTED));
      const below = (branch: Branch): Entry[] => (branch === step ? level(branch.branches, depth + 1) : []);
      return this.entries(branches.slice(start, start + LISTED), below, current);
    };
    return level(this.top, 0);
  }

  crumbs({ parent }: Branch): Entry[] {
    return parent ? this.entries(trailTo(parent), () => []) : [];
  }

  private entries(branches: Branch[], below: (branch: Branch) => Entry[], current?: Branch): Entry[] {
    return branches.map((branch, at) => {
      const [folder, before] = [branch, branches[at - 1]].map((one) => (one ? folderOf(one) : ''));
      return {
        href: this.addressOf(branch.chapter),
        title: labelOf(branch.chapter),
        folder: folder === before ? undefined : folder,
        current: branch === current,
        entries: below(branch),
      };
    });
  }
}

const trailTo = (branch: Branch): Branch[] => [...(branch.parent ? trailTo(branch.parent) : []), branch];

function folderOf({ chapter: { name }, parent }: Branch): string {
  return name.slice(parent ? parent.chapter.name.length + 1 : 0, Math.max(0, name.lastIndexOf('/')));
}

/** Lists and breadcrumbs show where a page lies, so a title that is only the page's name need not repeat that. */
export const labelOf = ({ name, title }: Chapter): string =>
  title === name ? name.slice(name.lastIndexOf('/') + 1) : title;
