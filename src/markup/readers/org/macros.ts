/** `{{{name(arguments)}}}`. Macros are replaced as text: one that is defined in Lisp is never run. */
import { type Node, text } from '../../tree.js';
import { wrapInTag } from '../constructs.js';
import { keywordValue } from './settings.js';
import type { Fragment, OrgState } from './state.js';

/** Returns a template, in which `$1` is the first argument. */
type BuiltIn = (args: string[], state: OrgState) => string;

const MAX_MACRO_DEPTH = 20;
/** Charged for each call, so that the budget also limits macros that expand to little but other calls. */
const CALL_COST = 10;

const keyword =
  (name: string): BuiltIn =>
  (_args, { settings }) =>
    keywordValue(settings.keywords, name);

function count([name = '', action = '']: string[], { counters }: OrgState): string {
  const current = counters.get(name) ?? 0;
  const next = action === '' ? current + 1 : action === '-' ? current || 1 : /^\d+$/.test(action) ? Number(action) : 1;
  counters.set(name, next);
  return String(next);
}

const BUILT_INS = new Map<string, BuiltIn>([
  ...['title', 'author', 'email', 'date'].map((name): [string, BuiltIn] => [name, keyword(name)]),
  ['keyword', ([name = ''], state) => keyword(name.toLowerCase())([], state)],
  ['property', ([name = ''], { section }) => section?.properties.get(name.toLowerCase()) ?? ''],
  [
    'n',
    (args, state) =>
      count(
        args.map((argument) => argument.trim()),
        state,
      ),
  ],
  ['results', () => '$0'],
  // A page's tree depends on its text alone, and not on the clock or the file.
  ...['time', 'modification-time', 'input-file'].map((name): [string, BuiltIn] => [name, () => '']),
]);

/** Returns `undefined` if the page's budget is spent. `$0` is all the arguments. */
function fillTemplate(template: string, args: string[], state: OrgState): string | undefined {
  state.macroBudget -= template.length + CALL_COST;
  if (state.macroBudget < 0) return undefined;
  const result = template.replace(/\$(\d+)/g, (_written, position: string) => {
    const value = position === '0' ? args.join(',') : (args[Number(position) - 1] ?? '');
    state.macroBudget -= value.length;
    return state.macroBudget < 0 ? '' : value;
  });
  return state.macroBudget < 0 ? undefined : result;
}

export function expandMacro(source: string, line: number, fragment: Fragment): Node[] {
  const { state } = fragment;
  const [, written = '', inside = ''] = /^\{{3}([\w-]+)(?:\((.*)\))?\}{3}$/s.exec(source) ?? [];
  const name = written.toLowerCase();
  const args = inside
    .replace(/\s+/g, ' ')
    .trim()
    .split(/(?<!\\),/)
    .map((argument) => argument.replaceAll('\\,', ','));
  const template = state.settings.macros.get(name) ?? BUILT_INS.get(name)?.(args, state);
  if (template === undefined || /^\(eval\b/.test(template)) {
    const children = inside ? [text(args.join(','))] : [];
    // Manuals define this one in Lisp or in a setup file, and always to the same effect.
    return name === 'kbd'
      ? wrapInTag('kbd', children)
      : [{ type: 'unknown', name: `{{{${written}}}}`, line, children }];
  }
  const expansion = fragment.depth < MAX_MACRO_DEPTH ? fillTemplate(template, args, state) : undefined;
  if (expansion !== undefined) return fragment.parseInline(expansion, line);
  const message = `The macro ${written} expands too far.`;
  if (state.warnings.at(-1)?.message !== message) state.warn(line, message);
  return [text(source)];
}
