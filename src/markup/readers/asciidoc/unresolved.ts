/** What Asciidoctor leaves as text because it is defined elsewhere: a site's attributes, and its extensions' macros. */
import { type Node, text, type UnknownMarkup } from '../../tree.js';
import type { State } from './state.js';

const REFERENCE = /(?<!\\)\{([a-z][\w-]{0,99})\}/gi;
/** `{name}`, or the link `{name}/path[label]`. Braces are taken literally in `/users/{id}`, `%opt{tabs}` and `{n}`. */
const ATTRIBUTE =
  /(?<![/@^$%=\\]|\w\w)\{(?<name>[a-zA-Z][\w-]{1,99})\}(?:(?<path>[^\s[\]]{0,300})\[(?<label>[^[\]]{0,500})\])?/;
const MACRO =
  /(?<![^\s(])(?<macro>[a-z][a-z-]{1,30}):(?<target>[\w{$][^\s[\]]{0,300})?\[(?<content>(?![/:])[^[\]]{0,500})\](?![\w[])/;
const UNRESOLVED = new RegExp(`${ATTRIBUTE.source}|${MACRO.source}`, 'g');
/** These are only left as text when the author has escaped them. */
const BUILT_IN_MACRO =
  /^(?:anchor|asciimath|btn|footnote|footnoteref|icon|image|indexterm|kbd|latexmath|link|mailto|menu|pass|stem|xref)$/;

/** Returns the names of the attributes that a text refers to. */
export const findAttributeNames = (value: string): string[] =>
  Array.from(value.matchAll(REFERENCE), ([, name = '']) => name);

/** Returns an `unknown` node in place of a link or image whose URL needs a missing attribute, or else `undefined`. */
export function markMissingUrl(
  url: string,
  children: Node[],
  line: number | undefined,
  state: State,
): UnknownMarkup | undefined {
  const name = findAttributeNames(url).find((one) => state.missingAttributes.has(one));
  return name === undefined ? undefined : { type: 'unknown', name: `{${name}}`, line, children };
}

/** Returns the first positional attribute of a macro, which is its label. */
const labelOf = (attributeList: string): string =>
  attributeList.replace(/(?:^|,) ?[\w-]+=.*$/s, '').replace(/^"(.*)"$|\^$/s, '$1');

function toUnknown(groups: Record<string, string | undefined>, state: State): UnknownMarkup | undefined {
  const { name, path = '', label = '', macro = '', target = '', content = '' } = groups;
  if (name) {
    if (!state.missingAttributes.has(name)) return undefined;
    const children: Node[] = [
      labelOf(label) ? text(labelOf(label)) : { type: 'emphasis', children: [text(name + path)] },
    ];
    return { type: 'unknown', name: `{${name}}`, children };
  }
  if (BUILT_IN_MACRO.test(macro)) return undefined;
  // A digit is the section of a manual page, as in `man:ls[1]`.
  const words = /^\d$/.test(content) ? `${target}(${content})` : labelOf(content) || target;
  return { type: 'unknown', name: `${macro}:[]`, children: [text(words)] };
}

/** Splits prose into `text` nodes, and `unknown` nodes that hold the words to show in place of the markup. */
export function markUnresolved(value: string, line: number | undefined, state: State): Node[] {
  if (!/[{[]/.test(value)) return [text(value)];
  const nodes: Node[] = [];
  let end = 0;
  for (const match of value.matchAll(UNRESOLVED)) {
    const node = toUnknown(match.groups ?? {}, state);
    if (!node) continue;
    if (match.index > end) nodes.push(text(value.slice(end, match.index)));
    nodes.push({ ...node, line });
    end = match.index + match[0].length;
  }
  return end < value.length ? [...nodes, text(value.slice(end))] : nodes;
}
