/** Bold and italics. What a run of apostrophes means depends on the other runs of its line. */
import { type Node, type Parent, text } from '../../tree.js';
import type { InlineRule } from '../inline.js';
import { append } from '../node-lists.js';

type Style = 'emphasis' | 'strong';

const [ITALIC, BOLD, BOTH] = [2, 3, 5];

/** Until its line is complete, a run is held as an `html` node with a value that real HTML never has. */
const runPlaceholder = (length: number): Node => ({ type: 'html', value: "'".repeat(length) });
const runLength = (node: Node): number => (node.type === 'html' && node.value.startsWith("'") ? node.value.length : 0);

/** Surplus apostrophes are text, and come before the run. */
export const apostrophes: InlineRule = {
  starts: /'{2,}/,
  read([run]) {
    const length = run.length === 4 ? BOLD : Math.min(run.length, BOTH);
    return [text(run.slice(length)), runPlaceholder(length)];
  },
};

/** If both styles are unbalanced, one bold run is really an apostrophe and an italic run, as in `l'''eau''`. */
function balanceRuns(line: Node[]): Node[] {
  const isOdd = (length: number): boolean =>
    line.filter((node) => [length, BOTH].includes(runLength(node))).length % 2 === 1;
  if (!isOdd(ITALIC) || !isOdd(BOLD)) return line;
  const bolds = line.flatMap((node, index) => {
    const previous = line[index - 1];
    return runLength(node) === BOLD ? { index, before: previous?.type === 'text' ? previous.value.slice(-2) : '' } : [];
  });
  const chosen =
    bolds.find(({ before }) => /^ \S$/.test(before)) ?? bolds.find(({ before }) => !before.endsWith(' ')) ?? bolds[0];
  return chosen ? line.toSpliced(chosen.index, 1, text("'"), runPlaceholder(ITALIC)) : line;
}

function applyRuns(line: Node[]): Node[] {
  const styled: Node[] = [];
  const open: Parent<Style>[] = [];
  const add = (node: Node): void => void append(open.at(-1)?.children ?? styled, [node]);
  const close = (): void => {
    const span = open.pop();
    if (span?.children.length) add(span as Node);
  };
  const toggle = (type: Style): void => {
    const level = open.findIndex((span) => span.type === type);
    const reopened = level < 0 ? [type] : open.slice(level + 1).map((span) => span.type);
    while (level >= 0 && open.length > level) close();
    for (const style of reopened) open.push({ type: style, children: [] });
  };
  const runs = line.map(runLength).filter(Boolean).reverse();
  for (const node of line) {
    const length = runLength(node) && runs.pop();
    if (!length) add(node);
    else if (length !== BOTH) toggle(length === BOLD ? 'strong' : 'emphasis');
    else {
      // The style that closes first has to be the inner one.
      const first = open.at(-1)?.type ?? (runs.at(-1) === ITALIC ? 'strong' : 'emphasis');
      toggle(first);
      toggle(first === 'strong' ? 'emphasis' : 'strong');
    }
  }
  while (open.length > 0) close();
  return styled;
}

/** Converts the run placeholders in these nodes and their descendants to styles, which end with their line. */
export function applyApostrophes(nodes: Node[]): Node[] {
  const styled: Node[] = [];
  let line: Node[] = [];
  for (const node of nodes) {
    if ('children' in node) node.children = applyApostrophes(node.children);
    const end = node.type === 'text' ? node.value.indexOf('\n') : -1;
    if (node.type !== 'text' || end < 0) line.push(node);
    else {
      append(styled, applyRuns(balanceRuns([...line, text(node.value.slice(0, end))])));
      line = [text(node.value.slice(end))];
    }
  }
  return append(styled, applyRuns(balanceRuns(line)));
}
