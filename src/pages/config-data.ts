/** Reads other tools' configuration as data. Each function returns `undefined` if it cannot, and never throws. */
import { type CountValue, createValueCounter, tryReading } from './config/limits.js';
import { findExportedValue, isCollection, type ScriptValue } from './config/script-value.js';
import { parseYamlTree, yamlTreeToData } from './config/yaml-data.js';

/** Unknown tags are ignored, the last of duplicate keys counts, and `!ENV [NAME, default]` gives the default. */
export const readYamlData = (text: string): unknown => tryReading(text, () => yamlTreeToData(parseYamlTree(text)));

function toData(value: ScriptValue, count: CountValue, depth: number): unknown {
  count(depth);
  if (!isCollection(value)) return value?.kind === 'scalar' ? value.value : undefined;
  const entries = value.members.map((member) => [member.key, toData(member.value, count, depth + 1)]);
  return value.kind === 'array' ? entries.map(([, data]) => data) : Object.fromEntries(entries);
}

/**
 * Returns the literal data that a JavaScript, TypeScript or JSON module exports, without running it. A computed value
 * is `undefined`, and a computed key or spread is left out.
 */
export const readScriptData = (text: string): unknown =>
  tryReading(text, () => toData(findExportedValue(text), createValueCounter(), 0));
