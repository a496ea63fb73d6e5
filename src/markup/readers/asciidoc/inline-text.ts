/**
 * Asciidoctor has no tree for inline content: it rewrites a string, in passes that expect HTML. So each element is
 * written as a pair of numbered tags, and the final string is parsed into nodes.
 */
import { decodeHTMLStrict } from 'entities';
import type { Node } from '../../tree.js';
import { rewrite } from '../../walk.js';
import { trimInlines } from '../node-lists.js';
import { type RubyValue, stringOf } from './ast.js';
import type { InlineBuilder, State } from './state.js';
import { markUnresolved } from './unresolved.js';

const MAX_INLINE_DEPTH = 10;
/** Our own tags, and those of passthroughs. Any other `<` has been escaped. */
const TAG = /<(\/?)adoc(\d+)>|<\/?[a-zA-Z!][^<>]*>/g;

interface OpenElement {
  number: number;
  line: number | undefined;
  children: Node[];
}

/** Returns the text that stands for an element. `content` is still open to Asciidoctor's later passes. */
export function writeElement(state: State, build: InlineBuilder, content = ''): string {
  const number = state.inlines.push(build) - 1;
  return `<adoc${number}>${content}</adoc${number}>`;
}

/** Returns the words of converted text, without its elements. */
export const plainText = (html: RubyValue): string => decodeHTMLStrict(stringOf(html).replace(TAG, ''));

/** Removes the tags that `writeElement` wrote, and keeps their content. */
export const stripElements = (html: RubyValue): string => stringOf(html).replace(/<\/?adoc\d+>/g, '');

/** Like `plainText`, but keeps what looks like a tag: verbatim blocks may have escaping switched off. */
export const verbatimText = (html: RubyValue): string => decodeHTMLStrict(stripElements(html));

function parseElements(html: string, firstLine: number | undefined, state: State): Node[] {
  const nodes: Node[] = [];
  const open: OpenElement[] = [];
  let line = firstLine;
  let end = 0;
  const add = (added: Node[]): void => {
    for (const node of added) (open.at(-1)?.children ?? nodes).push(node);
  };
  const addText = (value: string): void => {
    const followsBreak = (open.at(-1)?.children ?? nodes).at(-1)?.type === 'break';
    add(state.includes.split(decodeHTMLStrict(followsBreak ? value.replace(/^\n/, '') : value), line));
    if (line !== undefined) line += value.split('\n').length - 1;
  };
  const closeFrom = (depth: number): void => {
    while (open.length > depth) {
      const { number, children, line: start } = open.pop() as OpenElement;
      add(state.inlines[number]?.(children, start) ?? children);
    }
  };
  for (const match of html.matchAll(TAG)) {
    const [tag, slash, number] = match;
    addText(html.slice(end, match.index));
    end = match.index + tag.length;
    if (!number) add([{ type: 'html', value: tag }]);
    else if (slash) {
      // Styles may overlap, as in `*a _b* c_`.
      const depth = open.findLastIndex((element) => element.number === Number(number));
      if (depth >= 0) closeFrom(depth);
    } else if (open.length < MAX_INLINE_DEPTH) open.push({ number: Number(number), line, children: [] });
  }
  addText(html.slice(end));
  closeFrom(0);
  return nodes;
}

/** Parses converted text that starts on `line`. */
export function readInlines(html: RubyValue, line: number | undefined, state: State): Node[] {
  const parent: Node = { type: 'paragraph', children: parseElements(stringOf(html), line, state) };
  rewrite(parent, (node) => (node.type === 'text' ? markUnresolved(node.value, line, state) : undefined));
  return parent.children;
}

/** Parses converted text as a paragraph. An include may bring blocks, so each gets a paragraph of its own. */
export function readParagraphs(html: RubyValue, line: number | undefined, state: State): Node[] {
  const runs: Node[][] = [[]];
  for (const node of readInlines(html, line, state)) {
    if (node.type === 'include') runs.push([node], []);
    else runs.at(-1)?.push(node);
  }
  return runs
    .map((run) => trimInlines(run))
    .filter((children) => children.length > 0)
    .map((children) => ({
      type: 'paragraph',
      line: (children[0]?.type === 'include' && children[0].line) || line,
      children,
    }));
}
