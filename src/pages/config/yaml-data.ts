/** Reads the YAML of other tools, which may have tags of their own and duplicate keys. */

import { type Alias, isAlias, isMap, isScalar, isSeq, type Node, parseDocument, visit } from 'yaml';
import { runWithTimeLimit } from '../../markup/time-limit.js';
import { isMapping } from '../yaml.js';
import { createValueCounter } from './limits.js';

/** The parser takes seconds on a large file that has an error on every line. */
const TIME_LIMIT_MS = 2000;

export interface YamlTree {
  contents: unknown;
  /** Returns the node that an alias stands for, and anything else as it is. */
  resolve(node: unknown): unknown;
}

/** Throws if the syntax is invalid, an alias has no anchor, or parsing takes too long. */
export function parseYamlTree(text: string): YamlTree {
  const document = runWithTimeLimit(
    () =>
      parseDocument(text, {
        schema: 'core',
        resolveKnownTags: false,
        uniqueKeys: false,
        keepSourceTokens: true,
        prettyErrors: false,
        logLevel: 'error',
      }),
    TIME_LIMIT_MS,
  );
  if (document.errors[0]) throw document.errors[0];
  // `Alias.resolve` searches the document at each call.
  const [anchors, targets] = [new Map<string, Node>(), new Map<Alias, Node | undefined>()];
  visit(document, {
    Alias(_key, alias) {
      if (!anchors.has(alias.source)) throw new ReferenceError(`There is no anchor ${alias.source}`);
      targets.set(alias, anchors.get(alias.source));
    },
    Value(_key, node) {
      if (node.anchor) anchors.set(node.anchor, node);
    },
  });
  return { contents: document.contents, resolve: (node) => (isAlias(node) ? targets.get(node) : node) };
}

/** Returns a scalar as text, so that `1.10` stays as it is spelt, or `undefined` for any other node. */
export const scalarText = (node: unknown): string | undefined =>
  isScalar(node) ? (node.source ?? String(node.value)) : undefined;

/** Throws if aliases are circular or expand too far. */
export function yamlTreeToData({ contents, resolve }: YamlTree): unknown {
  const count = createValueCounter();
  const convert = (written: unknown, depth: number): unknown => {
    count(depth);
    const node = resolve(written);
    if (isScalar(node)) return node.tag === '!ENV' ? undefined : node.value;
    if (isSeq(node)) {
      const items = node.items.map((item) => convert(item, depth + 1));
      return node.tag === '!ENV' ? items.slice(1).at(-1) : items;
    }
    if (!isMap(node)) return null;
    const pairs = node.items.map(({ key, value }) => [scalarText(resolve(key)), convert(value, depth + 1)] as const);
    // A map's own keys override merged ones, and the first merged map overrides the later ones.
    const merged = pairs.flatMap(([key, value]) => (key === '<<' ? value : [])).filter(isMapping);
    const own = pairs.filter(([key]) => key !== undefined && key !== '<<' && key !== '__proto__');
    return Object.fromEntries([...merged.reverse().flatMap(Object.entries), ...own]);
  };
  return convert(contents, 0);
}
