/** Converts between DokuWiki's ids, such as `a:b`, and the wiki's names, such as `a/b`. */

const RELATIVE_START = /^(?:\.{1,2}[:/]?|~[:/]?)/;
const PREFIXED_NAME = /^([\w.-]+):(.*)$/s;

/** An id without a namespace is relative to the current page's, and a bare namespace means its `start` page. */
export function toPageName(id: string): string {
  const marker = RELATIVE_START.exec(id)?.[0] ?? '';
  const rest = id.slice(marker.length);
  const segments = rest.split(/[:/]/).map((segment) => segment.trim());
  const path = [...segments.slice(0, -1).filter(Boolean), segments.at(-1) || 'start'].join('/');
  if (marker.startsWith('~')) return `/${path}`;
  if (marker.startsWith('..')) return `../${path}`;
  return marker || segments.length === 1 ? `./${path}` : path;
}

/** A bare file name stays bare, so that it also finds an attachment of the page itself. */
export function toFileName(id: string): string {
  const name = toPageName(id);
  return name.includes('/') ? name.replace(/^\.\/(?=[^/]+$)/, '') : `/${name}`;
}

/** Returns the id for a page name: absolute, or relative to the current namespace if the name is relative. */
export function formatDokuWikiId(name: string): string {
  if (PREFIXED_NAME.test(name)) return name.replace(':', '>');
  const id = name.replaceAll('/', ':');
  if (name.startsWith('/')) return `~${id}`;
  if (/^\.\/[^/.~][^/]*$/.test(name)) return name.slice(2);
  return name.includes('/') ? id : `:${id}`;
}
