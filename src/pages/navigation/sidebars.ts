/** Edits Docusaurus's sidebars.json, .js, .mjs or .ts. Each sidebar is a section at the top, labelled by its key. */
import { findProperty, isCollection, type Literal, type Member, stringOf } from '../config/script-value.js';
import {
  appendItem,
  type CommaList,
  copyItem,
  type ItemText,
  type ListItem,
  removeItem,
  reorderItems,
  writeInline,
} from './comma-list.js';
import type { NavFormat } from './nav-format.js';
import { defineNavFormat, type Edit, labelOf } from './nav-syntax.js';
import { quoteJson, quoteSingle } from './quoting.js';
import { parseSidebars, type SidebarNode } from './sidebars-tree.js';
import { indentAt, insertAt, type Span, startsLine } from './splices.js';

interface Writer {
  string(value: string): string;
  /** Takes the code of each value. Those that are `undefined` are left out. */
  properties(values: Record<string, string | undefined>, separator?: string): string;
  object(values: Record<string, string | undefined>): string;
}

const toCommaList = (literal: Literal): CommaList => ({ ...literal, commentMarker: '//' });
const toListItem = ({ literal, index }: Member): ListItem => ({ list: toCommaList(literal), index });
const spanOf = ({ literal, index }: Member): Span => literal.items[index] as Span;

/** Writes in the style of an entry's own quotes, or else of the file's first. In JSON, keys are quoted too. */
function createWriter(text: string, model?: SidebarNode): Writer {
  const isJson = /^\s*\{/.test(text);
  const quote = /^['"]/.exec(model?.id ? text.slice(...model.id.valueSpan) : '') ?? /(?<=[[:,]\s{0,40})['"]/.exec(text);
  const string = isJson || quote?.[0] === '"' ? quoteJson : quoteSingle;
  const properties: Writer['properties'] = (values, separator = ', ') =>
    Object.entries(values)
      .flatMap(([key, code]) => (code === undefined ? [] : `${isJson ? quoteJson(key) : key}: ${code}`))
      .join(separator);
  return { string, properties, object: (values) => `{ ${properties(values)} }` };
}

/** Makes a doc into a category that links to it, keeping its other properties. */
function convertToCategory(text: string, page: SidebarNode, child: ItemText): Edit {
  const { member, id } = page;
  const type = findProperty(member?.value, 'type');
  if (!member || !id || (type && stringOf(type.value) !== 'doc')) return undefined;
  const { string, properties, object } = createWriter(text, page);
  const [start] = spanOf(type ? id : member);
  const indent = indentAt(text, start);
  const values = {
    label: findProperty(member.value, 'label') ? undefined : string(labelOf(page)),
    link: object({ type: string('doc'), id: text.slice(...id.valueSpan) }),
    items: `[${writeInline(child, indent)}]`,
  };
  if (!type) return [[member.valueSpan, object({ type: string('category'), ...values })]];
  return [
    [type.valueSpan, string('category')],
    [spanOf(id), properties(values, startsLine(text, start) ? `,\n${indent}` : ', ')],
  ];
}

function appendText(text: string, parent: SidebarNode, child: ItemText): Edit {
  const { items } = parent;
  if (!items || !isCollection(items.value)) return convertToCategory(text, parent, child);
  if (items.value.kind === 'array') return appendItem(text, toCommaList(items.value.literal), child);
  // A shorthand holds only categories, so it becomes the first item of a list.
  const [start, end] = items.valueSpan;
  return [insertAt(start, '['), insertAt(end, `, ${writeInline(child, indentAt(text, start))}]`)];
}

export const SIDEBARS_NAV: NavFormat = defineNavFormat<SidebarNode>({
  parse: parseSidebars,
  labelsParents: true,
  reorder: (text, { children }, order) =>
    reorderItems(
      text,
      children.flatMap(({ member }) => (member ? toListItem(member) : [])),
      order,
    ),
  retarget: (text, node, target) => node.id && [[node.id.valueSpan, createWriter(text, node).string(target)]],
  append(text, parent, { target, label }) {
    const model = parent.children.findLast((child) => child.id && !child.items && !child.isGenerated);
    const { string, object } = createWriter(text, model ?? parent);
    const isObject = label !== undefined || model?.member?.value?.kind === 'object';
    const code = isObject
      ? object({ type: string('doc'), id: string(target), label: label && string(label) })
      : string(target);
    return appendText(text, parent, { code });
  },
  appendCopy(text, parent, { member, isSidebar }) {
    if (!member || isSidebar) return undefined;
    const copy = copyItem(text, toListItem(member));
    return appendText(text, parent, member.key === undefined ? copy : { ...copy, code: `{ ${copy.code} }` });
  },
  remove: (text, { member }, wasCopied) => member && removeItem(text, toListItem(member), wasCopied),
  unlink(text, { member }) {
    const link = findProperty(member?.value, 'link');
    return link && removeItem(text, toListItem(link), false);
  },
});
