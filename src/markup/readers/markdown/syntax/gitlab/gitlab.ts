import type { StateInline } from 'markdown-it';
import type { Node } from '../../../../tree.js';
import { type Match, matchAt } from '../../../calls.js';
import { buildAlert, defaultAlertTitle } from '../../../constructs.js';
import { addDelimitedBlock, type DelimitedBlock } from '../../delimited-block.js';
import { readEmbeddedDirectives } from '../../rules/embedded-directives.js';
import { nodeRule } from '../../rules/node-rule.js';
import type { SyntaxExtension } from '../extension.js';

const QUOTE = /^(>{3,})(?: ?\[!(\w+)\](.*))?$/s;
const DIFF = /\{([+-])[^{}\n]{1,1000}\1\}|\[([+-])[^[\]\n]{1,1000}\2\]/y;
const INCLUDE = /^::include\{file=["']?([^{}"'\n]{1,1000})["']?\}$/my;
const INCLUDES = new RegExp(INCLUDE, 'gm');

function openQuote(line: string): DelimitedBlock | undefined {
  const [, fence, name, title = ''] = QUOTE.exec(line) ?? [];
  if (!fence) return undefined;
  const closes = (inner: string): boolean => inner.startsWith(fence) && /^>+$/.test(inner);
  if (!name) return { node: { type: 'blockquote', children: [] }, closes };
  return { node: { ...buildAlert(name, []), children: [] }, title: title.trim() || defaultAlertTitle(name), closes };
}

function inlineDiff(state: StateInline, silent: boolean): boolean {
  const { src, pos, posMax } = state;
  // In a link's label, a match at `[` would be taken for a nested link.
  const match = src[pos] === '{' || (src[pos] === '[' && !silent) ? matchAt(DIFF, src, pos) : null;
  const end = pos + (match?.[0].length ?? 0);
  if (!match || end > posMax) return false;
  if (!silent) {
    const type = src[pos + 1] === '+' ? 'underline' : 'delete';
    state.push('node_open', '', 1).meta = { node: { type, children: [] } };
    Object.assign(state, { pos: pos + 2, posMax: end - 2 });
    state.md.inline.tokenize(state);
    state.posMax = posMax;
    state.push('node_close', '', -1);
  }
  state.pos = end;
  return true;
}

const readInclude = ([source, url = '']: RegExpExecArray): Node => ({ type: 'include', url, source });

function matchInclude(source: string, offset: number): Match<Node> | undefined {
  const match = source[offset] === ':' ? matchAt(INCLUDE, source, offset) : null;
  return match ? { node: readInclude(match), end: offset + match[0].length } : undefined;
}

/** GitLab's `>>>` quotes and alerts, `{+ added +}` and `[- removed -]`, and `::include{file=x.md}`. */
export const gitlab: SyntaxExtension = {
  addRules(parser) {
    addDelimitedBlock(parser, 'multiline_quote', openQuote);
    parser.inline.ruler.after('link', 'inline_diff', inlineDiff);
    parser.inline.ruler.after('text', 'gitlab_include', nodeRule(matchInclude));
  },
  transform(root, source) {
    if (source.includes('::include{')) readEmbeddedDirectives(root, INCLUDES, readInclude);
  },
};
