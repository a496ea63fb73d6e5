/**
 * Edits YAML text in place, leaving every other character, comments included, as it is. Each editing function returns
 * the new text, and throws a `Refusal` if the edit cannot be made safely.
 */
import { isDeepStrictEqual } from 'node:util';
import {
  type Document,
  isCollection,
  isMap,
  isPair,
  isScalar,
  isSeq,
  LineCounter,
  type Pair,
  type ParsedNode,
  parseDocument,
  stringify,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';
import { Refusal } from './refusal.js';

export type YamlPath = (string | number)[];

type Collection = YAMLMap.Parsed | YAMLSeq.Parsed;
export type Item = ParsedNode | Pair<ParsedNode, ParsedNode | null>;
type Span = [start: number, end: number];

function toFlowYaml(value: unknown): string {
  const text = stringify([value], { collectionStyle: 'flow', flowCollectionPadding: false, lineWidth: 0 }).slice(1, -2);
  // JSON is YAML too, and always fits on one line.
  return text.includes('\n') ? JSON.stringify(value) : text.replace(/^\{(.+)\}$/, '{ $1 }');
}

const splice = (source: string, [start, end]: Span, text: string): string =>
  source.slice(0, start) + text + source.slice(end);

const lineStart = (source: string, at: number): number => source.slice(0, at).lastIndexOf('\n') + 1;
const lineEnd = (source: string, at: number): number => source.indexOf('\n', at) + 1 || source.length;

/** Returns the range of an item's own text, without trailing whitespace and comments. */
export function spanOf(item: Item): Span {
  if (isPair(item)) return [item.key.range[0], spanOf(item.value ?? item.key)[1]];
  const last = isCollection(item) && !item.flow ? (item.items.at(-1) as Item | undefined) : undefined;
  return [item.range[0], last ? spanOf(last)[1] : item.range[1]];
}

/** Returns the range of an item's whole lines in a block collection. A list item includes the comments above it. */
function lineSpanOf(source: string, collection: Collection, item: Item): Span {
  const [from, to] = spanOf(item);
  if (isMap(collection)) return [lineStart(source, from), lineEnd(source, to - 1)];
  const start = /(^[ \t]*#.*\n)*^[ \t]*-\s*(#.*\n\s*)*$(?![\s\S])/m.exec(source.slice(0, from))?.index;
  return [start ?? lineStart(source, from), lineEnd(source, to - 1)];
}

/** Inserts a map entry or list item, given as flow text, before the one at `index`, or last if there is none. */
function insertInto(source: string, collection: Collection, index: number, text: string): string {
  const items = collection.items as Item[];
  const [next, last] = [items[index], items.at(-1)];
  if (!last) return splice(source, [collection.range[0] + 1, collection.range[0] + 1], text);
  if (collection.flow) {
    const at = next ? spanOf(next)[0] : spanOf(last)[1];
    return splice(source, [at, at], next ? `${text}, ` : `, ${text}`);
  }
  const indent = ' '.repeat(collection.range[0] - lineStart(source, collection.range[0]));
  const at = lineSpanOf(source, collection, next ?? last)[next ? 0 : 1];
  const prefix = source[at - 1] === '\n' || at === 0 ? '' : '\n';
  return splice(source, [at, at], `${prefix}${indent}${isSeq(collection) ? '- ' : ''}${text}\n`);
}

function removeFrom(source: string, collection: Collection, index: number): string {
  const items = collection.items as Item[];
  const [item, before, after] = [items[index] as Item, items[index - 1], items[index + 1]];
  const [start, end] = spanOf(item);
  // The first key of a map in a list shares its line with the dash.
  const sharesLine = isMap(collection) && source.slice(lineStart(source, start), start).trim() !== '';
  if (!collection.flow && !sharesLine) return splice(source, lineSpanOf(source, collection, item), '');
  return splice(source, after ? [start, spanOf(after)[0]] : [before ? spanOf(before)[1] : start, end], '');
}

function collectionAt(document: Document.Parsed, path: YamlPath): Collection | undefined {
  const node = document.getIn(path, true);
  return isCollection(node) ? (node as Collection) : undefined;
}

function withValue(source: string, path: YamlPath, value: unknown): string {
  const document = parseDocument(source);
  const [parentPath, key] = [path.slice(0, -1), path.at(-1) as string | number];
  const parent = collectionAt(document, parentPath);
  if (!parent) {
    if (parentPath.length === 0 || value === undefined) return source;
    return withValue(source, parentPath, typeof key === 'number' ? [value] : { [key]: value });
  }
  const items = parent.items as Item[];
  const index = isSeq(parent)
    ? Number(key)
    : parent.items.findIndex((pair) => isScalar(pair.key) && String(pair.key.value) === key);
  const item = items[index];
  if (value === undefined) {
    if (!item) return source;
    return items.length === 1 && parentPath.length > 0
      ? withValue(source, parentPath, value)
      : removeFrom(source, parent, index);
  }
  if (!item) {
    // A new top-level list gets one line for each item.
    const isBlock = parent === document.contents && !parent.flow && Array.isArray(value);
    const text = isBlock ? value.map((one) => `\n  - ${toFlowYaml(one)}`).join('') : ` ${toFlowYaml(value)}`;
    return insertInto(source, parent, items.length, isSeq(parent) ? text.slice(1) : `${toFlowYaml(key)}:${text}`);
  }
  const [, end] = spanOf(item);
  const ending = source[end - 1] === '\n' ? '\n' : '';
  if (!isPair(item)) return splice(source, spanOf(item), toFlowYaml(value) + ending);
  return splice(source, [item.key.range[1], end], `: ${toFlowYaml(value)}${ending}`);
}

const toData = (document: Document): unknown => (document.errors.length === 0 ? document.toJS() : undefined);

/** Returns `edited` if it parses to the source's data after `change`, and throws if not, as anchors can cause. */
function verifyEdit(source: string, edited: string, change: (document: Document.Parsed) => void): string {
  try {
    const expected = parseDocument(source);
    change(expected);
    if (isDeepStrictEqual(toData(parseDocument(edited)), expected.toJS())) return edited;
  } catch {
    // The path leads through an alias.
  }
  throw new Refusal('invalid', 'This part of wiki.yaml is written in a way that a form cannot change. Edit its text.');
}

/** Sets the value at a path, or removes it if `value` is `undefined`. A collection that becomes empty is removed. */
export function setYamlValue(source: string, path: YamlPath, value: unknown): string {
  return verifyEdit(source, withValue(source, path, value), (document) => {
    if (value !== undefined) return document.setIn(path, value);
    let removedPath = path;
    while (
      removedPath.length > 1 &&
      document.hasIn(removedPath) &&
      collectionAt(document, removedPath.slice(0, -1))?.items.length === 1
    )
      removedPath = removedPath.slice(0, -1);
    if (document.hasIn(removedPath)) document.deleteIn(removedPath);
  });
}

/** Inserts a value into the list at a path, before the item at `index` or else last. A missing list is created. */
export function insertYamlItem(source: string, path: YamlPath, index: number, value: unknown): string {
  const list = collectionAt(parseDocument(source), path);
  if (!list?.items.length) return setYamlValue(setYamlValue(source, path, undefined), path, [value]);
  return verifyEdit(source, insertInto(source, list, index, toFlowYaml(value)), (document) => {
    (collectionAt(document, path) as YAMLSeq).items.splice(index, 0, document.createNode(value));
  });
}

/** Swaps the item at `index` of a list with the next one. Each keeps its text and its comments. */
export function swapYamlItems(source: string, path: YamlPath, index: number): string {
  const text = source.replace(/\n?$/, '\n');
  const list = collectionAt(parseDocument(text), path);
  const spans = (list?.items.slice(index, index + 2) as Item[] | undefined)?.map((item) =>
    list && !list.flow ? lineSpanOf(text, list, item) : spanOf(item),
  );
  const [first, second] = spans ?? [];
  if (!first || !second) return source;
  const edited = splice(splice(text, second, text.slice(...first)), first, text.slice(...second));
  return verifyEdit(text, edited, (document) => {
    const { items } = collectionAt(document, path) as YAMLSeq;
    items.splice(index, 2, items[index + 1], items[index]);
  });
}

/** Returns the 1-based line on which each item of the list at a path starts. */
export function itemLineNumbers(source: string, path: YamlPath): number[] {
  const lineCounter = new LineCounter();
  const items = (collectionAt(parseDocument(source, { lineCounter }), path)?.items ?? []) as Item[];
  return items.map((item) => lineCounter.linePos(spanOf(item)[0]).line);
}
