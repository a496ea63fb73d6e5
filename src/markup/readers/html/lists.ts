import type { List, ListItem, Node } from '../../tree.js';
import { type FlatItem, nestItems } from '../lists.js';
import {
  attribute,
  childElements,
  type DomNode,
  descendants,
  type Element,
  findElement,
  isElement,
  lineOf,
  wordsOf,
} from './dom.js';
import { asLine } from './flow.js';
import type { Scope } from './scope.js';
import { ownStyle } from './styles.js';

const WORD_LEVEL = /\blevel(\d+)/;
const WORD_NUMBER = /^\(?(?:\d[\d.]*|\w{1,5}[.)])\)?$/;

const isList = (element: Element): boolean => /^(?:ul|ol|menu|dir)$/.test(element.tagName);

/** Whether an item starts with a box, and if so, whether that is ticked. */
function checkedIn(item: Element): boolean | undefined {
  const state = attribute(item, 'aria-checked');
  if (state) return state === 'true';
  for (const node of descendants(item)) {
    if (!isElement(node)) {
      if ('value' in node && node.value.trim()) break;
    } else if (isList(node)) break;
    else if (attribute(node, 'type') === 'checkbox') return attribute(node, 'checked') !== undefined;
  }
  return undefined;
}

/** Google Docs wraps every item in a paragraph, which it marks as only presentation. */
const hasParagraphs = (item: Element): boolean =>
  childElements(item).find((child) => child.tagName !== 'input')?.tagName === 'p' &&
  childElements(item).some((child) => child.tagName === 'p' && attribute(child, 'role') !== 'presentation');

export function list(element: Element, scope: Scope): Node | undefined {
  if (!isList(element)) return undefined;
  const items: ListItem[] = [];
  let spread = false;
  for (const child of element.childNodes) {
    const children = scope.page.blocks([child], scope);
    if (isElement(child) && child.tagName === 'li') {
      if (scope.page.omits(child)) continue;
      items.push({ type: 'listItem', checked: checkedIn(child), line: lineOf(child), children });
      spread ||= hasParagraphs(child);
    } else if (children.length > 0) {
      // What stands between items, as a sublist often does, belongs to the one before.
      const previous = items.at(-1);
      if (previous) for (const block of children) previous.children.push(block);
      else items.push({ type: 'listItem', children });
    }
  }
  const ordered = element.tagName === 'ol';
  const start = ordered ? startIn(attribute(element, 'start')) : undefined;
  return { type: 'list', ordered, start, spread, children: items };
}

function startIn(written = ''): number | undefined {
  const start = Number(/^\d{1,8}\b/.exec(written)?.[0] ?? 1);
  return start === 1 ? undefined : start;
}

export function definitionList(element: Element, scope: Scope): Node | undefined {
  if (element.tagName !== 'dl') return undefined;
  const entries = element.childNodes.flatMap((child) =>
    isElement(child) && child.tagName === 'div' && !scope.page.omits(child) ? child.childNodes : [child],
  );
  const children = entries.flatMap((entry): Node[] => {
    const blocks = scope.page.blocks([entry], scope);
    if (blocks.length === 0) return [];
    return entry.nodeName === 'dt'
      ? [{ type: 'definitionTerm', children: asLine(blocks) }]
      : [{ type: 'definitionDescription', children: blocks }];
  });
  return { type: 'definitionList', children };
}

/** Word writes an item as a paragraph with its level in a style, and its bullet or number as text. */
export function wordLevelOf(node: DomNode): number | undefined {
  if (!isElement(node) || node.tagName !== 'p') return undefined;
  const level = WORD_LEVEL.exec(ownStyle(node).get('mso-list') ?? '')?.[1];
  return level ? Number(level) : undefined;
}

export const isWordMarker = (element: Element): boolean => ownStyle(element).get('mso-list') === 'ignore';

export function wordLists(paragraphs: Element[], scope: Scope): List[] {
  const markers = paragraphs.map((paragraph) => {
    const marker = findElement(paragraph, isWordMarker);
    return marker ? wordsOf(marker) : '';
  });
  const lists = nestItems(
    paragraphs.map(
      (paragraph, at): FlatItem => ({
        depth: wordLevelOf(paragraph) ?? 1,
        ordered: WORD_NUMBER.test(markers[at] ?? ''),
        line: lineOf(paragraph) ?? 1,
        // The item may come to stand many lists deep.
        children: scope.page.blocks(paragraph.childNodes, { ...scope, nesting: scope.nesting + 25 }),
      }),
    ),
  );
  if (lists[0]?.ordered) lists[0].start = startIn(markers[0]);
  return lists;
}
