import type { StateInline } from 'markdown-it';
import { type Node, text } from '../../../../tree.js';
import { rewrite } from '../../../../walk.js';
import { patternRule } from '../../rules/inline-rule.js';
import { addSourceEdits, type CodeLookup, type Edit } from '../../rules/source-edits.js';
import {
  buildVariable,
  type FrontMatter,
  findMetaValue,
  isInAddress,
  isSiteRoot,
  markVariableAddress,
} from '../../rules/variables.js';
import type { SyntaxExtension } from '../extension.js';

/** An expression, a statement or a comment. It stops at the next opener, so that unclosed ones take linear time. */
const TAG =
  /\{\{((?:"[^"\n]{0,200}"|'[^'\n]{0,200}'|(?!\{\{)[^"']){1,1000}?)\}\}|\{%((?:(?!\{%)[\s\S]){1,2000}?)%\}|\{#-?\s(?:(?!\{#)[\s\S]){0,2000}?#\}/y;
/** Sheaf's own call has a plain name, which either touches the braces or is a capitalised word. */
const TEMPLATE_CALL = /^(?:[^\s.("'|-]|\s+\p{Lu}\p{Ll})[^.(|]*(?:\||$)/u;
const VARIABLE_OR_RAW = /(?<!\$)\{\{ *([a-z_][\w.]{0,100}) *\}\}|\{%-? *raw *-?%\}[\s\S]*?(?:\{%-? *endraw|$)/g;
const STRING = /^(?:"([^"]*)"|'([^']*)')$/;
const RAW_TAG = /^\{%-? *(?:end)?raw *-?%\}(?:\n|$)|\n?\{%-? *endraw *-?%\}$|\{%-? *(?:end)?raw *-?%\}/gm;

const trimTag = (inside: string): string => inside.replace(/^[-+]|[-+]$/g, '').trim();

function toExpression(inside: string): Node {
  const value = trimTag(inside);
  const literal = STRING.exec(value);
  return literal ? text(literal[1] ?? literal[2] ?? '') : buildVariable(value);
}

/** Fills in the variables that the page defines, and removes the spaces that would keep an address from parsing. */
function findVariableEdits(source: string, codeAt: CodeLookup, meta: FrontMatter): Edit[] {
  const edits: Edit[] = [];
  for (const { 0: written, 1: name, index: start } of source.matchAll(VARIABLE_OR_RAW)) {
    if (!name) continue;
    const own = findMetaValue(meta, name.replace(/^page\.(?:meta\.)?/, ''));
    const value = own ?? (isInAddress(source, start) ? (isSiteRoot(name) ? '' : `{{${name}}}`) : undefined);
    if (value !== undefined && !codeAt(start)) edits.push({ start, end: start + written.length, text: value });
  }
  return edits;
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

/** The Jinja of MkDocs's macros plugin, which is never evaluated. What the page does not define is unknown. */
export const jinja: SyntaxExtension = {
  addRules(parser) {
    addSourceEdits(parser, 'jinja_variables', findVariableEdits);
    // This comes after the rule for includes, and before the one for template calls.
    parser.inline.ruler.before('template_call', 'jinja', patternRule('{', TAG, pushTag));
  },
  transform(root, source) {
    if (source.includes('{{')) rewrite(root, markVariableAddress);
    if (!/\{[%#]/.test(source)) return;
    rewrite(root, (node) => {
      if (node.type === 'code' || node.type === 'inlineCode')
        node.value = node.value.replace(RAW_TAG, '') || node.value;
      if (node.type !== 'paragraph' || !node.children.every(isInvisible)) return undefined;
      return node.children.flatMap((child) => (child.type === 'unknown' ? [{ ...child, block: true }] : []));
    });
  },
};
