/**
 * Lets a person edit a page in another markup than its own. Blocks that they do not change keep their bytes, and a
 * block that would not survive the way there and back is shown in the page's own markup, between two marker lines.
 */
import { createHash } from 'node:crypto';
import { renameFootnotes } from '../markup/footnotes.js';
import type { Written } from '../markup/format.js';
import { formatCalled, read } from '../markup/formats.js';
import type { Node, Root } from '../markup/tree.js';
import { splitFrontMatter, withMeta } from './front-matter.js';
import { linesOf } from './text.js';
import { termsIn } from './words.js';

/** Each block is parsed several times, so a longer page is edited in its own markup. */
export const MAX_TRANSLATED_LENGTH = 200_000;
const END_MARKER = '@@@';

interface Block {
  /** Its bytes in the page, with the blank lines after it. */
  source: string;
  /** What the person is shown. Nothing if it has to stay in the page's markup. */
  shown: string | undefined;
}

const write = (tree: Root, format: string): Written => formatCalled(format)?.write?.(tree, {}) as Written;

/** What a tree says, apart from how it was written. */
const meaningOf = ({ children, meta }: Pick<Root, 'children' | 'meta'>): string =>
  JSON.stringify([children, meta], (key, value: unknown) => {
    if (['line', 'written', 'alternative', 'source'].includes(key)) return undefined;
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    const node = value as Node;
    // A line end in running text is only a blank.
    return node.type === 'text' ? node.value.replaceAll('\n', ' ') : Object.fromEntries(Object.entries(node).sort());
  });

/** Cuts text at the lines on which its top-level blocks start. */
function cut(body: string, format: string, meta?: Root['meta']): { source: string; nodes: Node[] }[] {
  const lines = linesOf(body);
  const nodes = read(body, format, { meta }).children.filter((node) => node.type !== 'footnoteDefinition');
  const starts = [...new Set([1, ...nodes.slice(1).map((node) => node.line ?? 1)])].sort((a, b) => a - b);
  const byStart = new Map(starts.map((start) => [start, [] as Node[]]));
  for (const [at, node] of nodes.entries()) byStart.get(at === 0 ? 1 : (node.line ?? 1))?.push(node);
  return starts.map((start, at) => ({
    source: lines.slice(start - 1, (starts[at + 1] ?? lines.length + 1) - 1).join(''),
    nodes: byStart.get(start) ?? [],
  }));
}

function translated(
  source: string,
  nodes: Node[],
  format: string,
  syntax: string,
  meta: Root['meta'],
): string | undefined {
  const tree = read(source, format, { meta });
  const meaning = meaningOf({ children: nodes });
  const [there, back] = [write(tree, syntax), write(tree, format)];
  const kept = new Set(termsIn(back.text));
  const survives =
    meaningOf(tree) === meaning &&
    there.losses.length + back.losses.length === 0 &&
    meaningOf(read(there.text, syntax)) === meaning &&
    meaningOf(read(back.text, format, { meta })) === meaning &&
    // Comments and link definitions are in the source but not in the tree.
    termsIn(source).every((word) => kept.has(word) || /^\d+$/.test(word));
  return survives ? there.text.trimEnd() : undefined;
}

function blocksOf(text: string, format: string, syntax: string): { header: string; blocks: Block[] } {
  const { body, meta } = splitFrontMatter(text);
  const blocks: Block[] = [];
  for (const { source, nodes } of body.trim() === '' ? [] : cut(body, format, meta)) {
    const shown = translated(source, nodes, format, syntax, meta);
    const before = blocks.at(-1)?.shown;
    // Two lists that are apart in one markup may run together in another.
    const staysApart = !shown || !before || cut(`${before}\n\n${shown}\n`, syntax).at(-1)?.source.trimEnd() === shown;
    blocks.push({ source, shown: (staysApart && shown) || undefined });
  }
  return { header: text.slice(0, text.length - body.length), blocks };
}

export function toSyntax(text: string, format: string, syntax: string): string {
  const { header, blocks } = blocksOf(text, format, syntax);
  const shown = blocks.map(
    ({ source, shown: own }) => own ?? `${END_MARKER} ${format}\n${source.trimEnd()}\n${END_MARKER}`,
  );
  return header + shown.map((block) => `${block}\n`).join('\n');
}

function translatedBack(typed: string, format: string, syntax: string, meta: Record<string, unknown>): string {
  const tree = read(typed, syntax);
  // Each block numbers its footnotes from 1, and the page has others.
  renameFootnotes(tree, (number) => `${createHash('sha1').update(typed).digest('hex').slice(0, 4)}${number}`);
  Object.assign(meta, tree.meta);
  return write({ ...tree, meta: undefined }, format).text;
}

/** The page's text after `edited`, which started as `toSyntax(original)`. */
export function fromSyntax(edited: string, original: string, format: string, syntax: string): string {
  if (edited === toSyntax(original, format, syntax)) return original;
  const { blocks } = blocksOf(original, format, syntax);
  const { body, problem } = splitFrontMatter(edited);
  const unused = new Set(blocks);
  const meta: Record<string, unknown> = {};
  const take = (isSame: (block: Block) => boolean): Block | undefined => {
    const found = [...unused].find(isSame);
    if (found) unused.delete(found);
    return found;
  };

  const parts = body.split(new RegExp(`^${END_MARKER} ${format}\\n([\\s\\S]*?)\\n?^${END_MARKER}$\\n*`, 'm'));
  const pieces = parts.flatMap((part, at): Block[] => {
    if (part.trim() === '') return [];
    if (at % 2 === 1)
      return [take(({ source }) => source.trimEnd() === part) ?? { source: `${part}\n`, shown: undefined }];
    return cut(part, syntax).map(({ source }) => {
      const typed = source.trimEnd().replace(/^\n+/, '');
      return (
        take(({ shown }) => shown === typed) ?? {
          source: translatedBack(source, format, syntax, meta),
          shown: undefined,
        }
      );
    });
  });

  const joined = pieces.map((piece, at) => {
    const next = pieces[at + 1];
    const isAsItWas = blocks.includes(piece) && blocks[blocks.indexOf(piece) + 1] === next;
    return isAsItWas || (next && piece.source.endsWith('\n\n'))
      ? piece.source
      : piece.source.trimEnd() + (next ? '\n\n' : '\n');
  });
  const text = edited.slice(0, edited.length - body.length) + joined.join('');
  return problem
    ? text
    : Object.entries(meta).reduce(
        (page, [key, value]) =>
          withMeta(
            page,
            key,
            Array.isArray(value) ? [...new Set([splitFrontMatter(page).meta[key] ?? [], value].flat())] : value,
          ),
        text,
      );
}
