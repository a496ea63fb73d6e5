/**
 * MediaWiki's wikitext, in its own order: braces and tags are found, parser functions are evaluated, the remaining
 * calls and tags are sealed, and the text around them is read as blocks.
 */
import type { Reader } from '../../format.js';
import { type Node, type Root, text } from '../../tree.js';
import { isInline, rewrite, visit } from '../../walk.js';
import { Lines, Reading } from '../blocks.js';
import { readWikitextBlocks } from './blocks.js';
import { evaluate } from './functions.js';
import { REDIRECT, withColon } from './names.js';
import { type Braces, countLines, type Piece, piecesOf, sourceOf, splitArgument } from './pieces.js';
import { inert, SEAL, SEAL_SIGN, sealFor } from './seals.js';
import { TagReader } from './tags.js';

const MAX_TAG_DEPTH = 4;
const DISPLAY_TITLE = 'DISPLAYTITLE:';

function argumentsOf(parts: Piece[][]): [string, string][] {
  let position = 0;
  return parts
    .map(splitArgument)
    .map(([name, value]) =>
      name ? [sourceOf(name).trim(), sourceOf(value).trim()] : [String(++position), sourceOf(value)],
    );
}

class PageReader {
  readonly reading = new Reading();
  private readonly tags = new TagReader(this.reading, (source, line) => this.read(source, line));
  private readonly sealed: Node[][] = [];
  private depth = 0;

  /** Reads the page, or the content of a tag in it. */
  read(source: string, line: number): Node[] {
    if (this.depth > MAX_TAG_DEPTH) return [{ type: 'code', value: source.replaceAll(SEAL_SIGN, ''), line }];
    const { reading } = this;
    this.depth++;
    const pieces = evaluate(piecesOf(source, line, (at, what) => reading.warn(at, `${what} is never closed`)));
    const { lines, origins } = this.flatten(pieces);
    this.depth--;

    const earlierWarnings = reading.warnings.length;
    const root: Root = { type: 'root', children: readWikitextBlocks(new Lines(lines, reading, 0)) };
    for (const warning of reading.warnings.slice(earlierWarnings)) warning.line = origins[warning.line] ?? line;
    visit(root, (node) => {
      if (node.line !== undefined) node.line = origins[node.line] ?? line;
    });
    rewrite(root, (node) => (node.type === 'html' ? this.sealed[Number(SEAL.exec(node.value)?.[2])] : undefined));
    return root.children;
  }

  /** The text that is left to read, and for each of its lines, the line of the page on which its content starts. */
  private flatten(pieces: Piece[]): { lines: string[]; origins: number[] } {
    const lines = [''];
    const origins: number[] = [];
    for (const piece of pieces) {
      for (const [down, part] of this.spell(piece).split('\n').entries()) {
        if (down > 0) lines.push('');
        const last = lines.length - 1;
        if (lines[last] === '') origins[last] = piece.line + down;
        lines[last] += part;
      }
    }
    return { lines, origins };
  }

  private spell(piece: Piece): string {
    if (piece.kind === 'call') return this.seal(this.call(piece));
    if (piece.kind !== 'tag') return piece.source;
    return piece.name === 'nowiki' ? inert(piece.content) : this.seal(this.tags.read(piece));
  }

  private seal(nodes: Node[]): string {
    return nodes.length === 0 ? '' : sealFor(this.sealed.push(nodes) - 1, !nodes.every(isInline));
  }

  /** A parser function that we lack is shown as it was written. */
  private call({ parts: [head = [], ...rest], source, line }: Braces): Node[] {
    const name = sourceOf(head);
    if (name.startsWith(DISPLAY_TITLE)) {
      this.reading.meta.title = name
        .slice(DISPLAY_TITLE.length)
        .replace(/'{2,}|<[^<>]*>/g, '')
        .trim();
      return [];
    }
    if (name === '' || name.startsWith('#') || countLines(name) > 0) return [text(source)];
    return [{ type: 'template', name: name.replace(/^:/, ''), args: argumentsOf(rest), source, line }];
  }
}

/** A redirect's link stays in the tree, so that it is a backlink and follows a rename. */
export const readMediaWiki: Reader = (source) => {
  const redirect = REDIRECT.exec(source)?.[0] ?? '';
  const body = source.slice(redirect.length).replaceAll(SEAL_SIGN, '\ufffd');
  const page = new PageReader();
  const blocks = page.read(redirect ? `[[${withColon(body.slice(2))}` : body, 1 + countLines(redirect));
  const { meta } = page.reading;
  const link = blocks[0]?.type === 'paragraph' ? blocks[0].children[0] : undefined;
  if (redirect && link?.type === 'wikiLink') meta.redirect = link.target;
  if (Array.isArray(meta.tags)) meta.tags = [...new Set(meta.tags)];
  return page.reading.root(blocks);
};
