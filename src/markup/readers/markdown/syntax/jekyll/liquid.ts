import type { Node } from '../../../../tree.js';
import { rewrite, visit } from '../../../../walk.js';
import { type Match, matchAt } from '../../../calls.js';
import { readEmbeddedDirectives } from '../../rules/embedded-directives.js';
import { nodeRule } from '../../rules/node-rule.js';
import { addSourceEdits } from '../../rules/source-edits.js';
import { buildVariable, markVariableAddress } from '../../rules/variables.js';
import type { SyntaxExtension } from '../extension.js';
import { BRACE_GUARD, findLiquidEdits, OUTPUT, TAG } from './liquid-source.js';

const LIQUID = new RegExp(`${TAG.source}|${OUTPUT.source}`, 'y');
const ALL_LIQUID = new RegExp(LIQUID, 'g');
const FOLDER_BY_TAG = new Map([
  ['include', '/_includes/'],
  ['include_relative', ''],
]);

function readLiquid([source, name = '', args = '', expression]: RegExpExecArray): Node {
  if (expression) return buildVariable(expression);
  const folder = FOLDER_BY_TAG.get(name);
  const [file = '', ...parameters] = args.trim().split(/\s+/);
  if (folder === undefined) return { type: 'unknown', name: `{% ${name} %}`, children: [] };
  // A file that takes parameters is a program, and not text to show.
  if (parameters.length > 0 || !/^[^{"']+$/.test(file))
    return { type: 'unknown', name: `{% ${name} ${file} %}`, children: [] };
  return { type: 'include', url: folder + (folder ? file.replace(/^\//, '') : file), source };
}

function matchLiquid(source: string, offset: number): Match<Node> | undefined {
  const match = source[offset] === '{' ? matchAt(LIQUID, source, offset) : null;
  return match ? { node: readLiquid(match), end: offset + match[0].length } : undefined;
}

function removeGuards(node: Node): void {
  for (const [key, value] of Object.entries(node))
    if (typeof value === 'string') Object.assign(node, { [key]: value.replaceAll(BRACE_GUARD, '') });
}

/** Jekyll's Liquid: includes, `highlight`, `raw`, comments and addresses. Logic and variables are `unknown` nodes. */
export const liquid: SyntaxExtension = {
  addRules(parser) {
    addSourceEdits(parser, 'liquid', findLiquidEdits);
    parser.inline.ruler.after('text', 'liquid', nodeRule(matchLiquid));
  },
  transform(root, source) {
    if (!/\{[{%]/.test(source)) return;
    readEmbeddedDirectives(root, source, ALL_LIQUID, readLiquid);
    rewrite(root, markVariableAddress);
    visit(root, removeGuards);
  },
};
