/**
 * MediaWiki's wikitext, parsed in MediaWiki's own order: braces and tags are tokenised, parser functions are evaluated,
 * the remaining calls and tags are replaced with placeholders, and the text around them is parsed as blocks.
 */
import type { Reader } from '../../format.js';
import { type Node, type Root, text } from '../../tree.js';
import { isInline, rewrite, visit } from '../../walk.js';
import { LineCursor } from '../line-cursor.js';
import { ParseState } from '../parse-state.js';
import { readWikitextBlocks } from './blocks.js';
import { evaluate } from './functions.js';
import { escapeNamespace, REDIRECT } from './names.js';
import { escapeMarkup, formatPlaceholder, PLACEHOLDER, PLACEHOLDER_DELIMITER } from './placeholders.js';
import { TagReader } from './tags.js';
import { type Braces, countLines, sourceOf, splitArgument, type Token, tokenize } from './tokenizer.js';

const MAX_TAG_DEPTH = 4;
const DISPLAY_TITLE = 'DISPLAYTITLE:';

function argumentsOf(parts: Token[][]): [string, string][] {
  let position = 0;
  return parts
    .map(splitArgument)
    .map(([name, value]) =>
      name ? [sourceOf(name).trim(), sourceOf(value).trim()] : [String(++position), sourceOf(value)],
    );
}

class PageReader {
  readonly state = new ParseState();
  private readonly tags = new TagReader(this.state, (source, line) => this.read(source, line));
  private readonly placeholderNodes: Node[][] = [];
  private depth = 0;

  /** Reads the page, or the content of a tag in it. */
  read(source: string, line: number): Node[] {
    if (this.depth > MAX_TAG_DEPTH)
      return [{ type: 'code', value: source.replaceAll(PLACEHOLDER_DELIMITER, ''), line }];
    const { state } = this;
    this.depth++;
    const tokens = evaluate(
      tokenize(source, line, (openedAt, what) => state.warn(openedAt, `${what} is never closed`)),
    );
    const { lines, origins } = this.toLines(tokens);
    this.depth--;

    const earlierWarnings = state.warnings.length;
    const root: Root = { type: 'root', children: readWikitextBlocks(new LineCursor(lines, state, 0)) };
    for (const warning of state.warnings.slice(earlierWarnings)) warning.line = origins[warning.line] ?? line;
    visit(root, (node) => {
      if (node.line !== undefined) node.line = origins[node.line] ?? line;
    });
    rewrite(root, (node) =>
      node.type === 'html' ? this.placeholderNodes[Number(PLACEHOLDER.exec(node.value)?.[2])] : undefined,
    );
    return root.children;
  }

  /** Returns the lines that remain to be parsed, and for each, the source line on which its content starts. */
  private toLines(tokens: Token[]): { lines: string[]; origins: number[] } {
    const lines = [''];
    const origins: number[] = [];
    for (const token of tokens) {
      for (const [lineOffset, part] of this.toText(token).split('\n').entries()) {
        if (lineOffset > 0) lines.push('');
        const last = lines.length - 1;
        if (lines[last] === '') origins[last] = token.line + lineOffset;
        lines[last] += part;
      }
    }
    return { lines, origins };
  }

  private toText(token: Token): string {
    if (token.kind === 'call') return this.addPlaceholder(this.readCall(token));
    if (token.kind !== 'tag') return token.source;
    return token.name === 'nowiki' ? escapeMarkup(token.content) : this.addPlaceholder(this.tags.read(token));
  }

  private addPlaceholder(nodes: Node[]): string {
    return nodes.length === 0 ? '' : formatPlaceholder(this.placeholderNodes.push(nodes) - 1, !nodes.every(isInline));
  }

  /** An unsupported parser function is displayed as typed. */
  private readCall({ parts: [head = [], ...rest], source, line }: Braces): Node[] {
    const name = sourceOf(head);
    if (name.startsWith(DISPLAY_TITLE)) {
      this.state.meta.title = name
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
  const body = source.slice(redirect.length).replaceAll(PLACEHOLDER_DELIMITER, '\ufffd');
  const page = new PageReader();
  const blocks = page.read(redirect ? `[[${escapeNamespace(body.slice(2))}` : body, 1 + countLines(redirect));
  const { meta } = page.state;
  const link = blocks[0]?.type === 'paragraph' ? blocks[0].children[0] : undefined;
  if (redirect && link?.type === 'wikiLink') meta.redirect = link.target;
  if (Array.isArray(meta.tags)) meta.tags = [...new Set(meta.tags)];
  return page.state.toRoot(blocks);
};
