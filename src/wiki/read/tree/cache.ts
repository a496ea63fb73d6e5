import { LRUCache } from 'lru-cache';
import type { ReadAccess } from '../../../access/read-access.js';
import type { IndexQuery, IndexStatus, WikiFile } from '../../../indexes/index.js';
import { Hierarchy } from './hierarchy.js';
import type { TreeNode } from './node.js';

/** What the tree needs of a `View`. */
export interface TreeReader {
  readonly audience: string;
  pages(): WikiFile[];
  file(path: string): WikiFile | undefined;
}

export interface AudienceTree {
  hierarchy: Hierarchy;
  /** Whether each node that has been asked about shows to the audience. */
  visibility: Map<TreeNode, boolean>;
  /** For the web layer to keep what it has written for a node, under the address prefix that it used. */
  rendered: LRUCache<TreeNode, { prefix: string; html: string }>;
}

const MAX_AUDIENCES = 20;
const MAX_RENDERED = 1000;

/** Keeps the page tree until a page comes, goes or changes its front matter, or a navigation or the rules change. */
export class TreeCache {
  private key: unknown[] = [];
  private shared: Hierarchy | undefined;
  private readonly byAudience = new LRUCache<string, AudienceTree>({ max: MAX_AUDIENCES });

  constructor(private readonly index: IndexQuery & IndexStatus) {}

  get(reader: TreeReader, access: ReadAccess): AudienceTree {
    const { catalog, sites, settingsVersion } = this.index;
    const key = [catalog, catalog.structureVersion, sites.version, settingsVersion, access];
    if (key.some((part, at) => part !== this.key[at])) {
      this.key = key;
      this.shared = undefined;
      this.byAudience.clear();
    }
    const tree = this.byAudience.get(reader.audience) ?? {
      hierarchy: this.hierarchyFor(reader),
      visibility: new Map(),
      rendered: new LRUCache({ maxSize: MAX_RENDERED, sizeCalculation: () => 1 }),
    };
    this.byAudience.set(reader.audience, tree);
    return tree;
  }

  /**
   * A navigation's shape depends on which of its pages there are, so each audience gets its own. Folders are the same
   * for everyone, and are filtered as they are shown, which spares a large wiki from checking every page.
   */
  private hierarchyFor(reader: TreeReader): Hierarchy {
    const { index } = this;
    const hasNavigation =
      index.sites.flavour?.hasToctrees || index.sites.all.some(({ navigation }) => navigation?.length);
    if (hasNavigation) return new Hierarchy(index, reader.pages(), (path) => reader.file(path) !== undefined);
    this.shared ??= new Hierarchy(index, index.catalog.pages(), () => false);
    return this.shared;
  }
}
