import { decodeHTMLStrict } from 'entities';
import { buildImage } from '../../components/handlers/media.js';
import { buildInclude } from '../../components/nodes.js';
import { findDefinition } from '../../components/table.js';
import type { Args, Definition, Tag } from '../../components/types.js';
import { defineHtml, VOID_TAG } from './html.js';
import type { Lookahead } from './lookahead.js';
import { addProp, type Scope } from './values.js';

/** A JSX tag whose props are not yet read, since they may use a name that is imported further down. */
export interface WrittenTag extends Omit<Tag, 'args'> {
  props: { name: string; value: string; isExpression?: boolean }[];
}

const NAME = /<(\/?)(?:([A-Za-z][\w.-]*)(?=[\s/>])|(?=>))/y;
const SPACE = /(?:\s+|\/\/ .*|\/\*.{0,200}?\*\/){0,20}/y;
const END = /(\/\s?)?>/y;
const PROP = /([A-Za-z_][\w:-]*)(\s{0,9}=\s{0,99})?/y;
/** HTML's unquoted values are not JSX, but `.md` files have them. */
const VALUE = /"([^"]*)"?|'([^']*)'?|([^\s"'<>`{]*[^\s"'<>`{/])/y;

/** Returns the tag at `start`, or `undefined` if what is there is not a JSX tag. */
export function readTag(lookahead: Lookahead, start: number): WrittenTag | undefined {
  const { source } = lookahead;
  let offset = start;
  const take = (pattern: RegExp): RegExpExecArray | undefined => {
    const match = lookahead.match(pattern, offset);
    offset += match?.[0].length ?? 0;
    return match;
  };
  const head = take(NAME);
  if (!head) return undefined;
  const [, slash, name = ''] = head;
  const props: WrittenTag['props'] = [];
  while (take(SPACE)) {
    const end = take(END);
    if (end)
      return {
        start,
        end: offset,
        name,
        props,
        kind: slash ? 'close' : end[1] || VOID_TAG.test(name) ? 'leaf' : 'open',
      };
    const [, key = '', equals] = take(PROP) ?? [];
    if (key && !equals) props.push({ name: key, value: 'true' });
    else if (source[offset] === '{') {
      const close = lookahead.skipBrackets(offset);
      if (!close) return undefined;
      if (key) props.push({ name: key, value: source.slice(offset + 1, close - 1), isExpression: true });
      offset = close;
    } else {
      const value = key ? take(VALUE) : undefined;
      if (!value) return undefined;
      props.push({ name: key, value: value[1] ?? value[2] ?? value[3] ?? '' });
    }
  }
  return undefined;
}

/** Returns `undefined` for a component that is looked up by its own name. */
function define(name: string, scope: Scope): Definition | undefined {
  if (name === '') return findDefinition('Fragment', true);
  if (/^[a-z][^.]*$/.test(name)) return defineHtml(name);
  const { kind, value: path = '' } = scope.get(name) ?? {};
  if (kind !== 'module') return undefined;
  if (/\.mdx?$/.test(path)) return { build: (call) => [buildInclude(path, call), ...call.content()], isBlock: true };
  if (path.endsWith('.svg')) return { build: (call) => [buildImage(call, path)] };
  return path.startsWith('@theme/') ? findDefinition(path.slice('@theme/'.length), true) : undefined;
}

function readProps({ props }: WrittenTag, scope: Scope): Args {
  const args = new Map<string, string>();
  for (const { name, value, isExpression } of props)
    if (isExpression) addProp(args, name, value, scope);
    else args.set(name, decodeHTMLStrict(value));
  return args;
}

export function completeTag(tag: WrittenTag, scope: Scope): Tag {
  const { start, end, kind, name } = tag;
  return { start, end, kind, name, args: readProps(tag, scope), definition: define(name, scope) };
}
