/** Lists, definitions and indents, which nest in any mixture: a line's marks name every list around it. */
import { MAX_NESTING, type Node, type ParentNode } from '../../tree.js';
import type { BlockRule, Lines } from '../blocks.js';
import { readParagraphs, unwrapped } from './inline.js';

const MARKS = new RegExp(`^[*#:;]{1,${MAX_NESTING / 5}}`);
/** The colon that ends a term is not one in a link, a tag or an address. */
const COLON_OR_SHELTER = /\[[^[\]]*\]|<[^<>]*>|:\/\/|:/g;

interface Level {
  kind: string;
  list: ParentNode;
  item: ParentNode;
}

const kindOf = (mark: string): string => (mark === ';' ? ':' : mark);

const listFor = (mark: string, line: number): ParentNode =>
  kindOf(mark) === ':'
    ? { type: 'definitionList', line, children: [] }
    : { type: 'list', ordered: mark === '#', spread: false, line, children: [] };

function addItem(list: ParentNode, line: number, children: Node[]): ParentNode {
  const item: ParentNode =
    list.type === 'list' ? { type: 'listItem', line, children } : { type: 'definitionDescription', line, children };
  list.children.push(item);
  return item;
}

/** Adds a term, and the description that follows it on its line. Gives the last of them. */
function addTerm(list: ParentNode, source: string, { number: line, reading }: Lines): ParentNode {
  const colon = [...source.matchAll(COLON_OR_SHELTER)].find(([found]) => found === ':')?.index;
  const children = unwrapped(readParagraphs(source.slice(0, colon), line, reading));
  const term: Node = { type: 'definitionTerm', line, children };
  list.children.push(term);
  return colon === undefined ? term : addItem(list, line, readParagraphs(source.slice(colon + 1), line, reading));
}

export const list: BlockRule = {
  starts: MARKS,
  read(lines) {
    const lists: Node[] = [];
    const open: Level[] = [];
    for (let marks = MARKS.exec(lines.peek() ?? '')?.[0]; marks; marks = MARKS.exec(lines.peek() ?? '')?.[0]) {
      const { number: line, reading } = lines;
      const source = lines.peek()?.slice(marks.length) ?? '';
      if (/^:+\s*\{\|/.test(marks + source)) break;
      for (const [depth, mark] of [...marks].entries()) {
        const isLast = depth === marks.length - 1;
        if (open[depth]?.kind !== kindOf(mark)) open.length = depth;
        const level = open[depth];
        if (level && !isLast && level.item.type !== 'definitionTerm') continue;
        const list = level?.list ?? listFor(mark, line);
        if (!level) (open[depth - 1]?.item.children ?? lists).push(list);
        const item =
          isLast && mark === ';'
            ? addTerm(list, source, lines)
            : addItem(list, line, isLast ? readParagraphs(source, line, reading) : []);
        open.splice(depth, open.length, { kind: kindOf(mark), list, item });
      }
      lines.take();
    }
    return lists;
  },
};
