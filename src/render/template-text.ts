/** What is done to a page's text before it is parsed, when it is shown or used as a template. */

/** Tags in code are examples, and are left alone. */
const CODE_OR_TAG =
  /^ {0,3}(`{3,}|~{3,})[\s\S]*?(?:^ {0,3}\1|(?![\s\S]))|^\{\{\{$[\s\S]*?(?:^\}\}\}|(?![\s\S]))|`[^`\n]+`|<(nowiki|verbatim|pre|syntaxhighlight|source)\b[\s\S]{0,20000}?<\/\2>|(?<![~\\])<(\/?)(noinclude|includeonly)>/gim;

/** Drops the parts that are marked as not for this use, and the marks around the parts that are. */
export function partsFor(use: 'view' | 'inclusion', source: string): string {
  if (!/<(noinclude|includeonly)>/i.test(source)) return source;
  const unwanted = use === 'view' ? 'includeonly' : 'noinclude';
  let kept = '';
  let from: number | undefined = 0;
  for (const { 0: whole, 3: slash, 4: tag, index } of source.matchAll(CODE_OR_TAG)) {
    if (!tag) continue;
    if (from !== undefined) kept += source.slice(from, index);
    const isShown: boolean = tag.toLowerCase() === unwanted ? slash === '/' : from !== undefined;
    from = isShown ? index + whole.length : undefined;
  }
  return from === undefined ? kept : kept + source.slice(from);
}

/** Replaces each `%%name%%` that has a value. Gives nothing if the result would be longer than `limit`. */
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
