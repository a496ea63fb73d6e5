/** Reads the `nav` of mkdocs.yml, with the place of each entry. */
import { isCollection, isMap, isPair, isScalar, type Pair, type ParsedNode, YAMLMap, type YAMLSeq } from 'yaml';
import { createValueCounter } from '../config/limits.js';
import { parseYamlTree, scalarText, yamlTreeToData } from '../config/yaml-data.js';
import { isExternal, type NavNode, type NavTree } from './nav-syntax.js';

export type YamlCollection = YAMLMap.Parsed | YAMLSeq.Parsed;

export interface YamlSlot {
  collection: YamlCollection;
  index: number;
}

export interface MkdocsNode extends NavNode<MkdocsNode> {
  /** Absent for the top. */
  slot?: YamlSlot;
  key?: ParsedNode;
  /** The target or the children as they are written, which may be an alias. */
  value: ParsedNode | null;
  /** The list or map of a section's children. */
  content?: YamlCollection;
}

/** The awesome-pages plugin's entry for all the remaining pages, with its filters. */
const REST_ENTRY = /^\.\.\.\s*(?:\||$)/;
/** The monorepo and multirepo plugins' entries for other sites' navigation. */
const IMPORT_ENTRY = /^[!*](?:include|import) /;

function targetOf(node: unknown): string | undefined {
  if (!isScalar(node) || node.value === null || node.tag?.startsWith('!')) return undefined;
  const text = scalarText(node) ?? '';
  return isExternal(text) || REST_ENTRY.test(text) || IMPORT_ENTRY.test(text) ? undefined : text;
}

export function parseMkdocsNav(text: string): NavTree<MkdocsNode> | undefined {
  const tree = parseYamlTree(text);
  const { contents, resolve } = tree;
  const count = createValueCounter();

  function readValue(value: ParsedNode | null, depth: number): MkdocsNode {
    const node = resolve(value);
    if (!isCollection(node) || node.tag === '!ENV') return { value, target: targetOf(node), children: [] };
    const collection = node as YamlCollection;
    const entries = collection.items.map((item, index) => readItem(item, { collection, index }, depth + 1));
    return { value, content: collection, children: entries.flat(), isKeptEmpty: entries.some((one) => !one.length) };
  }

  function readItem(item: unknown, slot: YamlSlot, depth: number): MkdocsNode[] {
    count(depth);
    if (isPair(item)) {
      const { key, value } = item as Pair<ParsedNode, ParsedNode | null>;
      return [{ ...readValue(value, depth), slot, key, label: scalarText(resolve(key)) }];
    }
    const node = resolve(item);
    if (isMap(node))
      return node.items.length === 1
        ? readItem(node.items[0], slot, depth)
        : readValue(node as ParsedNode, depth).children;
    const target = targetOf(node);
    return target ? [{ slot, value: item as ParsedNode, target, children: [] }] : [];
  }

  if (!isMap(contents)) return undefined;
  const findPair = (name: string) => contents.items.findLast(({ key }) => scalarText(key) === name);
  const pair = findPair('nav') ?? findPair('pages');
  if (!pair) return undefined;
  // An anchor in the navigation may be used elsewhere in the file.
  const others = Object.assign(new YAMLMap(), { items: contents.items.filter((other) => other !== pair) });
  return {
    root: { ...readValue(pair.value as ParsedNode | null, 0), target: undefined },
    invariant: yamlTreeToData({ contents: others, resolve }),
  };
}
