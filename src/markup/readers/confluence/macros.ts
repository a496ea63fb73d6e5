/** Confluence's `{name:value|key=value}`. */
import { type Node, text } from '../../tree.js';
import { includeCall, macroCall, tocCall } from '../macro-calls.js';

/** The unnamed value has the empty key. */
export type Parameters = Map<string, string>;

/** Returns regex source for a macro with one of these `|`-separated names. It captures the name and the parameters. */
export const macroPattern = (names: string): string => `(?<![{\\\\$])\\{(${names})(?::([^{}\\n]{0,500}))?\\}(?!\\})`;

/** Keys are lower-cased and values unquoted. If a key is repeated, its first value is used. */
export function parseParameters(source = '', separator: string | RegExp = '|'): Parameters {
  const entries = source.split(separator).map((part): [string, string] => {
    const [named = '', key = ''] = /^\s*([\w-]+)=/.exec(part) ?? [];
    const value = part.slice(named.length).trim();
    return [key.toLowerCase(), value.replace(/^"(.*)"$/, '$1')];
  });
  return new Map(entries.reverse());
}

const listSubpages = (parameters: Parameters): Node =>
  macroCall('ListSubpages', { basepage: parameters.get('page'), depth: parameters.get('depth')?.match(/^\d+$/)?.[0] });

function includePage(parameters: Parameters): Node | undefined {
  const page = parameters.get('') || parameters.get('pagetitle');
  return page ? includeCall(page) : undefined;
}

/** The supported macros that have no body. A handler returns `undefined` to display the macro as typed. */
export const MACROS = new Map<string, (parameters: Parameters) => Node | Node[] | undefined>([
  ['anchor', (parameters) => ({ type: 'anchor', id: parameters.get('') ?? '' })],
  ['toc', (parameters) => tocCall(parameters.get('maxlevel'))],
  ['include', includePage],
  ['excerpt-include', includePage],
  ['children', listSubpages],
  ['pagetree', listSubpages],
  ['index', () => macroCall('AllPages')],
  ['recently-updated', (parameters) => macroCall('RecentChanges', { limit: parameters.get('max') })],
  ['incoming-links', () => macroCall('BackLinks')],
  ['popular-labels', () => macroCall('TagCloud')],
  [
    'contentbylabel',
    (parameters) =>
      macroCall('ListPages', { tag: parameters.get('') || parameters.get('labels') || parameters.get('label') }),
  ],
  ['status', (parameters) => ({ type: 'strong', children: [text(parameters.get('title') ?? '•')] })],
  ['color', () => []],
]);
