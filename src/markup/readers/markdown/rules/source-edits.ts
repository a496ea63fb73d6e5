/** Support for syntax that a tool handles before it parses Markdown, and that can therefore cut across blocks. */
import type { MarkdownIt, StateCore, Token } from 'markdown-it';
import { countLineBreaks } from '../../line-numbers.js';
import { type FrontMatter, metaOf } from './variables.js';

export interface Edit {
  start: number;
  end: number;
  text: string;
}

/** `block` for an offset in a code block, `span` for one in inline code. */
export type CodeLookup = (offset: number) => 'block' | 'span' | undefined;

const CODE_SPAN = /(?<![`\\])(`+)(?!`)[^\n]{0,1000}?[^`\n]\1(?!`)/g;
const CODE_KINDS = [undefined, 'span', 'block'] as const;

function mapCode(source: string, parser: MarkdownIt): Uint8Array {
  const kinds = new Uint8Array(source.length);
  for (const { index, 0: span } of source.matchAll(CODE_SPAN)) kinds.fill(1, index, index + span.length);
  const lineStarts = [0, ...Array.from(source.matchAll(/\n/g), ({ index }) => index + 1)];
  const tokens: Token[] = [];
  parser.block.parse(source, parser, {}, tokens);
  for (const { type, map } of tokens)
    if (map && (type === 'fence' || type === 'code_block')) kinds.fill(2, lineStarts[map[0]], lineStarts[map[1]]);
  return kinds;
}

const isBlank = (character: string | undefined): boolean => character === ' ' || character === '\t';

/** Returns an edit that removes a range, and its line too if nothing else is on it. */
export function buildRemoval(source: string, start: number, end: number): Edit {
  let [before, after] = [start, end];
  while (isBlank(source[before - 1])) before--;
  while (isBlank(source[after])) after++;
  const isWholeLine = (source[before - 1] ?? '\n') === '\n' && source[after] === '\n';
  return isWholeLine ? { start: before, end: after + 1, text: '' } : { start, end, text: '' };
}

/** Returns the edited text, and for each of its lines the line of `source` that it comes from. */
function applyEdits(source: string, edits: Edit[]): { edited: string; origins: number[] } {
  const origins = [0];
  let [edited, consumed, line, isAtLineStart] = ['', 0, 0, true];
  const append = (text: string, step: 0 | 1): void => {
    for (let count = countLineBreaks(text); count > 0; count--) {
      line += step;
      origins.push(line);
    }
    edited += text;
    if (text) isAtLineStart = text.endsWith('\n');
  };
  for (const { start, end, text } of edits) {
    append(source.slice(consumed, start), 1);
    append(text, 0);
    line += countLineBreaks(source.slice(start, end));
    if (isAtLineStart) origins[origins.length - 1] = line;
    consumed = end;
  }
  append(source.slice(consumed), 1);
  return { edited, origins };
}

/**
 * Edits the source before it is parsed. Blocks keep the line numbers of the original. `findEdits` returns edits in
 * order, without overlaps. Its first call of `codeAt` costs an extra parse of the blocks.
 */
export function addSourceEdits(
  parser: MarkdownIt,
  name: string,
  findEdits: (source: string, codeAt: CodeLookup, meta: FrontMatter) => Edit[],
): void {
  const originsByState = new WeakMap<StateCore, number[]>();
  parser.core.ruler.before('hide_bars', name, (state) => {
    let kinds: Uint8Array | undefined;
    const codeAt: CodeLookup = (offset) => {
      kinds ??= mapCode(state.src, parser);
      return CODE_KINDS[kinds[offset] ?? 0];
    };
    const edits = findEdits(state.src, codeAt, metaOf(state));
    if (edits.length === 0) return;
    const { edited, origins } = applyEdits(state.src, edits);
    state.src = edited;
    originsByState.set(state, origins);
  });
  parser.core.ruler.after('block', `${name}_lines`, (state) => {
    const origins = originsByState.get(state);
    if (!origins) return;
    const toOrigin = (line: number): number => origins[line] ?? (origins.at(-1) ?? 0) + 1;
    for (const token of state.tokens) token.map &&= [toOrigin(token.map[0]), toOrigin(token.map[1])];
  });
}
