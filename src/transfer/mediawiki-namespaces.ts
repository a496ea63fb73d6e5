/** MediaWiki's built-in namespaces, by number and by the English names that work in every language. */

export const [MEDIA, SPECIAL, USER, FILE, INTERFACE, TEMPLATE, CATEGORY, MODULE] = [-2, -1, 2, 6, 8, 10, 14, 828];

const SUBJECT_NAMESPACES = ['User', 'Project', 'File', 'MediaWiki', 'Template', 'Help', 'Category'];

export const CANONICAL_NAMESPACES: ReadonlyMap<number, string> = new Map([
  [MEDIA, 'Media'],
  [SPECIAL, 'Special'],
  [1, 'Talk'],
  ...SUBJECT_NAMESPACES.flatMap((name, index): [number, string][] => [
    [USER + 2 * index, name],
    [USER + 2 * index + 1, `${name} talk`],
  ]),
]);

/** Returns the content model that MediaWiki infers from a page's title, or `undefined` for wikitext. */
export function contentModelOf(namespace: number | undefined, title: string): string | undefined {
  const isCodePage = namespace === INTERFACE || (namespace === USER && title.includes('/'));
  return isCodePage ? /\.(css|js|json)$/.exec(title)?.[1]?.replace(/^js$/, 'javascript') : undefined;
}
