import type { StateInline } from 'markdown-it';
import type { Node } from '../../../../tree.js';
import { type Match, matchAt } from '../../../calls.js';
import { closesFence, findCloser, readFencedBody } from '../../rules/block-body.js';
import { addBlockRule, type BlockRule } from '../../rules/block-rule.js';
import { pushAlert } from '../../rules/block-tokens.js';
import { readEmbeddedDirectives } from '../../rules/embedded-directives.js';
import { patternRule, readStyled } from '../../rules/inline-rule.js';
import { nodeRule, pushContainer } from '../../rules/node-rule.js';
import type { SyntaxExtension } from '../extension.js';

const QUOTE = /^(>{3,})(?: ?\[!(\w+)\](.*))?$/s;
const DIFF = /\{([+-])[^{}\n]{1,1000}\1\}|\[([+-])[^[\]\n]{1,1000}\2\]/y;
const INCLUDE = /^::include\{file=["']?([^{}"'\n]{1,1000})["']?\}$/my;
const INCLUDES = new RegExp(INCLUDE, 'gm');

const MULTILINE_QUOTE: BlockRule = {
  name: 'multiline_quote',
  markers: '>',
  match(start) {
    const [, fence, name, title = ''] = QUOTE.exec(start.text) ?? [];
    if (!fence) return undefined;
    const readBody = (): number =>
      readFencedBody(
        start,
        findCloser(start, (line) => closesFence(line, fence)),
      );
    if (name) return () => pushAlert(start, { name, title: title.trim() || undefined }, readBody);
    return () => pushContainer(start.state, { type: 'blockquote', children: [] }, start.first, readBody);
  },
};

function readDiff([written]: RegExpExecArray, state: StateInline): void {
  readStyled(state, written[1] === '+' ? 'underline' : 'delete', state.pos + 2, written.length - 4);
}

const readInclude = ([source, url = '']: RegExpExecArray): Node => ({ type: 'include', url, source });

function matchInclude(source: string, offset: number): Match<Node> | undefined {
  const match = source[offset] === ':' ? matchAt(INCLUDE, source, offset) : null;
  return match ? { node: readInclude(match), end: offset + match[0].length } : undefined;
}

/** GitLab's `>>>` quotes and alerts, `{+ added +}` and `[- removed -]`, and `::include{file=x.md}`. */
export const gitlab: SyntaxExtension = {
  addRules(parser) {
    addBlockRule(parser, MULTILINE_QUOTE);
    for (const marker of '{[') parser.inline.ruler.after('link', 'inline_diff', patternRule(marker, DIFF, readDiff));
    parser.inline.ruler.after('text', 'gitlab_include', nodeRule(matchInclude));
  },
  transform(root, source) {
    if (source.includes('::include{')) readEmbeddedDirectives(root, source, INCLUDES, readInclude);
  },
};
