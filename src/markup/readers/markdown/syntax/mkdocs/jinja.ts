import type { StateInline } from 'markdown-it';
import { type Node, text } from '../../../../tree.js';
import { rewrite } from '../../../../walk.js';
import { patternRule } from '../../rules/inline-rule.js';
import type { SyntaxExtension } from '../extension.js';

/** An expression, a statement or a comment. It stops at the next opener, so that unclosed ones take linear time. */
const TAG =
  /\{\{((?:"[^"\n]{0,200}"|'[^'\n]{0,200}'|(?!\{\{)[^"']){1,1000}?)\}\}|\{%((?:(?!\{%)[\s\S]){1,2000}?)%\}|\{#-?\s(?:(?!\{#)[\s\S]){0,2000}?#\}/y;
/** Sheaf's own call has a plain name, which either touches the braces or is a capitalised word. */
const TEMPLATE_CALL = /^(?:[^\s.("'|-]|\s+\p{Lu}\p{Ll})[^.(|]*(?:\||$)/u;
const STRING = /^(?:"([^"]*)"|'([^']*)')$/;
const RAW_TAG = /^\{%-? *(?:end)?raw *-?%\}(?:\n|$)|\n?\{%-? *endraw *-?%\}$|\{%-? *(?:end)?raw *-?%\}/gm;

const trimTag = (inside: string): string => inside.replace(/^[-+]|[-+]$/g, '').trim();

function toExpression(inside: string): Node {
  const value = trimTag(inside);
  const literal = STRING.exec(value);
  if (literal) return text(literal[1] ?? literal[2] ?? '');
  const macro = /^([\w.]+)\(/.exec(value)?.[1];
  return {
    type: 'unknown',
    name: `{{ ${macro ? `${macro}()` : 'variable'} }}`,
    children: [{ type: 'inlineCode', value }],
  };
}

/** Returns what a tag shows, or `undefined` if it is not Jinja's. `env.isRaw` lasts from `raw` to `endraw`. */
function toNode([written, expression, statement]: RegExpExecArray, { env, src, pos }: StateInline): Node | undefined {
  const keyword = /^\w+/.exec(trimTag(statement ?? ''))?.[0];
  if (keyword === (env.isRaw ? 'endraw' : 'raw')) {
    env.isRaw = !env.isRaw;
    return text('');
  }
  // `${{ x }}` is from a GitHub workflow.
  if (env.isRaw || src[pos - 1] === '$') return text(written);
  if (expression !== undefined) return TEMPLATE_CALL.test(expression) ? undefined : toExpression(expression);
  if (statement === undefined || keyword === 'endraw') return text('');
  return keyword ? { type: 'unknown', name: `{% ${keyword} %}`, children: [] } : undefined;
}

function pushTag(match: RegExpExecArray, state: StateInline): boolean {
  const node = toNode(match, state);
  if (node) Object.assign(state.push('node', '', 0), { meta: { node }, content: match[0] });
  return node !== undefined;
}

const isInvisible = (node: Node): boolean =>
  node.type === 'text' ? node.value.trim() === '' : node.type === 'unknown' && node.children.length === 0;

/** The Jinja of MkDocs's macros plugin, which is marked as unknown and never evaluated. */
export const jinja: SyntaxExtension = {
  // This comes after the rule for includes, and before the one for template calls.
  addRules: (parser) => parser.inline.ruler.before('template_call', 'jinja', patternRule('{', TAG, pushTag)),
  transform(root, source) {
    if (!/\{[%#]/.test(source)) return;
    rewrite(root, (node) => {
      if (node.type === 'code' || node.type === 'inlineCode')
        node.value = node.value.replace(RAW_TAG, '') || node.value;
      if (node.type !== 'paragraph' || !node.children.every(isInvisible)) return undefined;
      return node.children.flatMap((child) => (child.type === 'unknown' ? [{ ...child, block: true }] : []));
    });
  },
};
