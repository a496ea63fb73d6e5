import { type Include, type Node, text } from '../../../../tree.js';
import { type Match, matchAt } from '../../../calls.js';
import { countLineBreaks, parseLineRanges } from '../../../line-numbers.js';
import { addBlockRule, type BlockRule } from '../../rules/block-rule.js';
import { includeInCode, linkIfExternal } from '../../rules/included-files.js';
import { nodeRule, pushBlock } from '../../rules/node-rule.js';
import type { SyntaxExtension } from '../extension.js';

/** markdown-include's `{!path!lines=1-3}`, and mdx_include's `{!> path [ln:1-3]!}`. */
const EXCLAIMED = /\{![>+-]?([^!{}\n]{1,500})!(?: *lines=([\d ,-]{1,200}))?\}/y;
const EXCLAIMED_PARTS = /^([^[|]+)(?:\[ln:([\d ,-]+)\])? *(?:\|[\w -]+)?$/;
const TAG = /\{%[-+]?\s*include(?:-markdown)?\s+(["'])([^"'\n]{1,500})\1((?:[^%{]|%(?!\})|\{(?!%)){0,2000})%\}/y;
const TAG_OPTION = /\b(start|end)=(?:"([^"]*)"|'([^']*)')/g;
/** FastAPI's `{* path ln[1:3] hl[2] *}`, which stands for a whole code block. */
const CODE_FILE = /^\{\* +(\S+)( .*)? \*\}$/;
const OPENER = /(?<!\\)\{[!%]/g;

function matchExclaimed(source: string, offset: number): Include | undefined {
  const [written, inside = '', after] = matchAt(EXCLAIMED, source, offset) ?? [];
  const [, path = '', ranges = after] = EXCLAIMED_PARTS.exec(inside) ?? [];
  const url = path.trim();
  // Other languages have such braces too, around things that are not paths.
  if (!written || !/[./]\w/.test(url) || /[$()]/.test(url)) return undefined;
  return { type: 'include', url, source: written, ...(ranges && { lines: parseLineRanges(ranges, '-') }) };
}

function matchTag(source: string, offset: number): Include | undefined {
  const [written, , url, options = ''] = matchAt(TAG, source, offset) ?? [];
  if (!written || !url) return undefined;
  const node: Include = { type: 'include', url, source: written };
  for (const [, name, doubleQuoted, singleQuoted] of options.matchAll(TAG_OPTION))
    node[name === 'start' ? 'startAfter' : 'endBefore'] = (doubleQuoted ?? singleQuoted)?.replaceAll('\\n', '');
  if (options.includes('ignore missing')) node.isOptional = true;
  return node;
}

const findInclude = (source: string, offset: number): Include | undefined =>
  source[offset] === '{' ? (matchExclaimed(source, offset) ?? matchTag(source, offset)) : undefined;

function matchInline(source: string, offset: number): Match<Node> | undefined {
  const node = findInclude(source, offset);
  return node && { node: linkIfExternal(node), end: offset + node.source.length };
}

function matchCodeFile(source: string, line: number): Node | undefined {
  const [, url, options = ''] = CODE_FILE.exec(source) ?? [];
  if (!url) return undefined;
  const ranges = /\bln\[([\d:, ]+)\]/.exec(options)?.[1];
  const lang = /\.(\w+)$/.exec(url)?.[1];
  const file: Include = { type: 'include', url, source, ...(ranges && { lines: parseLineRanges(ranges, ':') }), line };
  return { type: 'compositeCode', ...(lang && { lang }), children: [file] };
}

const INCLUDE_LINE: BlockRule = {
  name: 'include',
  markers: '{',
  match({ state, first, text: written }) {
    const line = first + 1;
    const file = findInclude(written, 0);
    const node: Node | undefined =
      file?.source === written
        ? { type: 'paragraph', children: [linkIfExternal({ ...file, line })] }
        : matchCodeFile(written, line);
    if (!node) return undefined;
    return () => {
      pushBlock(state, node, first);
      return first + 1;
    };
  },
};

function splitCode(code: string): Node[] {
  const parts: Node[] = [];
  const wholeLength = code.trim().length;
  let [consumed, line] = [0, 0];
  for (const { index } of code.matchAll(OPENER)) {
    const file = index < consumed ? undefined : findInclude(code, index);
    // Among other code, `{% include "x" %}` is an example of a template.
    if (!file || (/^\{%\W*include\s/.test(file.source) && file.source.length < wholeLength)) continue;
    const before = code.slice(consumed, index);
    line += countLineBreaks(before);
    parts.push(text(before), { ...file, line });
    line += countLineBreaks(file.source);
    consumed = index + file.source.length;
  }
  return [...parts, text(code.slice(consumed))];
}

/** `{!path!}`, `{% include-markdown "path" %}`, `{% include "path" %}` and `{* path *}`, in text and in code. */
export const includes: SyntaxExtension = {
  addRules(parser) {
    addBlockRule(parser, INCLUDE_LINE);
    parser.inline.ruler.before('wiki_link', 'include', nodeRule(matchInline));
  },
  transform(root, source) {
    if (source.search(OPENER) >= 0) includeInCode(root, source, splitCode);
  },
};
