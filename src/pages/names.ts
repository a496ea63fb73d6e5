/** Page names: segments joined by `/`, always shown as typed and compared in folded form. */

const ASCII = /^[ -~]*$/;

/** Ignores what file systems ignore: letter case and Unicode normal form. */
export const foldCase = (text: string): string =>
  ASCII.test(text) ? text.toLowerCase() : text.toUpperCase().toLowerCase().replaceAll('ς', 'σ').normalize('NFC');

/** The form in which two names are the same page: case, normal form and space/underscore/hyphen are ignored. */
export const foldName = (name: string): string => foldCase(name).replace(/[_-]/g, ' ');

export const withoutAccents = (text: string): string =>
  ASCII.test(text)
    ? text
    : text
        .normalize('NFKD')
        .replace(/[\u0300-\u036f]/g, '')
        .normalize('NFC');

/** Normalises a typed name: trims each segment, drops empty ones, and converts to Unicode normal form C. */
export const normalizeName = (typed: string): string =>
  typed
    .split('/')
    .map((segment) => segment.trim())
    .filter(Boolean)
    .join('/')
    .normalize('NFC');

export const lastSegment = (name: string): string => name.slice(name.lastIndexOf('/') + 1);

/** Returns the name one level up, or the empty string at the top. It works for paths too. */
export const parentOf = (name: string): string => name.slice(0, Math.max(0, name.lastIndexOf('/')));

/** The names above this one, outermost first. */
export function ancestorsOf(name: string): string[] {
  const ancestors: string[] = [];
  for (let at = name.indexOf('/'); at >= 0; at = name.indexOf('/', at + 1)) ancestors.push(name.slice(0, at));
  return ancestors;
}

/** Whether a name or path lies in a folder, at any depth. Everything lies in the top folder, `''`. */
export const isUnder = (path: string, folder: string): boolean =>
  folder === '' || (path.startsWith(folder) && path[folder.length] === '/');

/** Returns the name or path of something in a folder. */
export const joinPath = (folder: string, rest: string): string =>
  folder && rest ? `${folder}/${rest}` : folder || rest;

/** Returns what follows the folder in a name or path that lies in it. */
export const withoutFolder = (path: string, folder: string): string => (folder ? path.slice(folder.length + 1) : path);

/** Resolves a relative name or path against a folder. Returns `undefined` if it climbs above the top. */
export function joinRelative(folder: string, relative: string): string | undefined {
  const segments = folder ? folder.split('/') : [];
  for (const segment of relative.split('/')) {
    if (segment === '..' && segments.pop() === undefined) return undefined;
    if (segment !== '..' && segment !== '.' && segment !== '') segments.push(segment);
  }
  return segments.join('/');
}

/** The path that leads from a folder to a file. */
export function relativePath(folder: string, path: string): string {
  const from = folder ? folder.split('/') : [];
  const to = path.split('/');
  let shared = 0;
  while (shared < from.length && shared < to.length - 1 && from[shared] === to[shared]) shared++;
  return [...from.slice(shared).map(() => '..'), ...to.slice(shared)].join('/');
}

/** Names sort by this key as in a dictionary, with subpages after their page and `Week 2` before `Week 10`. */
export const sortKey = (name: string): string =>
  withoutAccents(foldName(name))
    .replaceAll('/', '\x01')
    .replace(/\d+/g, (digits) => digits.padStart(10, '0'));

export const compareText = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

/** Matches names against a pattern, in folded form: `*` and `?` stay within a segment, `**` crosses them. */
export function globMatcher(glob: string): (name: string) => boolean {
  const wildcards: Record<string, string> = {
    '/**': '(?:/.*)?',
    '**/': '(?:.*/)?',
    '**': '.*',
    '*': '[^/]*',
    '?': '[^/]',
  };
  const source = foldName(glob).replace(
    /\/\*\*$|\*\*\/|\*\*|[*?]|[.+^${}()|[\]\\]/g,
    (token) => wildcards[token] ?? `\\${token}`,
  );
  if (source === '.*') return () => true;
  const pattern = new RegExp(`^${source}$`, 'su');
  return (name) => pattern.test(foldName(name));
}
