import { type Document, isScalar, parseDocument, visit } from 'yaml';

export class YamlError extends Error {
  constructor(
    message: string,
    readonly line: number = 1,
  ) {
    super(message);
  }
}

/** Numbers that would not be written back as they were typed, such as `1.10` and `007`, stay text. */
function preserveNumberSpelling(document: Document): void {
  visit(document, (_key, node) => {
    if (isScalar(node) && typeof node.value === 'number' && String(node.value) !== node.source)
      node.value = node.source;
  });
}

const WORDS = '(?!(?:true|false|null)\\b)\\p{L}[\\p{L}\\p{N}_-]*(?: [\\p{L}\\p{N}_-]+)*';
const SIMPLE_LINE = new RegExp(`^((?=[a-z_]{1,40}:)${WORDS}): (?:(${WORDS})|\\[(${WORDS}(?:, ${WORDS})*)\\])$`, 'iu');

/** A fast path for most headers: only lines of `key: some words` and `key: [one, two]`. Otherwise `undefined`. */
function parseSimpleYaml(source: string): object | undefined {
  const data: Record<string, unknown> = {};
  for (const line of source.replace(/\n$/, '').split('\n')) {
    const [, key, words, list] = SIMPLE_LINE.exec(line) ?? [];
    if (key === undefined || key in data) return undefined;
    data[key] = words ?? list?.split(', ');
  }
  return data;
}

/** Common mistakes in pasted text, for which the parser's own message would name only a symptom. */
const PASTE_MISTAKES: [RegExp, string][] = [
  [/^```/, 'Remove the lines of backticks around the text'],
  [/(^[ -]*|:)\u00a0/, 'It has a no-break space where a plain one must be'],
];

/**
 * Parses YAML into JSON-like data: no dates, no custom tags and no `__proto__` key. Throws a `YamlError` for invalid
 * syntax, and for aliases that are circular or expand too far.
 */
export function parseYaml(source: string): unknown {
  const simple = parseSimpleYaml(source);
  if (simple) return simple;
  const document = parseDocument(source, { schema: 'core', resolveKnownTags: false, logLevel: 'error' });
  const [error] = document.errors;
  if (error) {
    const line = error.linePos?.[0].line;
    const cause = PASTE_MISTAKES.find(([pattern]) => pattern.test(source.split('\n')[(line ?? 1) - 1] ?? ''))?.[1];
    throw new YamlError(cause ?? error.message.replace(/ at line \d[\s\S]*/, ''), line);
  }
  try {
    preserveNumberSpelling(document);
    // The round trip through JSON also detects a circular alias.
    const json = JSON.stringify(document.toJS({ maxAliasCount: 20 }));
    return JSON.parse(json, (key, value: unknown) => (key === '__proto__' ? undefined : value));
  } catch {
    throw new YamlError('Its aliases are unknown, circular or expand too far');
  }
}

export const isMapping = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
