/** Parsing HTML within bounds, and looking at the result. */
import { type DefaultTreeAdapterMap, type DefaultTreeAdapterTypes, Parser, type Token } from 'parse5';

export type Element = DefaultTreeAdapterTypes.Element;
export type DomNode = DefaultTreeAdapterTypes.Node;

/** Browsers, too, stop nesting at a few hundred elements. */
export const MAX_DEPTH = 256;
/** Tags that hold no other tags, and so cannot deepen the tree any further. */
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
    // In place of the tag, a blank keeps the words around it apart.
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

/** Everything under a node, in reading order, except what is inside the elements that `enters` refuses. */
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

/** The text under a node with its blanks as they are, and a line end for each break or line-like element. */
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

export const normalisedText = (root: DomNode, shouldEnter?: (element: Element) => boolean): string =>
  rawText(root, shouldEnter).replace(/\s+/g, ' ').trim();
