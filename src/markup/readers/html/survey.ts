/** What has to be known about the whole page before any of it is read. */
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
  rawText,
  wordsOf,
} from './dom.js';
import { addRules, ownStyle, type StyleSheet } from './styles.js';

export interface Survey {
  title?: string;
  /** The address in `<base>`. */
  base?: string;
  sheet: StyleSheet;
  isSpreadsheet: boolean;
  /** The ids that the page itself links to. */
  linkedIds: Set<string>;
  /** For each id of a heading, the one that the wiki will give it. */
  headingIds: Map<string, string>;
  /** The footnotes, each with its number, and those numbers by id. */
  notes: Map<Element, string>;
  noteIds: Map<string, string>;
}

const PERMALINK_CLASS = /^(?:headerlink|(?:copiable-)?anchor|permalink|hash-link|mw-editsection)$/;

export const isHeading = (element: Element): boolean => /^h[1-6]$/.test(element.tagName);

export const idOf = (element: Element): string | undefined =>
  attribute(element, 'id') ?? (element.tagName === 'a' ? attribute(element, 'name') : undefined);

/** The `¶` or `#` that site generators put beside a heading. */
export const isPermalink = (element: Element): boolean =>
  classesOf(element).some((name) => PERMALINK_CLASS.test(name)) && /^(?:\W{0,2}|\[ ?edit.*)$/.test(wordsOf(element));

/** A heading is named by the ids inside it, and by those that no words part from it, such as its section's. */
function noteHeading(heading: Element, idsBefore: string[], { headingIds }: Survey): void {
  const isOwn = (element: Element): boolean => !isHeading(element);
  const anchor = anchorFor(wordsOf(heading, (element) => isOwn(element) && !isPermalink(element)));
  const idsInside = [...descendants(heading, isOwn)].filter(isElement).map(idOf);
  for (const id of [...idsBefore, ...idsInside]) if (id && anchor) headingIds.set(id, anchor);
}

/** The footnotes that an element holds or is, as we, pandoc, GitHub and Word write them. */
function notesIn(element: Element): Element[] {
  if (ownStyle(element).get('mso-element') === 'footnote') return [element];
  if (!classesOf(element).includes('footnotes')) return [];
  const lists = element.tagName === 'ol' ? [element] : childElements(element).filter((one) => one.tagName === 'ol');
  return lists.flatMap(childElements);
}

function examine(element: Element, survey: Survey): void {
  const { tagName } = element;
  const href = attribute(element, 'href');
  if (tagName === 'title' && element.parentNode?.nodeName !== 'svg') survey.title ||= wordsOf(element);
  if (tagName === 'base') survey.base ??= href;
  if (tagName === 'style') addRules(survey.sheet, rawText(element));
  if (tagName === 'a' && href?.startsWith('#')) survey.linkedIds.add(percentDecode(href.slice(1)));
  survey.isSpreadsheet ||=
    tagName === 'google-sheets-html-origin' ||
    element.attrs.some(({ name, value }) => name.startsWith('data-sheets-') || value === 'Excel.Sheet');
  for (const note of notesIn(element)) {
    const id = idOf(note);
    if (!id || survey.notes.has(note)) continue;
    const number = String(survey.notes.size + 1);
    survey.notes.set(note, number);
    // Word links to a note's id with an underscore before it.
    survey.noteIds.set(id, number).set(`_${id}`, number);
  }
}

export function surveyOf(document: DomNode): Survey {
  const survey: Survey = {
    sheet: new Map(),
    isSpreadsheet: false,
    linkedIds: new Set(),
    headingIds: new Map(),
    notes: new Map(),
    noteIds: new Map(),
  };
  let idsSinceWords: string[] = [];
  for (const node of descendants(document)) {
    if ('value' in node && node.value.trim()) idsSinceWords = [];
    if (!isElement(node)) continue;
    examine(node, survey);
    const id = idOf(node);
    if (id) idsSinceWords.push(id);
    if (isHeading(node)) noteHeading(node, idsSinceWords.splice(0), survey);
  }
  return survey;
}
