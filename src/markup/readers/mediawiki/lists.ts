/** Lists, definitions and indents, which nest in any mixture: a line has one marker for each enclosing list. */
import { MAX_NESTING, type Node, type ParentNode } from '../../tree.js';
import type { BlockRule } from '../blocks.js';
import type { LineCursor } from '../line-cursor.js';
import { readParagraphs, unwrapParagraph } from './inline.js';

const MARKERS = new RegExp(`^[*#:;]{1,${MAX_NESTING / 5}}`);
/** Also matches links, tags and `://`, so that a colon inside them does not end a term. */
const COLON_OR_OPAQUE = /\[[^[\]]*\]|<[^<>]*>|:\/\/|:/g;

interface Level {
  kind: string;
  list: ParentNode;
  item: ParentNode;
}

const kindOf = (marker: string): string => (marker === ';' ? ':' : marker);

const createList = (marker: string, line: number): ParentNode =>
  kindOf(marker) === ':'
    ? { type: 'definitionList', line, children: [] }
    : { type: 'list', ordered: marker === '#', spread: false, line, children: [] };

function addItem(list: ParentNode, line: number, children: Node[]): ParentNode {
  const item: ParentNode =
    list.type === 'list' ? { type: 'listItem', line, children } : { type: 'definitionDescription', line, children };
  list.children.push(item);
  return item;
}

/** Adds a term, and any description on the same line. Returns the last node added. */
function addTerm(list: ParentNode, source: string, { lineNumber: line, state }: LineCursor): ParentNode {
  const colon = [...source.matchAll(COLON_OR_OPAQUE)].find(([found]) => found === ':')?.index;
  const children = unwrapParagraph(readParagraphs(source.slice(0, colon), line, state));
  const term: Node = { type: 'definitionTerm', line, children };
  list.children.push(term);
  return colon === undefined ? term : addItem(list, line, readParagraphs(source.slice(colon + 1), line, state));
}

export const list: BlockRule = {
  starts: MARKERS,
  read(lines) {
    const lists: Node[] = [];
    const open: Level[] = [];
    for (
      let markers = MARKERS.exec(lines.peek() ?? '')?.[0];
      markers;
      markers = MARKERS.exec(lines.peek() ?? '')?.[0]
    ) {
      const { lineNumber: line, state } = lines;
      const source = lines.peek()?.slice(markers.length) ?? '';
      if (/^:+\s*\{\|/.test(markers + source)) break;
      for (const [depth, marker] of [...markers].entries()) {
        const isLast = depth === markers.length - 1;
        if (open[depth]?.kind !== kindOf(marker)) open.length = depth;
        const level = open[depth];
        if (level && !isLast && level.item.type !== 'definitionTerm') continue;
        const list = level?.list ?? createList(marker, line);
        if (!level) (open[depth - 1]?.item.children ?? lists).push(list);
        const item =
          isLast && marker === ';'
            ? addTerm(list, source, lines)
            : addItem(list, line, isLast ? readParagraphs(source, line, state) : []);
        open.splice(depth, open.length, { kind: kindOf(marker), list, item });
      }
      lines.take();
    }
    return lists;
  },
};
