import type { Wiki } from '../wiki.js';

/** Returns a line that tells the operator which flavour applies and where its pages are, or `undefined` if none does. */
export function describeFlavour({ fullIndex: { sites }, settings }: Wiki): string | undefined {
  if (!sites.flavour || settings.flavour === 'markdown') return undefined;
  const folders = sites.all.flatMap(({ roots: [root] }) => (root ? `${root}/` : []));
  return `Flavour: ${sites.flavour.title}${folders.length > 0 ? `, with its pages in ${folders.join(', ')}` : ''}`;
}
