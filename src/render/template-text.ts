/** Preprocesses a page's text before parsing, when it is viewed or used as a template. */

/** Tags in code are examples, and are left alone. */
const CODE_OR_TAG =
  /^ {0,3}(`{3,}|~{3,})[\s\S]*?(?:^ {0,3}\1|(?![\s\S]))|^\{\{\{$[\s\S]*?(?:^\}\}\}|(?![\s\S]))|`[^`\n]+`|<(nowiki|verbatim|pre|syntaxhighlight|source)\b[\s\S]{0,20000}?<\/\2>|(?<![~\\])<(\/?)(noinclude|includeonly)>/gim;

/** Drops `<includeonly>` parts for a view, or `<noinclude>` parts for an inclusion, and strips the tags of both. */
export function applyIncludeTags(mode: 'view' | 'inclusion', source: string): string {
  if (!/<(noinclude|includeonly)>/i.test(source)) return source;
  const unwanted = mode === 'view' ? 'includeonly' : 'noinclude';
  let kept = '';
  let keepFrom: number | undefined = 0;
  for (const { 0: whole, 3: slash, 4: tag, index } of source.matchAll(CODE_OR_TAG)) {
    if (!tag) continue;
    if (keepFrom !== undefined) kept += source.slice(keepFrom, index);
    const isShown: boolean = tag.toLowerCase() === unwanted ? slash === '/' : keepFrom !== undefined;
    keepFrom = isShown ? index + whole.length : undefined;
  }
  return keepFrom === undefined ? kept : kept + source.slice(keepFrom);
}

/** Replaces each `%%name%%` that has a value. Returns `undefined` if the result would be longer than `limit`. */
export function fillVariables(
  source: string,
  valueFor: (name: string) => string | undefined,
  limit: number,
): string | undefined {
  let length = source.length;
  const filled = source.replace(/%%([\p{L}\p{N}_][\p{L}\p{N}_ .-]{0,99})%%/gu, (written, name: string) => {
    const value = valueFor(name) ?? written;
    length += value.length - written.length;
    return length > limit ? '' : value;
  });
  return length > limit ? undefined : filled;
}
