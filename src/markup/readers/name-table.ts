/** Builds a lookup table from rows whose keys are lists of names, separated by whitespace. */
export function indexByName<Value>(rows: Record<string, Value>): Map<string, Value> {
  const index = new Map<string, Value>();
  for (const [names, value] of Object.entries(rows)) for (const name of names.split(/\s+/)) index.set(name, value);
  return index;
}
