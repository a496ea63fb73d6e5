/** Bounded HTML parsing, and helpers for querying the DOM. */
import { type DefaultTreeAdapterMap, type DefaultTreeAdapterTypes, Parser, type Token } from 'parse5';

export type Element = DefaultTreeAdapterTypes.Element;
export type DomNode = DefaultTreeAdapterTypes.Node;

/** Browsers, too, stop nesting at a few hundred elements. */
export const MAX_DEPTH = 256;
/** Tags that cannot contain other tags, and so cannot deepen the tree any further. */
const CHILDLESS = /^(?:br|hr|img|script|style|title|textarea)$/;
/** What a spreadsheet puts on the clipboard may start inside the table. */
const TABLE_PART = /^\s*(?:<!--[^>]*>\s*)?<(?:tr|td|th|col|colgroup|thead|tbody)[\s>]/i;

/**
 * The standard's algorithm searches the open elements for most tags, and reopens each unclosed style in every later
 * paragraph. Both take quadratic time unless they are bounded.
 */
class BoundedParser extends Parser<DefaultTreeAdapterMap> {
  private elementBudget = 1000;

  override onItemPush(...item: Parameters<Parser<DefaultTreeAdapterMap>['onItemPush']>): void {
    this.elementBudget--;
    super.onItemPush(...item);
  }

  override onStartTag(token: Token.TagToken): void {
    this.elementBudget += 4;
    if (this.elementBudget < 0) this.activeFormattingElements.clearToLastMarker();
    if (this.openElements.stackTop < MAX_DEPTH || CHILDLESS.test(token.tagName)) super.onStartTag(token);
    // Replace the tag with a space, so that the words around it stay separate.
    else this.treeAdapter.insertText(this.openElements.currentTmplContentOrNode, ' ');
  }
}

export const parseHtml = (source: string): DefaultTreeAdapterTypes.Document =>
  BoundedParser.parse<DefaultTreeAdapterMap>(TABLE_PART.test(source) ? `<table>${source}` : source, {
    sourceCodeLocationInfo: true,
    scriptingEnabled: false,
  });

export const isElement = (node: DomNode): node is Element => 'tagName' in node;

export const attribute = (element: Element, name: string): string | undefined =>
  element.attrs.find((candidate) => candidate.name === name)?.value;

export const classesOf = (element: Element): string[] => attribute(element, 'class')?.split(/\s+/) ?? [];

export const lineOf = (node: DomNode): number | undefined => node.sourceCodeLocation?.startLine;

export const childElements = (element: Element): Element[] => element.childNodes.filter(isElement);

/** Yields a node's descendants in document order, skipping the content of elements for which `shouldEnter` is false. */
export function* descendants(root: DomNode, shouldEnter = (_element: Element): boolean => true): Generator<DomNode> {
  const stack: DomNode[] = 'childNodes' in root ? root.childNodes.toReversed() : [];
  for (let node = stack.pop(); node; node = stack.pop()) {
    yield node;
    if (isElement(node) && shouldEnter(node)) for (const child of node.childNodes.toReversed()) stack.push(child);
  }
}

export function findElement(root: DomNode, matches: (element: Element) => boolean): Element | undefined {
  for (const node of descendants(root)) if (isElement(node) && matches(node)) return node;
  return undefined;
}

/** Returns a node's text with its whitespace preserved, and a newline for each `<br>` or line-like element. */
export function rawText(root: DomNode, shouldEnter?: (element: Element) => boolean): string {
  let text = '';
  let atLineStart = true;
  for (const node of descendants(root, shouldEnter)) {
    const endsLine: boolean = node.nodeName === 'br' || (!atLineStart && /^(?:div|p|li|tr)$/.test(node.nodeName));
    const chunk: string = 'value' in node ? node.value : endsLine ? '\n' : '';
    if (chunk) atLineStart = chunk.endsWith('\n');
    text += chunk;
  }
  return text;
}

/** Like `rawText`, but trimmed, with each run of whitespace collapsed to one space. */
export const normalisedText = (root: DomNode, shouldEnter?: (element: Element) => boolean): string =>
  rawText(root, shouldEnter).replace(/\s+/g, ' ').trim();
