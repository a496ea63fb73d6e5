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
function keepSpelling(document: Document): void {
  visit(document, (_key, node) => {
    if (isScalar(node) && typeof node.value === 'number' && String(node.value) !== node.source)
      node.value = node.source;
  });
}

/** Parses YAML into JSON-like data: no dates, no custom tags, no aliases that explode, and no `__proto__` key. */
export function parseYaml(source: string): unknown {
  const document = parseDocument(source, { schema: 'core', resolveKnownTags: false, logLevel: 'error' });
  const [error] = document.errors;
  if (error) throw new YamlError(error.message.replace(/ at line \d[\s\S]*/, ''), error.linePos?.[0].line);
  try {
    keepSpelling(document);
    // The way through JSON also finds an alias that contains itself.
    const json = JSON.stringify(document.toJS({ maxAliasCount: 20 }));
    return JSON.parse(json, (key, value: unknown) => (key === '__proto__' ? undefined : value));
  } catch {
    throw new YamlError('Its aliases are unknown, circular or expand too far');
  }
}

export const isMapping = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
