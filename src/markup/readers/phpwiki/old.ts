/** The markup of PhpWiki 1.2, in which every item, and every style, ends with its line. */
import { MAX_NESTING, type Node, type Parent, text } from '../../tree.js';
import type { BlockGrammar, BlockRule, Reading } from '../blocks.js';
import { append } from '../inline.js';
import { asParagraph, type FlatItem, nestItems } from '../lists.js';
import { bangHeading, noteDefinition, preformatted, rowTable, rule } from './blocks.js';
import { OLD_INLINE } from './inline.js';
import { pluginBlock } from './plugins.js';
import { inlineIn } from './reading.js';
import { oldStyleTable } from './tables.js';

/** Depth is given by tabs or by repeating the mark. */
const ITEM = /^(?:(\t+)([*#]|\d+\.?(?=\s))|([*#]+))/;
const DEFINITION = /^(;+)(?!;)([^:]*):/;

function inline(source: string, first: number, reading: Reading): Node[] {
  const nodes: Node[] = [];
  for (const [at, line] of source.split('\n').entries()) {
    if (at > 0 && nodes.at(-1)?.type !== 'break') append(nodes, [text('\n')]);
    append(nodes, OLD_INLINE.read(line, first + at, reading));
  }
  return nodes;
}

const list: BlockRule = {
  starts: ITEM,
  read(lines) {
    const items: FlatItem[] = [];
    for (let match = ITEM.exec(lines.peek() ?? ''); match; match = ITEM.exec(lines.peek() ?? '')) {
      const [opening, tabs, , marks = ''] = match;
      const line = lines.number;
      const children = asParagraph(inlineIn(lines, lines.take().slice(opening.length), line), line);
      items.push({ depth: (tabs ?? marks).length, ordered: !opening.endsWith('*'), line, children });
    }
    return nestItems(items);
  },
};

/** `;term:description`, nested by repeating the semicolon. */
const definitions: BlockRule = {
  starts: DEFINITION,
  read(lines) {
    const outermost: Parent<'definitionList'> = { type: 'definitionList', children: [] };
    const open = [outermost];
    for (let match = DEFINITION.exec(lines.peek() ?? ''); match; match = DEFINITION.exec(lines.peek() ?? '')) {
      const [opening, marks = '', term = ''] = match;
      const line = lines.number;
      const depth = Math.min(marks.length, MAX_NESTING / 4);
      open.splice(depth);
      const previous = open.at(-1)?.children.at(-1);
      if (depth > open.length && previous?.type === 'definitionDescription') {
        const inner: typeof outermost = { type: 'definitionList', children: [] };
        previous.children.push(inner);
        open.push(inner);
      }
      const { children } = open.at(-1) ?? outermost;
      if (term.trim()) children.push({ type: 'definitionTerm', children: inlineIn(lines, term, line) });
      const description = inlineIn(lines, lines.take().slice(opening.length), line);
      children.push({ type: 'definitionDescription', children: asParagraph(description, line) });
    }
    return outermost;
  },
};

/** A definition without a term indents its text. */
const quote: BlockRule = {
  starts: /^;:/,
  read(lines) {
    const first = lines.number;
    const children = lines
      .takeWhile((line) => quote.starts.test(line))
      .flatMap((line, at) => asParagraph(inlineIn(lines, line.slice(2), first + at), first + at));
    return { type: 'blockquote', children };
  },
};

const indented: BlockRule = {
  starts: /^\s/,
  read(lines) {
    const first = lines.number;
    const inside = lines.takeWhile((line) => indented.starts.test(line) && !ITEM.test(line));
    return preformatted(lines, inside.join('\n').trimEnd(), first);
  },
};

/** One `!` before a WikiWord or an address only keeps it from linking. */
const heading = bangHeading(/^(?!!(?:https?:|(?:[A-Z][a-z]+){2}))(!{1,3})/);
const table = rowTable(/^\|/, oldStyleTable);

export const OLD: BlockGrammar = {
  rules: [pluginBlock, heading, rule, noteDefinition, list, quote, definitions, table, indented],
  inline,
};
