/**
 * Lets a person edit a page in another markup (`syntax`) than its own (`format`). Unchanged blocks keep their bytes,
 * and a block that would not survive the round trip is shown in the page's own markup, between two fence lines.
 */
import { createHash } from 'node:crypto';
import { renameFootnotes } from '../markup/footnotes.js';
import type { Written } from '../markup/format.js';
import { findFormat, read } from '../markup/formats.js';
import type { Node, Root } from '../markup/tree.js';
import { splitFrontMatter, withMeta } from './front-matter.js';
import { linesOf } from './text.js';
import { termsIn } from './words.js';

/** Each block is parsed several times, so a longer page is edited in its own markup. */
export const MAX_TRANSLATED_LENGTH = 200_000;
const FENCE = '@@@';

interface Block {
  /** The block's text in the page, with the blank lines after it. */
  source: string;
  /** The block in the editing syntax, or `undefined` if it has to stay in the page's markup. */
  translation: string | undefined;
}

const write = (tree: Root, format: string): Written => findFormat(format)?.write?.(tree, {}) as Written;

/** Returns a string that is equal for trees with the same content, however their source was written. */
const fingerprintOf = ({ children, meta }: Pick<Root, 'children' | 'meta'>): string =>
  JSON.stringify([children, meta], (key, value: unknown) => {
    if (['line', 'written', 'alternative', 'source'].includes(key)) return undefined;
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    const node = value as Node;
    // A newline in running text is equivalent to a space.
    return node.type === 'text' ? node.value.replaceAll('\n', ' ') : Object.fromEntries(Object.entries(node).sort());
  });

/** Splits text at the lines on which its top-level blocks start. */
function splitBlocks(body: string, format: string, meta?: Root['meta']): { source: string; nodes: Node[] }[] {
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

/** Returns a block in `syntax`, or `undefined` if it would not survive the round trip. */
function translateBlock(
  source: string,
  nodes: Node[],
  format: string,
  syntax: string,
  meta: Root['meta'],
): string | undefined {
  const tree = read(source, format, { meta });
  const fingerprint = fingerprintOf({ children: nodes });
  const [inSyntax, inFormat] = [write(tree, syntax), write(tree, format)];
  const keptTerms = new Set(termsIn(inFormat.text));
  const roundTrips =
    fingerprintOf(tree) === fingerprint &&
    inSyntax.losses.length + inFormat.losses.length === 0 &&
    fingerprintOf(read(inSyntax.text, syntax)) === fingerprint &&
    fingerprintOf(read(inFormat.text, format, { meta })) === fingerprint &&
    // Comments and link definitions are in the source but not in the tree.
    termsIn(source).every((word) => keptTerms.has(word) || /^\d+$/.test(word));
  return roundTrips ? inSyntax.text.trimEnd() : undefined;
}

function translateBlocks(text: string, format: string, syntax: string): { header: string; blocks: Block[] } {
  const { body, meta } = splitFrontMatter(text);
  const blocks: Block[] = [];
  for (const { source, nodes } of body.trim() === '' ? [] : splitBlocks(body, format, meta)) {
    const translation = translateBlock(source, nodes, format, syntax, meta);
    const before = blocks.at(-1)?.translation;
    // Two lists that are separate in one markup may merge in another.
    const staysSeparate =
      !translation ||
      !before ||
      splitBlocks(`${before}\n\n${translation}\n`, syntax).at(-1)?.source.trimEnd() === translation;
    blocks.push({ source, translation: (staysSeparate && translation) || undefined });
  }
  return { header: text.slice(0, text.length - body.length), blocks };
}

/** Returns a page's text as it is shown for editing in `syntax`. */
export function toSyntax(text: string, format: string, syntax: string): string {
  const { header, blocks } = translateBlocks(text, format, syntax);
  const shown = blocks.map(
    ({ source, translation }) => translation ?? `${FENCE} ${format}\n${source.trimEnd()}\n${FENCE}`,
  );
  return header + shown.map((block) => `${block}\n`).join('\n');
}

/** Converts an edited block to the page's format, and adds any metadata in it, such as categories, to `meta`. */
function translateBack(typed: string, format: string, syntax: string, meta: Record<string, unknown>): string {
  const tree = read(typed, syntax);
  // Each block numbers its footnotes from 1, which would collide with the page's other footnotes.
  renameFootnotes(tree, (number) => `${createHash('sha1').update(typed).digest('hex').slice(0, 4)}${number}`);
  Object.assign(meta, tree.meta);
  return write({ ...tree, meta: undefined }, format).text;
}

/** Returns the page's new text in its own format, given an `edited` copy of `toSyntax(original)`. */
export function fromSyntax(edited: string, original: string, format: string, syntax: string): string {
  if (edited === toSyntax(original, format, syntax)) return original;
  const { blocks } = translateBlocks(original, format, syntax);
  const { body, problem } = splitFrontMatter(edited);
  const unused = new Set(blocks);
  const meta: Record<string, unknown> = {};
  const takeOriginal = (isSame: (block: Block) => boolean): Block | undefined => {
    const found = [...unused].find(isSame);
    if (found) unused.delete(found);
    return found;
  };

  const parts = body.split(new RegExp(`^${FENCE} ${format}\\n([\\s\\S]*?)\\n?^${FENCE}$\\n*`, 'm'));
  const pieces = parts.flatMap((part, at): Block[] => {
    if (part.trim() === '') return [];
    if (at % 2 === 1)
      return [
        takeOriginal(({ source }) => source.trimEnd() === part) ?? { source: `${part}\n`, translation: undefined },
      ];
    return splitBlocks(part, syntax).map(({ source }) => {
      const typed = source.trimEnd().replace(/^\n+/, '');
      return (
        takeOriginal(({ translation }) => translation === typed) ?? {
          source: translateBack(source, format, syntax, meta),
          translation: undefined,
        }
      );
    });
  });

  const joined = pieces.map((piece, at) => {
    const next = pieces[at + 1];
    const keepsSuccessor = blocks.includes(piece) && blocks[blocks.indexOf(piece) + 1] === next;
    return keepsSuccessor || (next && piece.source.endsWith('\n\n'))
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
