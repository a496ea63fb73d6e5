import type { Flavour } from './flavour.js';
import { hyphensAsSpaces, pageWithHyphens } from './titles.js';
import { isIndexName } from './urls.js';

/** The wiki of a repository on GitHub, or a Gollum wiki. */
export const GITHUB: Flavour = {
  title: 'GitHub wiki',
  markers: /^(?:Home|_Sidebar|_Footer)\.\w+$/,
  syntax: ['gollum', 'lenient-links', 'site-html'],
  openSite: (folder) => ({ folder, roots: [folder] }),
  titleOf: ({ name }, heading) => (isIndexName(name) ? heading : hyphensAsSpaces(name)),
  newPage: pageWithHyphens,
  hasSubpages: true,
  usesWikiLinks: true,
};
