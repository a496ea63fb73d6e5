/** The names of roles and directives. */

/** Sphinx's own domains, and those of its common extensions. */
const DOMAIN = /^(?:py|c|cpp|js|rst|std|math|http|php|rb|go|java|lua|dn|mat|f|erl|cmake):(?=.)/;

/** Returns a name such as `py:class` without its domain, or `undefined` if it has no known domain. */
export const withoutDomain = (name: string): string | undefined =>
  DOMAIN.test(name) ? name.replace(DOMAIN, '') : undefined;

/** Builds a lookup table from rows whose keys are lists of names, separated by whitespace. */
export const indexByName = <Value>(rows: Record<string, Value>): Map<string, Value> =>
  new Map(Object.entries(rows).flatMap(([names, value]) => names.split(/\s+/).map((name) => [name, value] as const)));
