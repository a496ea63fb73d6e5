/** Hugo's shortcodes. Like Hugo, the scanner knows nothing of Markdown, so it also finds those in code. */
import { matchAt } from '../../../calls.js';
import { HIDDEN, leafTag, literal } from '../../components/definitions.js';
import { componentSyntax } from '../../components/extension.js';
import { buildUnknown } from '../../components/nodes.js';
import type { Definition, Tag } from '../../components/types.js';
import { type FrontMatter, findMetaValue } from '../../rules/variables.js';
import type { SyntaxExtension } from '../extension.js';

/** An opener, the end of the summary, or the line between two columns. */
const START = /\{\{[<%]|<!--more-->|<-{3,9}>(?=[ \t]*(?:$|<!--))/gm;
const NAME = /\s*(?:(\/)\s*)?([\p{L}\p{N}_.-]+(?:\/[\p{L}\p{N}_.-]+)*)/uy;
const END = /(?:(\/)\s*)?[>%]\}\}/y;
const SPACE = /\s*/y;
const ARGUMENT =
  /(?:([\w-]+)[ \t]*=[ \t]*)?(?:"([^"\\]*(?:\\[\s\S][^"\\]*)*)"|`([^`]*)`|((?:(?!\/?[>%]\}\}|\{\{[<%])\S){1,2000}))/y;

/** The content of an inline shortcode is a Go template. */
const TEMPLATE: Definition = { build: (call) => [buildUnknown(call, [])] };

/** Returns the tag at `start`, or if it is malformed, the offset at which that became clear. */
function readTag(source: string, start: number): Tag | number {
  const head = matchAt(NAME, source, start + 3);
  if (!head) return start + 3;
  const [, slash, name = ''] = head;
  const args = new Map<string, string>();
  let position = 0;
  for (let offset = NAME.lastIndex; ; offset = ARGUMENT.lastIndex) {
    offset += matchAt(SPACE, source, offset)?.[0].length ?? 0;
    const end = matchAt(END, source, offset);
    if (end) {
      const kind = slash ? 'close' : end[1] ? 'leaf' : 'open';
      return { start, end: END.lastIndex, kind, name, args, ...(name.endsWith('.inline') && { definition: TEMPLATE }) };
    }
    const argument = matchAt(ARGUMENT, source, offset);
    if (!argument) return offset;
    const [, key, quoted, raw, bare = ''] = argument;
    args.set(key ?? String(position++), quoted?.replaceAll('\\"', '"') ?? raw ?? bare.replace(/^'(.*)'$/, '$1'));
  }
}

/** Returns the two halves of an escaped shortcode at `start`, or `undefined` if it never ends. */
function readEscape(source: string, start: number): [Tag, Tag] | undefined {
  const closer = /\*\/([>%]\}\})/g;
  closer.lastIndex = start + 5;
  const match = closer.exec(source);
  if (!match) return undefined;
  return [
    leafTag(start, start + 5, literal(source.slice(start, start + 3))),
    leafTag(match.index, closer.lastIndex, literal(match[1] ?? '')),
  ];
}

/** Gives `param` its value, if the page's own front matter has one. Hugo's keys ignore case. */
function withParameter(tag: Tag, meta: FrontMatter): Tag {
  const key = tag.name === 'param' ? tag.args.get('0') : undefined;
  const paths = key ? [key, `params.${key}`, key.toLowerCase()] : [];
  const value = paths.map((path) => findMetaValue(meta, path)).find(Boolean);
  return value ? { ...tag, definition: literal(value) } : tag;
}

function scan(source: string, meta: FrontMatter): Tag[] {
  const tags: Tag[] = [];
  let canEscape = true;
  for (let match = matchAt(START, source, 0); match; match = START.exec(source)) {
    const start = match.index;
    if (match[0][0] === '<') tags.push(leafTag(start, START.lastIndex, HIDDEN));
    else if (source.startsWith('/*', start + 3)) {
      const halves: [Tag, Tag] | undefined = canEscape ? readEscape(source, start) : undefined;
      canEscape = halves !== undefined;
      if (halves) tags.push(...halves);
      START.lastIndex = halves?.[1].end ?? START.lastIndex;
    } else {
      const tag = readTag(source, start);
      if (typeof tag !== 'number') tags.push(withParameter(tag, meta));
      START.lastIndex = typeof tag === 'number' ? tag : tag.end;
    }
  }
  return tags;
}

export const shortcodes: SyntaxExtension = componentSyntax({ scan, label: (name) => `{{< ${name} >}}`, isJsx: false });
