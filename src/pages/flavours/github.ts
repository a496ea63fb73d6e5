import { lastSegment } from '../names.js';
import { withoutExtension } from '../paths.js';
import type { Flavour } from './flavour.js';
import { hyphensAsSpaces, pageWithHyphens } from './titles.js';
import { isIndexName, urlsUnder } from './urls.js';

/** The wiki of a repository on GitHub, or a Gollum wiki. */
export const GITHUB: Flavour = {
  title: 'GitHub wiki',
  markers: /^(?:Home|_Sidebar|_Footer)\.\w+$/,
  syntax: ['block-ids', 'gollum', 'lenient-links', 'site-html'],
  openSite: (folder) => ({
    folder,
    roots: [folder],
    urlsOf: urlsUnder(
      folder,
      (name) => (/^home$/i.test(name) ? '/' : `/${name}`),
      (name) => `/${name}`,
    ),
    // GitHub serves the pages under `/owner/project/wiki/`.
    pathsFor: (address) =>
      /^(?:\.\.\/|\/[^/]+\/[^/]+\/)?wiki\/(.+)$/
        .exec(address)
        ?.slice(1)
        .map((name) => `${name}.md`) ?? [],
    addressOf: ({ path, isPage }) => (isPage ? lastSegment(withoutExtension(path)) : undefined),
  }),
  titleOf: ({ name }, heading) => (isIndexName(name) ? heading : hyphensAsSpaces(name)),
  newPage: pageWithHyphens,
  hasSubpages: true,
  usesWikiLinks: true,
};
