/** Parses a piece of a page with uniorg, and converts its tree. */
import type { OrgNode } from 'uniorg';
import { MAX_NESTING, type Node, text } from '../../tree.js';
import { convertBlocks } from './blocks.js';
import { convertInline } from './inline.js';
import { type Masked, mask } from './mask.js';
import { parseElements } from './parser.js';
import { endOf, type Fragment, type OrgState, sourceOf, startOf } from './state.js';

/** One node of uniorg's can add up to three levels to the tree. */
const MAX_DEPTH = MAX_NESTING / 3;
const MAY_HOLD_MARKUP = /[*/_+=~[<{\\$^@:]/;

class ParsedFragment implements Fragment {
  readonly masked: Masked;
  readonly elements: OrgNode[];
  private readonly lineEnds: number[];

  constructor(
    readonly source: string,
    private readonly firstLine: number,
    readonly state: OrgState,
    public depth = 0,
  ) {
    this.masked = mask(source);
    this.elements = parseElements(this.masked.text, state.settings);
    this.lineEnds = Array.from(source.matchAll(/\n/g), ({ index }) => index);
  }

  lineAt(offset: number): number {
    let [low, high] = [0, this.lineEnds.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.lineEnds[middle] ?? 0) < offset) low = middle + 1;
      else high = middle;
    }
    return this.firstLine + low;
  }

  blocks(nodes: OrgNode[]): Node[] {
    const [first, last] = [nodes[0], nodes.at(-1)];
    if (!first || !last) return [];
    if (this.depth < MAX_DEPTH) return this.nested(() => convertBlocks(nodes, this));
    return [{ type: 'code', line: this.lineAt(startOf(first)), value: this.source.slice(startOf(first), endOf(last)) }];
  }

  inlines(nodes: OrgNode[]): Node[] {
    if (this.depth >= MAX_DEPTH) return nodes.map((node) => text(sourceOf(node, this)));
    return this.nested(() => nodes.flatMap((node) => convertInline(node, this)));
  }

  parseInline(source: string, line: number): Node[] {
    return parseInline(source, line, this.state, this.depth);
  }

  private nested(convert: () => Node[]): Node[] {
    this.depth++;
    const nodes = convert();
    this.depth--;
    return nodes;
  }
}

/** Parses whole elements. Throws where uniorg does. */
export function parseBlocks(source: string, line: number, state: OrgState): Node[] {
  const fragment = new ParsedFragment(source, line, state);
  return fragment.blocks(fragment.elements);
}

/** Parses text that holds no blocks, such as a title. Throws where uniorg does. */
export function parseInline(source: string, line: number, state: OrgState, depth = 0): Node[] {
  if (source === '') return [];
  if (depth >= MAX_DEPTH || !MAY_HOLD_MARKUP.test(source)) return [text(source)];
  // Verse is the one element in which no line can start a block.
  const fragment = new ParsedFragment(`#+begin_verse\n${source}\n#+end_verse\n`, line - 1, state, depth);
  const [verse, ...rest] = fragment.elements;
  if (verse?.type !== 'verse-block' || rest.length > 0) return [text(source)];
  const nodes = fragment.inlines(verse.children);
  const last = nodes.at(-1);
  if (last?.type === 'text') last.value = last.value.replace(/\n$/, '');
  return nodes.filter((node) => node.type !== 'text' || node.value !== '');
}
