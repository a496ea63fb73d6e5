/** Finds and replaces elements in raw HTML. One element may be spread over several `html` nodes with the same parent. */
import { decodeHTMLAttribute } from 'entities';
import type { Node, NodeOf, ParentNode } from '../../tree.js';
import { countLineBreaks } from '../line-numbers.js';

export interface Tag {
  /** In lower case. */
  name: string;
  isClosing: boolean;
  isSelfClosing: boolean;
  /** The attributes as written. */
  attributes: string;
}

/** A tag, a comment or a run of text. */
export interface HtmlToken {
  value: string;
  tag?: Tag;
  isText?: boolean;
}

// A `<` outside quotes ends the attempt, so unclosed tags are scanned in linear time.
const MARKUP = /<!--[\s\S]*?(?:-->|$)|<[!?][^<>]*>|<(\/?)([a-z][\w:-]*)([\s/](?:[^<>"']|"[^"]*"|'[^']*')*)?>/gi;
const ATTRIBUTE = /([^\s=/"']+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"']+)))?/g;
const RAW_TEXT_ENDS = new Map([
  ['script', /<\/script|$/gi],
  ['style', /<\/style|$/gi],
]);
/** Replacements may wrap their content, so they stop at this depth of the tree. */
const MAX_DEPTH = 30;
const MAX_INNER_TOKENS = 50;

export function tokenizeHtml(html: string): HtmlToken[] {
  const tokens: HtmlToken[] = [];
  let consumed = 0;
  MARKUP.lastIndex = 0;
  for (let match = MARKUP.exec(html); match; match = MARKUP.exec(html)) {
    const [value, slash, name, attributes = ''] = match;
    if (match.index > consumed) tokens.push({ value: html.slice(consumed, match.index), isText: true });
    consumed = MARKUP.lastIndex;
    const tag = name
      ? { name: name.toLowerCase(), isClosing: slash === '/', isSelfClosing: attributes.endsWith('/'), attributes }
      : undefined;
    tokens.push({ value, tag });
    const rawTextEnd = tag && !tag.isClosing ? RAW_TEXT_ENDS.get(tag.name) : undefined;
    if (!rawTextEnd) continue;
    rawTextEnd.lastIndex = consumed;
    MARKUP.lastIndex = rawTextEnd.exec(html)?.index ?? html.length;
  }
  return consumed < html.length ? [...tokens, { value: html.slice(consumed), isText: true }] : tokens;
}

/** Returns the decoded value of `name="value"` among attributes, `''` for a bare name, or `undefined` if it is absent. */
export function findAttribute(attributes: string, name: string): string | undefined {
  for (const [, key = '', double, single, bare] of attributes.matchAll(ATTRIBUTE))
    if (key.toLowerCase() === name) return decodeHTMLAttribute(double ?? single ?? bare ?? '');
  return undefined;
}

export interface HtmlElement extends Tag {
  isBlock: boolean;
  line: number | undefined;
  /** Returns the nodes between the tags, with their own elements replaced. Call it at most once. */
  content(): Node[];
  /** Returns the first few tags between the tags. */
  innerTags(): Tag[];
}

export interface HtmlReplacer {
  /** Returns the nodes that replace an element with its content, or `undefined` to keep it. */
  element(element: HtmlElement): Node[] | undefined;
  /** Returns the HTML for a tag or comment that was not part of a replaced element. */
  markup?(token: HtmlToken, isBlock: boolean): string;
}

/** A token with the `html` node that it is from, or any other node. */
interface Part extends Partial<HtmlToken> {
  node: Node;
  line?: number;
  /** For a start tag, the index of its end tag. */
  end?: number;
}

function splitIntoParts(parent: ParentNode, parentLine: number | undefined): Part[] {
  const parts: Part[] = [];
  const openByName = new Map<string, Part[]>();
  for (const node of parent.children) {
    let line = node.line ?? parentLine;
    if (node.type !== 'html') parts.push({ node, line });
    for (const token of node.type === 'html' ? tokenizeHtml(node.value) : []) {
      const part: Part = { ...token, node, line };
      parts.push(part);
      if (line) line += countLineBreaks(token.value);
      if (!token.tag || token.tag.isSelfClosing) continue;
      const open = openByName.get(token.tag.name) ?? [];
      openByName.set(token.tag.name, open);
      if (!token.tag.isClosing) open.push(part);
      else if (open.length > 0) (open.pop() as Part).end = parts.length - 1;
    }
  }
  return parts;
}

function joinParts(parts: Part[], start: number, end: number, replacer: HtmlReplacer, depth: number): Node[] {
  const nodes: Node[] = [];
  let run: { from: Node; html: NodeOf<'html'> } | undefined;
  for (let index = start; index < end; index++) {
    const { node, value = '', tag, isText, line, end: endTag = end } = parts[index] as Part;
    if (node.type !== 'html') {
      if ('children' in node) replaceUnder(node, replacer, depth + 1, line);
      nodes.push(node);
      continue;
    }
    const [first, last, isBlock] = [index + 1, endTag < end ? endTag : index, node.block ?? false];
    const content = (): Node[] => joinParts(parts, first, last, replacer, depth + 1);
    const innerTags = (): Tag[] =>
      parts.slice(first, Math.min(last, first + MAX_INNER_TOKENS)).flatMap((part) => part.tag ?? []);
    const replacement =
      tag && !tag.isClosing && depth < MAX_DEPTH
        ? replacer.element({ ...tag, isBlock, line, content, innerTags })
        : undefined;
    if (replacement) {
      for (const one of replacement) nodes.push(one);
      [index, run] = [last, undefined];
      continue;
    }
    if (run?.from !== node) {
      run = { from: node, html: { ...node, value: '', ...(node.line && { line }) } };
      nodes.push(run.html);
    }
    run.html.value += isText || !replacer.markup ? value : replacer.markup({ value, tag }, isBlock);
  }
  return nodes.filter((node) => node.type !== 'html' || node.value.trim() !== '');
}

function replaceUnder(parent: ParentNode, replacer: HtmlReplacer, depth: number, line: number | undefined): void {
  if (!parent.children.some((node) => node.type === 'html')) {
    for (const node of parent.children)
      if ('children' in node) replaceUnder(node, replacer, depth + 1, node.line ?? line);
    return;
  }
  const parts = splitIntoParts(parent, line);
  parent.children = joinParts(parts, 0, parts.length, replacer, depth);
}

/** Replaces elements in all the raw HTML under `root`, in place. What is left is still raw, and must be sanitised. */
export const replaceHtmlElements = (root: ParentNode, replacer: HtmlReplacer): void =>
  replaceUnder(root, replacer, 0, root.line);
