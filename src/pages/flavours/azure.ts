import { percentDecode } from '../../markup/urls.js';
import { joinPath, lastSegment, withoutFolder } from '../names.js';
import { AZURE_ORDER_FILE, withoutExtension } from '../paths.js';
import type { Flavour } from './flavour.js';

/** A wiki of Azure DevOps. Its file names have `-` for a space, and `%2D` for a hyphen. */
export const AZURE: Flavour = {
  title: 'Azure DevOps wiki',
  markers: /(?:^|\/)(?:\.order|\.attachments\/.+)$/,
  syntax: [
    'containers',
    'tight-headings',
    'azure-wiki',
    'lenient-links',
    'lenient-tables',
    'lenient-math',
    'site-html',
  ],
  openSite: (folder) => ({
    folder,
    roots: [folder],
    uploadFolder: () => joinPath(folder, '.attachments'),
    addressOf: ({ path, isPage }) =>
      `/${isPage ? withoutFolder(withoutExtension(path), folder) : percentDecode(withoutFolder(path, folder))}`,
  }),
  titleOf: ({ path }) => percentDecode(lastSegment(withoutExtension(path)).replaceAll('-', ' ')),
  // A name without spaces is taken to be spelt this way already.
  encodeSegment: (segment) =>
    (segment.includes(' ') ? segment.replaceAll('-', '%2D').replaceAll(' ', '-') : segment).replaceAll('#', '%23'),
  hasSubpages: true,
  linksFromTop: true,
  orderFile: AZURE_ORDER_FILE,
};
