import { joinPath, parentOf, relativePath } from '../names.js';
import { withoutExtension } from '../paths.js';
import type { Flavour } from './flavour.js';
import { GITHUB } from './github.js';

/** The wiki of a project on GitLab. */
export const GITLAB: Flavour = {
  ...GITHUB,
  title: 'GitLab wiki',
  markers: /^(?:(?:home|_sidebar)\.\w+|\.gitlab\/redirects\.yml)$/,
  syntax: [
    'containers',
    'attributes',
    'definition-lists',
    'python-toc',
    'gitlab',
    'inapplicable-tasks',
    'gollum',
    'lenient-links',
    'site-html',
  ],
  openSite: (folder) => ({
    folder,
    roots: [folder],
    // GitLab looks for a link to `uploads/` from the top, whichever page has it.
    pathsFor: (address) => (address.startsWith('uploads/') ? [joinPath(folder, address)] : []),
    addressOf: ({ path, isPage }, from) =>
      isPage ? `/${withoutExtension(path)}` : `./${relativePath(parentOf(from.path), path)}`,
  }),
  usesWikiLinks: false,
  linksFromTop: true,
};
