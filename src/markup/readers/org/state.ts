import type { OrgNode } from 'uniorg';
import { anchorFor } from '../../headings.js';
import type { Label, Node } from '../../tree.js';
import { ParseState } from '../parse-state.js';
import type { Masked } from './mask.js';
import type { Section } from './outline.js';
import type { Settings } from './settings.js';

/** What the parts of one page share. */
export class OrgState extends ParseState {
  readonly labels: Label[] = [];
  /** The ids in the page, each of which may occur only once. */
  readonly ids = new Set<string>();
  /** The ids of targets and named elements, by `searchKey` of their names. */
  readonly targets = new Map<string, string>();
  /** The ids and plain titles of headlines, by `searchKey` of their titles as written. */
  readonly headlines = new Map<string, { id: string; title: string }>();
  readonly radioTargets = new Set<string>();
  /** Links whose meaning depends on the page's targets, and so is known only at its end. */
  readonly searches = new Set<Node>();
  readonly counters = new Map<string, number>();
  /** How many more characters macros may produce. */
  macroBudget = 200_000;
  /** The section that is being read. */
  section?: Section;

  constructor(
    readonly settings: Settings,
    readonly interwiki: Record<string, string>,
  ) {
    super();
  }

  /** Returns an anchor for `name`, or `[]` if the page already has its id. */
  addAnchor(name: string): Node[] {
    const id = anchorFor(name);
    if (id === '' || this.ids.has(id)) return [];
    this.ids.add(id);
    return [{ type: 'anchor', id: name }];
  }

  /** `addAnchor` for a name that `[[name]]` links to. */
  addTarget(name: string): Node[] {
    this.targets.set(searchKey(name), anchorFor(name));
    return this.addAnchor(name);
  }
}

/** Removes progress counts, such as `[1/3]`, which are no part of a headline's name. */
export const withoutCookies = (title: string): string => title.replace(/ ?\[\d*(?:%|\/\d*)\]/g, '').trim();

export const searchKey = (name: string): string => withoutCookies(name).replace(/\s+/g, ' ').toLowerCase();

/** One piece of text that uniorg parsed. The offsets of its nodes count from the start of `source`. */
export interface Fragment {
  readonly state: OrgState;
  readonly source: string;
  readonly masked: Masked;
  /** How many nodes and expanded macros enclose the node that is being converted. */
  readonly depth: number;
  /** Returns the page's line for an offset. */
  lineAt(offset: number): number;
  blocks(nodes: OrgNode[]): Node[];
  inlines(nodes: OrgNode[]): Node[];
  /** Parses other text, such as a caption or a macro's expansion. */
  parseInline(source: string, line: number): Node[];
}

/** Converters by the type of uniorg's node. */
export type Handlers = {
  [Type in OrgNode['type']]?: (node: Extract<OrgNode, { type: Type }>, fragment: Fragment) => Node[];
};

export const startOf = (node: OrgNode): number => node.position?.start.offset ?? 0;
export const endOf = (node: OrgNode): number => node.position?.end.offset ?? 0;
export const sourceOf = (node: OrgNode, { source }: Fragment): string => source.slice(startOf(node), endOf(node));
export const lineOf = (node: OrgNode, fragment: Fragment): number => fragment.lineAt(startOf(node));
