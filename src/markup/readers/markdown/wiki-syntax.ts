import type { MarkdownIt, StateBlock, StateCore } from 'markdown-it';
import { text, type WikiLink } from '../../tree.js';
import { type Match, matchAt, matchPluginCall, matchTemplateCall } from '../calls.js';
import { startOf } from './rules/block-rule.js';
import { nodeRule } from './rules/node-rule.js';

// `[[1]](url)` is an ordinary link whose label has brackets.
const WIKI_LINK = /(!?)\[\[([^[\]]{1,1000})\]\](?!\([^\s()]{1,2000}\))/y;
/** A Unicode non-character, used as a placeholder for `|` while tables are split into cells. */
export const PIPE_PLACEHOLDER = '\ufdd0';

function matchWikiLink(source: string, offset: number): Match<WikiLink> | undefined {
  const match = source[offset] === '[' || source[offset] === '!' ? matchAt(WIKI_LINK, source, offset) : null;
  const [first = '', ...rest] = match?.[2]?.replace(/\s+/g, ' ').split(/\\?\|/) ?? [];
  if (!match || first.trim() === '') return undefined;
  const node: WikiLink = { type: 'wikiLink', target: first.trim(), children: [] };
  const label = rest.join('|').trim();
  if (label) node.children.push(text(label));
  if (match[1]) node.embed = true;
  else if (label) node.alternative = label;
  return { node, end: offset + match[0].length };
}

/** Keeps a call that starts a line in one paragraph, even across blank lines, so it is not parsed as raw HTML. */
function pluginParagraph(state: StateBlock, first: number, end: number): boolean {
  const start = startOf(state, first);
  const match = state.src[start] === '<' ? matchPluginCall(state.src, start) : undefined;
  if (!match) return false;
  let next = first + 1;
  while (next < end && (state.eMarks[next - 1] ?? 0) < match.end) next++;
  const endsParagraph = (line: number): boolean =>
    state.isEmpty(line) ||
    (state.sCount[line] ?? 0) < state.blkIndent ||
    state.md.block.ruler.getRules('paragraph').some((rule) => rule(state, line, end, true));
  while (next < end && !endsParagraph(next)) next++;
  state.push('paragraph_open', 'p', 1).map = [first, next];
  const inline = state.push('inline', '', 0);
  inline.content = state.getLines(first, next, state.blkIndent, false).trim();
  inline.map = [first, next];
  inline.children = [];
  state.push('paragraph_close', 'p', -1);
  state.line = next;
  return true;
}

function protectPipes(state: StateCore): void {
  if (!state.src.includes('|')) return;
  state.src = state.src.replace(/\[\[[^[\]\n`]*\]\]|\{\{[^{}\n`]*\}\}/g, (call) =>
    call.replace(/(?<!\\)\|/g, PIPE_PLACEHOLDER),
  );
}

function restorePipes(state: StateCore): void {
  if (!state.src.includes(PIPE_PLACEHOLDER)) return;
  for (const token of state.tokens) token.content = token.content.replaceAll(PIPE_PLACEHOLDER, '|');
}

/** Wiki links, embeds, plugin calls and template calls. */
export function wikiSyntax(parser: MarkdownIt): void {
  parser.core.ruler.before('block', 'hide_bars', protectPipes);
  parser.core.ruler.after('block', 'show_bars', restorePipes);
  parser.block.ruler.before('html_block', 'plugin_paragraph', pluginParagraph);
  parser.inline.ruler.before('link', 'wiki_link', nodeRule(matchWikiLink));
  parser.inline.ruler.before('link', 'plugin_call', nodeRule(matchPluginCall));
  parser.inline.ruler.before('link', 'template_call', nodeRule(matchTemplateCall));
}
