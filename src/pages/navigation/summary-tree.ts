/** Reads mdBook's SUMMARY.md, with the place of each entry. */
import createMarkdownIt, { type MarkdownIt, type Token } from 'markdown-it';
import { isExternal, type NavTree } from './nav-syntax.js';
import { createRoot, flatten, type OutlineKind, type OutlineNode } from './outline.js';
import type { Span } from './splices.js';

const ITEM_PREFIX = /^[ \t]*(?:[-*+]|\d{1,9}[.)])[ \t]+/;

function createParser(): MarkdownIt {
  const parser = createMarkdownIt('commonmark', { maxNesting: 64 });
  // Of all percent-escapes, mdBook decodes only this one.
  parser.normalizeLink = (url) => url.replaceAll('%20', ' ');
  parser.validateLink = () => true;
  return parser;
}

let sharedParser: MarkdownIt | undefined;

function plainText(tokens: Token[]): string {
  const texts = tokens.map(({ type, content }) => (type === 'softbreak' ? ' ' : type === 'html_inline' ? '' : content));
  return texts.join('').trim();
}

function readLinks(tokens: Token[]): { label: string; target?: string }[] {
  let start = 0;
  return tokens.flatMap(({ type }, index) => {
    if (type === 'link_open') start = index;
    if (type !== 'link_close') return [];
    const url = String(tokens[start]?.attrGet('href') ?? '');
    return { label: plainText(tokens.slice(start, index)), target: url && !isExternal(url) ? url : undefined };
  });
}

export function parseSummary(text: string): NavTree<OutlineNode> {
  sharedParser ??= createParser();
  const parser = sharedParser;
  const offsets = [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (match) => match.index + match[0].length)];
  const linesAt = (from: number, to: number): Span => [offsets[from] ?? text.length, offsets[to] ?? text.length];
  const references = {};
  const tokens = parser.parse(text, references);

  function createNode(kind: OutlineKind, lines: Span, link: { label: string; target?: string }): OutlineNode {
    const source = text.slice(...lines);
    const prefix = (kind === 'item' && ITEM_PREFIX.exec(source)?.[0]) || '';
    // If the label has these characters too, the edit does not read back as it should, and is refused.
    const opener = /(?<!\\)\]\([ \t]*/.exec(source);
    const start = opener ? opener.index + opener[0].length : source.length;
    const { ok, pos } = parser.helpers.parseLinkDestination(source, start, source.length);
    const targetSpan: Span | undefined = ok ? [lines[0] + start, lines[0] + pos] : undefined;
    return { ...link, kind, lines, prefix, targetSpan, children: [] };
  }

  const root = createRoot();
  const openItems: OutlineNode[] = [];
  let part = root;
  let stage: 'title' | 'prefix' | 'numbered' | 'suffix' = 'title';
  let errorCount = 0;
  for (const [index, { type, tag, map, level }] of tokens.entries()) {
    const [from = 0, to = 0] = map ?? [];
    const inline = tokens[index + 1]?.children ?? [];
    if (type === 'list_item_open') {
      if (stage === 'suffix') errorCount++;
      stage = 'numbered';
      const content = tokens[index + 2]?.type === 'inline' ? tokens[index + 2] : undefined;
      const children = content?.children ?? [];
      if (children[0]?.type !== 'link_open') errorCount++;
      const link = readLinks(children)[0] ?? { label: plainText(children) };
      const node = createNode('item', linesAt(from, content?.map?.[1] ?? from + 1), link);
      (openItems.at(-1) ?? part).children.push(node);
      openItems.push(node);
    } else if (type === 'list_item_close') openItems.pop();
    else if (level > 0 || !map || type === 'html_block' || type.endsWith('list_open')) continue;
    else if (tag === 'h1' && stage !== 'title') {
      if (stage === 'suffix') errorCount++;
      stage = 'numbered';
      part = createNode('title', linesAt(from, to), { label: plainText(inline) });
      root.children.push(part);
    } else if (stage === 'title') stage = 'prefix';
    if (type !== 'paragraph_open' || level > 0) continue;
    if (stage === 'numbered') stage = 'suffix';
    for (const [offset, line] of (tokens[index + 1]?.content ?? '').split('\n').entries())
      for (const link of readLinks(parser.parseInline(line, references)[0]?.children ?? []))
        root.children.push(createNode('line', linesAt(from + offset, from + offset + 1), link));
  }
  // mdBook also rejects a file that is listed twice.
  const targets = flatten(root).flatMap(({ target }) => target ?? []);
  return { root, errorCount: errorCount + targets.length - new Set(targets).size };
}
