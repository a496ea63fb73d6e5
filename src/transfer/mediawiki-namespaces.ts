/** MediaWiki's built-in namespaces, by the numbers and English names that hold in every language. */

export const [MEDIA, SPECIAL, USER, FILE, INTERFACE, TEMPLATE, CATEGORY, MODULE] = [-2, -1, 2, 6, 8, 10, 14, 828];

const SUBJECTS = ['User', 'Project', 'File', 'MediaWiki', 'Template', 'Help', 'Category'];

export const CANONICAL_NAMESPACES: ReadonlyMap<number, string> = new Map([
  [MEDIA, 'Media'],
  [SPECIAL, 'Special'],
  [1, 'Talk'],
  ...SUBJECTS.flatMap((name, at): [number, string][] => [
    [USER + 2 * at, name],
    [USER + 2 * at + 1, `${name} talk`],
  ]),
]);

/** The content model that MediaWiki gives a page by its title alone, if that is not wikitext. */
export function modelByTitle(namespace: number | undefined, title: string): string | undefined {
  const holdsCode = namespace === INTERFACE || (namespace === USER && title.includes('/'));
  return holdsCode ? /\.(css|js|json)$/.exec(title)?.[1]?.replace(/^js$/, 'javascript') : undefined;
}
