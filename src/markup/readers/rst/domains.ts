/** Sphinx's own domains, and those of its common extensions. */
const DOMAIN = /^(?:py|c|cpp|js|rst|std|math|http|php|rb|go|java|lua|dn|mat|f|erl|cmake):(?=.)/;

/** Returns a name such as `py:class` without its domain, or `undefined` if it has no known domain. */
export const withoutDomain = (name: string): string | undefined =>
  DOMAIN.test(name) ? name.replace(DOMAIN, '') : undefined;
