import type { StateBlock } from 'markdown-it';
import type { Node } from '../../../../tree.js';
import { readBlocks, withLineStart } from '../../rules/block-body.js';
import { addBlockRule, type BlockRule, type BlockStart, indentOf, lineText, startOf } from '../../rules/block-rule.js';
import { extendContainer, pushContainer, pushInlineContainer } from '../../rules/node-rule.js';
import type { SyntaxExtension } from '../extension.js';

/** pandoc's `~` is no marker here: the tools with this syntax lack it, and `~ 5 minutes` is text. */
const MARKER = /^:[ \t]+(?=\S)/;

const startsDescription = (state: StateBlock, line: number): boolean => MARKER.test(lineText(state, line));

/** An unindented line continues a description, unless it follows a blank line or belongs to the next entry. */
function findEnd({ state, first, end }: BlockStart, indent: number): number {
  let last = first;
  for (let line = first + 1; line < end; line++) {
    if (state.isEmpty(line)) continue;
    const isOutdented = indentOf(state, line) < indent;
    if (isOutdented && (last < line - 1 || startsDescription(state, line) || startsDescription(state, line + 1))) break;
    last = line;
  }
  return last + 1;
}

/** Removes the paragraph that was just read, and returns its lines with the number of the first. */
function takeTerms(state: StateBlock): { terms: string[]; line: number } {
  const [, inline] = state.tokens.at(-1)?.type === 'paragraph_close' ? state.tokens.splice(-3) : [];
  return { terms: inline?.content.split('\n') ?? [], line: inline?.map?.[0] ?? state.line };
}

function readDescription(start: BlockStart, marker: string): number {
  const { state, first } = start;
  const indent = indentOf(state, first) + (marker.includes('\t') ? 4 : Math.min(marker.length, 4));
  const end = findEnd(start, indent);
  pushContainer(state, { type: 'definitionDescription', children: [] }, first, () =>
    withLineStart(state, first, startOf(state, first) + marker.length, indent, () =>
      readBlocks(state, first, end, indent),
    ),
  );
  return state.line;
}

const DESCRIPTION: BlockRule = {
  name: 'definition',
  markers: ':',
  match(start) {
    const { state, text } = start;
    const marker = MARKER.exec(text)?.[0];
    const previous = state.tokens.at(-1);
    const followsEntry = (previous?.meta?.node as Node | undefined)?.type === 'definitionList';
    // A hook may write the term in place of a comment.
    const followsTerm = previous?.type === 'paragraph_close' || previous?.content.startsWith('<!--');
    const hasTerm = state.parentType === 'paragraph' || followsTerm || followsEntry;
    if (!marker || !hasTerm) return undefined;
    return () => {
      const { terms, line } = takeTerms(state);
      return extendContainer(state, { type: 'definitionList', children: [] }, line, () => {
        for (const [at, term] of terms.entries())
          pushInlineContainer(state, { type: 'definitionTerm', children: [] }, line + at, term.trim());
        return readDescription(start, marker);
      });
    };
  },
};

/** Terms, one a line, and then descriptions that start with `: `. */
export const definitionLists: SyntaxExtension = { addRules: (parser) => addBlockRule(parser, DESCRIPTION) };
