/** The markup of PhpWiki 1.2, in which every item, and every style, ends with its line. */
import { MAX_NESTING, type Node, type Parent, text } from '../../tree.js';
import type { BlockGrammar, BlockRule } from '../blocks.js';
import { asParagraph, type FlatItem, nestItems } from '../lists.js';
import { append } from '../node-lists.js';
import type { ParseState } from '../parse-state.js';
import { bangHeading, footnoteDefinition, readPreformatted, rowTable, thematicBreak } from './blocks.js';
import { OLD_INLINE } from './inline.js';
import { pluginBlock } from './plugins.js';
import { readInline } from './state.js';
import { readOldStyleTable } from './tables.js';

/** Depth is set by tabs or by repeating the marker. */
const ITEM = /^(?:(\t+)([*#]|\d+\.?(?=\s))|([*#]+))/;
const DEFINITION = /^(;+)(?!;)([^:]*):/;

function readInlineByLine(source: string, first: number, state: ParseState): Node[] {
  const nodes: Node[] = [];
  for (const [index, line] of source.split('\n').entries()) {
    if (index > 0 && nodes.at(-1)?.type !== 'break') append(nodes, [text('\n')]);
    append(nodes, OLD_INLINE.read(line, first + index, state));
  }
  return nodes;
}

const list: BlockRule = {
  starts: ITEM,
  read(lines) {
    const items: FlatItem[] = [];
    for (let match = ITEM.exec(lines.peek() ?? ''); match; match = ITEM.exec(lines.peek() ?? '')) {
      const [opening, tabs, , markers = ''] = match;
      const line = lines.lineNumber;
      const children = asParagraph(readInline(lines, lines.take().slice(opening.length), line), line);
      items.push({ depth: (tabs ?? markers).length, ordered: !opening.endsWith('*'), line, children });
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
      const [opening, markers = '', term = ''] = match;
      const line = lines.lineNumber;
      const depth = Math.min(markers.length, MAX_NESTING / 4);
      open.splice(depth);
      const previous = open.at(-1)?.children.at(-1);
      if (depth > open.length && previous?.type === 'definitionDescription') {
        const inner: typeof outermost = { type: 'definitionList', children: [] };
        previous.children.push(inner);
        open.push(inner);
      }
      const { children } = open.at(-1) ?? outermost;
      if (term.trim()) children.push({ type: 'definitionTerm', children: readInline(lines, term, line) });
      const description = readInline(lines, lines.take().slice(opening.length), line);
      children.push({ type: 'definitionDescription', children: asParagraph(description, line) });
    }
    return outermost;
  },
};

/** A definition without a term indents its text. */
const quote: BlockRule = {
  starts: /^;:/,
  read(lines) {
    const first = lines.lineNumber;
    const children = lines
      .takeWhile((line) => quote.starts.test(line))
      .flatMap((line, index) => asParagraph(readInline(lines, line.slice(2), first + index), first + index));
    return { type: 'blockquote', children };
  },
};

const indented: BlockRule = {
  starts: /^\s/,
  read(lines) {
    const first = lines.lineNumber;
    const inside = lines.takeWhile((line) => indented.starts.test(line) && !ITEM.test(line));
    return readPreformatted(lines, inside.join('\n').trimEnd(), first);
  },
};

/** One `!` before a WikiWord or a URL only prevents it from linking. */
const heading = bangHeading(/^(?!!(?:https?:|(?:[A-Z][a-z]+){2}))(!{1,3})/);
const table = rowTable(/^\|/, readOldStyleTable);

export const OLD: BlockGrammar = {
  rules: [pluginBlock, heading, thematicBreak, footnoteDefinition, list, quote, definitions, table, indented],
  inline: readInlineByLine,
};
