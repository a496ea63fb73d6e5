import type { Label, Node, Parent } from '../../tree.js';
import { type BlockGrammar, readBlocks } from '../blocks.js';
import type { LineCursor } from '../line-cursor.js';
import { ParseState } from '../parse-state.js';

/** Every reference to a label repeats its title. */
const MAX_TITLE_LENGTH = 200;

/** Where a hyperlink target leads: to a URL, or wherever the target with another name does. */
export type Target = { url: string } | { alias: string };

/** A role that the page declares. Without a base role it only adds a class, and so shows plain text. */
interface CustomRole {
  base?: string;
  /** The output format of a role that is based on `raw`. */
  format?: string;
}

export interface Substitution {
  nodes: Node[];
  /** Whether the whitespace before, or after, a reference to it is removed. */
  trimsBefore: boolean;
  trimsAfter: boolean;
}

/** What a page declares. References may come before their targets, so they are resolved after the whole is parsed. */
export class RstState extends ParseState {
  /** Hyperlink targets, by normalised name. */
  readonly targets = new Map<string, Target>();
  readonly anonymousTargets: Target[] = [];
  anonymousReferenceCount = 0;
  /** The names that other pages can refer to. */
  readonly labels = new Map<string, Label>();
  readonly glossaryTerms = new Set<string>();
  readonly substitutions = new Map<string, Substitution>();
  readonly toctree: string[] = [];
  /** The styles of section titles, in order of first use, which is their rank. */
  readonly titleStyles: string[] = [];
  readonly customRoles = new Map<string, CustomRole>();
  defaultRole = 'title-reference';
  /** The language of literal blocks, as set by `highlight`. */
  language: string | undefined;
  /** Whether the page includes one of docutils' files of character names, such as `<isonum.txt>`. */
  usesEntities = false;
  /** The Python module in which autodoc looks for objects. */
  module: string | undefined;
  /** The number of object descriptions around the current block. */
  objectDepth = 0;

  constructor(readonly grammar: BlockGrammar) {
    super();
  }

  /** Declares a normalised name for the next block. Returns the anchor to put before that block. */
  addLabel(id: string, title?: string): Node {
    if (!this.labels.has(id)) this.labels.set(id, { id });
    if (title) this.setLabelTitle(id, title);
    return { type: 'anchor', id };
  }

  /** Does nothing if there is no such label, or if it has a title. */
  setLabelTitle(id: string, title: string): void {
    const label = this.labels.get(id);
    if (label) label.title ??= title.slice(0, MAX_TITLE_LENGTH).replace(/\s+/g, ' ');
  }
}

export const stateOf = ({ state }: { state: ParseState }): RstState => state as RstState;

/** Reference names ignore case and the kind of whitespace. */
export const normalizeName = (name: string): string => name.trim().replace(/\s+/g, ' ').toLowerCase();

export const readInline = (source: string, line: number, lines: LineCursor): Node[] =>
  stateOf(lines).grammar.inline(source, line, lines.state);

/** Parses the remaining lines into blocks. Consecutive tabs become one group. */
export function readBody(lines: LineCursor): Node[] {
  const blocks: Node[] = [];
  let group: Parent<'tabs'> | undefined;
  for (const block of readBlocks(lines, stateOf(lines).grammar)) {
    if (block.type !== 'tab') {
      group = undefined;
      blocks.push(block);
    } else if (group) group.children.push(block);
    else {
      group = { type: 'tabs', line: block.line, children: [block] };
      blocks.push(group);
    }
  }
  return blocks;
}
