/** Patterns with Unicode properties are slow to create, so the large ones are not created while modules load. */

/** A pattern that is only used as a part of others. */
export type PatternSource = Pick<RegExp, 'source'>;

export const either = (...patterns: PatternSource[]): PatternSource => ({
  source: patterns.map(({ source }) => source).join('|'),
});

/** Returns a function that creates the pattern on its first call, and then returns the same one. */
export function lazyPattern(source: string, flags: string): () => RegExp {
  let pattern: RegExp | undefined;
  return () => (pattern ??= new RegExp(source, flags));
}
