/** A first pass over the DOM, which collects the document-wide facts that the conversion needs. */
import { anchorFor } from '../../headings.js';
import { percentDecode } from '../../urls.js';
import {
  attribute,
  childElements,
  classesOf,
  type DomNode,
  descendants,
  type Element,
  isElement,
  normalisedText,
  rawText,
} from './dom.js';
import { addCssRules, inlineStyleOf, type StyleSheet } from './styles.js';

export interface DocumentScan {
  title?: string;
  /** The URL in `<base>`. */
  base?: string;
  sheet: StyleSheet;
  isSpreadsheet: boolean;
  /** The ids that the page itself links to. */
  linkedIds: Set<string>;
  /** Maps each id of a heading to the id that the wiki will generate for it. */
  headingIds: Map<string, string>;
  /** The number of each footnote, by element and by id. */
  footnotes: Map<Element, string>;
  footnoteNumbers: Map<string, string>;
}

const PERMALINK_CLASS = /^(?:headerlink|(?:copiable-)?anchor|permalink|hash-link|mw-editsection)$/;

export const isHeading = (element: Element): boolean => /^h[1-6]$/.test(element.tagName);

/** Returns an element's `id`, or the `name` of an `<a>`, or `undefined` if it has neither. */
export const idOf = (element: Element): string | undefined =>
  attribute(element, 'id') ?? (element.tagName === 'a' ? attribute(element, 'name') : undefined);

/** Whether an element is the `¶` or `#` that site generators put beside a heading. */
export const isPermalink = (element: Element): boolean =>
  classesOf(element).some((name) => PERMALINK_CLASS.test(name)) &&
  /^(?:\W{0,2}|\[ ?edit.*)$/.test(normalisedText(element));

/** A heading's ids are those inside it, and those before it with no text in between, such as its section's. */
function recordHeadingIds(heading: Element, idsBefore: string[], { headingIds }: DocumentScan): void {
  const isOwn = (element: Element): boolean => !isHeading(element);
  const anchor = anchorFor(normalisedText(heading, (element) => isOwn(element) && !isPermalink(element)));
  const idsInside = [...descendants(heading, isOwn)].filter(isElement).map(idOf);
  for (const id of [...idsBefore, ...idsInside]) if (id && anchor) headingIds.set(id, anchor);
}

/** Returns the footnotes that an element contains or is, as Sheaf, pandoc, GitHub and Word write them. */
function findFootnotes(element: Element): Element[] {
  if (inlineStyleOf(element).get('mso-element') === 'footnote') return [element];
  if (!classesOf(element).includes('footnotes')) return [];
  const lists = element.tagName === 'ol' ? [element] : childElements(element).filter((child) => child.tagName === 'ol');
  return lists.flatMap(childElements);
}

function scanElement(element: Element, scan: DocumentScan): void {
  const { tagName } = element;
  const href = attribute(element, 'href');
  if (tagName === 'title' && element.parentNode?.nodeName !== 'svg') scan.title ||= normalisedText(element);
  if (tagName === 'base') scan.base ??= href;
  if (tagName === 'style') addCssRules(scan.sheet, rawText(element));
  if (tagName === 'a' && href?.startsWith('#')) scan.linkedIds.add(percentDecode(href.slice(1)));
  scan.isSpreadsheet ||=
    tagName === 'google-sheets-html-origin' ||
    element.attrs.some(({ name, value }) => name.startsWith('data-sheets-') || value === 'Excel.Sheet');
  for (const footnote of findFootnotes(element)) {
    const id = idOf(footnote);
    if (!id || scan.footnotes.has(footnote)) continue;
    const number = String(scan.footnotes.size + 1);
    scan.footnotes.set(footnote, number);
    // Word prefixes a footnote's id with an underscore in links to it.
    scan.footnoteNumbers.set(id, number).set(`_${id}`, number);
  }
}

export function scanDocument(document: DomNode): DocumentScan {
  const scan: DocumentScan = {
    sheet: new Map(),
    isSpreadsheet: false,
    linkedIds: new Set(),
    headingIds: new Map(),
    footnotes: new Map(),
    footnoteNumbers: new Map(),
  };
  let idsSinceText: string[] = [];
  for (const node of descendants(document)) {
    if ('value' in node && node.value.trim()) idsSinceText = [];
    if (!isElement(node)) continue;
    scanElement(node, scan);
    const id = idOf(node);
    if (id) idsSinceText.push(id);
    if (isHeading(node)) recordHeadingIds(node, idsSinceText.splice(0), scan);
  }
  return scan;
}
