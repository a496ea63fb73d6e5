import { type Include, type Node, text } from '../../../../tree.js';
import { parseLineRanges } from '../../../line-numbers.js';
import { addBlockRule, type BlockRule, type BlockStart, lineText } from '../../rules/block-rule.js';
import { pushParagraph } from '../../rules/block-tokens.js';
import { includeInCode, linkIfExternal } from '../../rules/included-files.js';
import { pushBlock } from '../../rules/node-rule.js';
import type { SyntaxExtension } from '../extension.js';

const SINGLE = /^-+8<-+[ \t]+(["'])(.+)\1$/;
const BLOCK_MARKER = /^-+8<-+$/;
const SECTION_MARKER = /(?<![;-])-+8<-+[ \t]+\[[ \t]*(?:start|end)[ \t]*:[ \t]*[\w-]+[ \t]*\]/;
const ESCAPE = /;(?=-+8<-)/;
const SELECTOR = /:(?:([a-z][\w-]*)|([-\d:,]{1,200}))$/i;
const MAX_BLOCK_LINES = 200;

/** Parses `path`, `path:section` or `path:first:last`. Returns none for an entry that a semicolon switches off. */
function parseEntry(entry: string, source: string, line: number): Include[] {
  if (entry === '' || entry.startsWith(';')) return [];
  const [selector = '', section, ranges] = SELECTOR.exec(entry) ?? [];
  // A lone number is the first line of a range.
  const lines = ranges && parseLineRanges(ranges.replace(/(?<=^|,)-?\d+(?=,|$)/g, '$&:'), ':');
  const url = entry.slice(0, entry.length - selector.length);
  return [{ type: 'include', url, source, ...(section && { regions: [section] }), ...(lines && { lines }), line }];
}

/**
 * Matches the snippet that starts on the line `first`, and returns its files and the line after it. `lineAt` returns a
 * trimmed line, or `undefined` past the end.
 */
function matchSnippet(lineAt: (line: number) => string | undefined, first: number): [Include[], number] | undefined {
  const opener = lineAt(first) ?? '';
  const single = SINGLE.exec(opener)?.[2];
  if (single) return [parseEntry(single.trim(), opener, first), first + 1];
  if (!BLOCK_MARKER.test(opener)) return undefined;
  const files: Include[] = [];
  for (let line = first + 1; line < first + MAX_BLOCK_LINES; line++) {
    const entry = lineAt(line);
    if (entry === undefined) break;
    if (BLOCK_MARKER.test(entry)) return [files, line + 1];
    files.push(...parseEntry(entry, `${opener} "${entry}"`, line));
  }
  return undefined;
}

function matchInText({ state, first, end, text: written }: BlockStart): (() => number) | undefined {
  if (!written.includes('8<-')) return undefined;
  if (/^;+-+8<-/.test(written))
    return () => {
      pushParagraph(state, first, written.slice(1));
      return first + 1;
    };
  // A list item or code span only mentions a marker.
  const isHidden = !/^- |`/.test(written) && SECTION_MARKER.test(written);
  const match = matchSnippet((line) => (line < end ? lineText(state, line) : undefined), first);
  if (!match) return isHidden ? () => first + 1 : undefined;
  return () => {
    for (const { line = first, ...file } of match[0])
      pushBlock(state, { type: 'paragraph', children: [linkIfExternal({ ...file, line: line + 1 })] }, line);
    return match[1];
  };
}

function splitCode(code: string): Node[] {
  if (!code.includes('8<-')) return [text(code)];
  const lines = code.split('\n');
  const kept: Node[][] = [];
  for (let at = 0; at < lines.length; ) {
    const line = lines[at] ?? '';
    const match = matchSnippet((number) => lines[number]?.trim(), at);
    const indent = line.slice(0, line.length - line.trimStart().length);
    if (match) kept.push(...match[0].map((file) => [text(indent), file]));
    else if (!SECTION_MARKER.test(line)) kept.push([text(line.replace(ESCAPE, ''))]);
    at = match?.[1] ?? at + 1;
  }
  return kept.flatMap((parts, at) => (at > 0 ? [text('\n'), ...parts] : parts));
}

const SNIPPET: BlockRule = { name: 'snippet', markers: '-;#/[', match: matchInText };

/** PyMdown's `--8<-- "file"`, in text and in code. */
export const snippets: SyntaxExtension = {
  addRules: (parser) => addBlockRule(parser, SNIPPET),
  transform(root, source) {
    if (source.includes('8<-')) includeInCode(root, source, splitCode);
  },
};
