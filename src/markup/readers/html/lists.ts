import type { List, ListItem, Node } from '../../tree.js';
import { type FlatItem, nestItems } from '../lists.js';
import { flattenToInline } from './block-builder.js';
import type { ElementContext } from './context.js';
import {
  attribute,
  childElements,
  type DomNode,
  descendants,
  type Element,
  findElement,
  isElement,
  lineOf,
  normalisedText,
} from './dom.js';
import { inlineStyleOf } from './styles.js';

const MS_WORD_LEVEL = /\blevel(\d+)/;
const MS_WORD_NUMBER = /^\(?(?:\d[\d.]*|\w{1,5}[.)])\)?$/;

const isList = (element: Element): boolean => /^(?:ul|ol|menu|dir)$/.test(element.tagName);

/** Returns the state of the checkbox that starts an item, or `undefined` if there is none. */
function checkedStateOf(item: Element): boolean | undefined {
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

/** Returns `undefined` if the element is not a list. */
export function readList(element: Element, context: ElementContext): Node | undefined {
  if (!isList(element)) return undefined;
  const items: ListItem[] = [];
  let spread = false;
  for (const child of element.childNodes) {
    const children = context.reader.readBlocks([child], context);
    if (isElement(child) && child.tagName === 'li') {
      if (context.reader.isOmitted(child)) continue;
      items.push({ type: 'listItem', checked: checkedStateOf(child), line: lineOf(child), children });
      spread ||= hasParagraphs(child);
    } else if (children.length > 0) {
      // Content between items, often a sublist, belongs to the previous item.
      const previous = items.at(-1);
      if (previous) for (const block of children) previous.children.push(block);
      else items.push({ type: 'listItem', children });
    }
  }
  const ordered = element.tagName === 'ol';
  const start = ordered ? parseStart(attribute(element, 'start')) : undefined;
  return { type: 'list', ordered, start, spread, children: items };
}

function parseStart(raw = ''): number | undefined {
  const start = Number(/^\d{1,8}\b/.exec(raw)?.[0] ?? 1);
  return start === 1 ? undefined : start;
}

/** Returns `undefined` if the element is not a `<dl>`. */
export function readDefinitionList(element: Element, context: ElementContext): Node | undefined {
  if (element.tagName !== 'dl') return undefined;
  const entries = element.childNodes.flatMap((child) =>
    isElement(child) && child.tagName === 'div' && !context.reader.isOmitted(child) ? child.childNodes : [child],
  );
  const children = entries.flatMap((entry): Node[] => {
    const blocks = context.reader.readBlocks([entry], context);
    if (blocks.length === 0) return [];
    return entry.nodeName === 'dt'
      ? [{ type: 'definitionTerm', children: flattenToInline(blocks) }]
      : [{ type: 'definitionDescription', children: blocks }];
  });
  return { type: 'definitionList', children };
}

/**
 * Word writes a list item as a paragraph, with its level in a style and its bullet or number as text. Returns that
 * level, or `undefined` for any other node.
 */
export function msWordListLevel(node: DomNode): number | undefined {
  if (!isElement(node) || node.tagName !== 'p') return undefined;
  const level = MS_WORD_LEVEL.exec(inlineStyleOf(node).get('mso-list') ?? '')?.[1];
  return level ? Number(level) : undefined;
}

export const isMsWordListMarker = (element: Element): boolean => inlineStyleOf(element).get('mso-list') === 'ignore';

/** Nests consecutive Word list paragraphs into lists. */
export function readMsWordLists(paragraphs: Element[], context: ElementContext): List[] {
  const markers = paragraphs.map((paragraph) => {
    const marker = findElement(paragraph, isMsWordListMarker);
    return marker ? normalisedText(marker) : '';
  });
  const lists = nestItems(
    paragraphs.map(
      (paragraph, index): FlatItem => ({
        depth: msWordListLevel(paragraph) ?? 1,
        ordered: MS_WORD_NUMBER.test(markers[index] ?? ''),
        line: lineOf(paragraph) ?? 1,
        // The item may end up nested many lists deep.
        children: context.reader.readBlocks(paragraph.childNodes, {
          ...context,
          containerDepth: context.containerDepth + 25,
        }),
      }),
    ),
  );
  if (lists[0]?.ordered) lists[0].start = parseStart(markers[0]);
  return lists;
}
