/** The blocks whose content is not Org markup. */
import type { OrgNode } from 'uniorg';
import type { Node } from '../../tree.js';
import type { Affiliated } from './affiliated.js';
import { dedent } from './lines.js';
import { parseArguments } from './settings.js';
import { type Fragment, sourceOf } from './state.js';

/** The highlighter's names for Emacs's modes. */
const LANGUAGES = new Map([
  ['emacs-lisp', 'lisp'],
  ['elisp', 'lisp'],
  ['jupyter-python', 'python'],
  ['ipython', 'python'],
  ['sqlite', 'sql'],
]);

export const languageOf = (mode: string): string => LANGUAGES.get(mode.toLowerCase()) ?? mode.toLowerCase();

/** Returns what follows the name on a block's first line. */
export const headerOf = (node: OrgNode, fragment: Fragment): string =>
  /^ *\S+(.*)/.exec(sourceOf(node, fragment))?.[1]?.trim() ?? '';

/** Returns the text between a block's delimiters, without its indentation and the commas that escape `*` and `#+`. */
export function contentOf(node: OrgNode, fragment: Fragment): string {
  const lines = sourceOf(node, fragment).trimEnd().split('\n').slice(1, -1);
  return dedent(lines.map((line) => line.replace(/^([ \t]*),(?=,*(?:\*|#\+))/, '$1'))).join('\n');
}

/** Returns a source block's `:exports`, if it has its own. */
export const exportsOf = (node: OrgNode, fragment: Fragment, affiliated: Affiliated): string | undefined =>
  parseArguments(`${affiliated.get('header') ?? ''} ${headerOf(node, fragment)}`).get('exports');

export function convertSource(node: OrgNode, fragment: Fragment): Node[] {
  const mode = /^[^\s:+-]\S*/.exec(headerOf(node, fragment))?.[0];
  return [{ type: 'code', ...(mode && { lang: languageOf(mode) }), value: contentOf(node, fragment) }];
}

export function convertFixedWidth(node: OrgNode, fragment: Fragment): Node[] {
  const lines = sourceOf(node, fragment).split('\n');
  return [{ type: 'code', value: dedent(lines.map((line) => line.replace(/^ *:(?: |$)/, ''))).join('\n') }];
}

const MATH_ENVIRONMENT =
  /^\\begin\{(?:equation|align|gather|multline|eqnarray|displaymath|math|split|cases|array|CD|\w?matrix)/;

export function convertEnvironment(node: OrgNode, fragment: Fragment): Node[] {
  const value = dedent(sourceOf(node, fragment).trimEnd().split('\n')).join('\n');
  if (!MATH_ENVIRONMENT.test(value)) return [{ type: 'code', lang: 'latex', value }];
  return [{ type: 'math', value: value.replace(/\\label\{[^{}]*\}/g, '') }];
}
