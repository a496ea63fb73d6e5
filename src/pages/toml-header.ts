/** Front matter in TOML, as Hugo and Zola write it between lines of `+++`. */
import { createRequire } from 'node:module';
import type * as Toml from 'smol-toml';
import { YamlError } from './yaml.js';

/** Loaded lazily, since few pages have such a header. */
const loadToml = (): typeof Toml => createRequire(import.meta.url)('smol-toml');

const STRING_OR_COMMENT = /"""[\s\S]*?"""|'''[\s\S]*?'''|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*/g;

/** Parses TOML into JSON-like data, in which dates are strings as in YAML headers. Throws a `YamlError`. */
export function parseToml(source: string): Record<string, unknown> {
  try {
    return JSON.parse(JSON.stringify(loadToml().parse(source)));
  } catch (error) {
    const reason = ((error as Error).message.split('\n')[0] ?? '').replace(/^Invalid TOML document: /, '');
    throw new YamlError(reason, (error as Toml.TomlError).line);
  }
}

function tryParseKeys(source: string): string[] | undefined {
  try {
    return Object.keys(loadToml().parse(source));
  } catch {
    return undefined;
  }
}

/**
 * Returns the range of a top-level key's entry in a valid header. If the key is absent, returns the empty range where
 * it would be inserted, before any table.
 */
function findEntryRange(header: string, key: string): { from: number; to: number } {
  let [from, to, lastEntryEnd] = [0, 0, 0];
  for (const line of header.split(/(?<=\n)/)) {
    if (from === to && /^\s*\[/.test(line)) break;
    const mayEnd = from === to || /[\]}]|"""|'''/.test(line);
    to += line.length;
    // An entry ends at the first line up to which it can be parsed.
    const keys = mayEnd ? tryParseKeys(header.slice(from, to)) : undefined;
    if (keys?.[0]?.toLowerCase() === key) return { from, to };
    if (keys?.length) lastEntryEnd = to;
    if (keys) from = to;
  }
  return { from: lastEntryEnd, to: lastEntryEnd };
}

/** Returns the header with one key set, or removed if `value` is `undefined`. */
export function withTomlKey(header: string, key: string, value: unknown): string {
  const { from, to } = findEntryRange(header, key);
  const entry =
    value === undefined
      ? ''
      : `${loadToml()
          .stringify({ [key]: value })
          .trimEnd()}\n`;
  return header.slice(0, from) + entry + header.slice(to);
}

/** Returns the header with `change` applied in place to each string in a key's value. */
export function mapTomlStrings(header: string, key: string, change: (value: string) => string): string {
  const { from, to } = findEntryRange(header, key);
  if (from === to) return header;
  const start = header.indexOf('=', from);
  const value = header.slice(start, to).replace(STRING_OR_COMMENT, (literal) => {
    const old = literal.startsWith('#') ? undefined : String(parseToml(`value = ${literal}`).value);
    return old === undefined || change(old) === old ? literal : JSON.stringify(change(old));
  });
  return header.slice(0, start) + value + header.slice(to);
}
