import { joinPath } from '../names.js';
import { SUMMARY_NAV } from '../navigation/summary.js';
import { describeSite, readConfig, rootFolder, textAt } from './config.js';
import type { Flavour } from './flavour.js';
import { headingOrFileName, pageWithHeading } from './titles.js';
import { htmlUrlOf, pathUnder, urlsUnder } from './urls.js';

const CONFIG = /(?:^|\/)(?:book\.toml|SUMMARY\.md)$/;

/** mdBook. A `SUMMARY.md` without `book.toml`, as GitBook has, is read the same way. */
export const MDBOOK: Flavour = {
  title: 'mdBook',
  markers: CONFIG,
  configFiles: CONFIG,
  syntax: [
    'code-titles',
    'definition-lists',
    'mdbook-directives',
    'hidden-lines',
    'mdbook-math',
    'admonition-fences',
    'mdbook-html',
    'toc-markers',
    'site-html',
  ],
  openSite(folder, files) {
    const config = readConfig(files, joinPath(folder, 'book.toml'));
    const hasOwnSummary = files.text(joinPath(folder, 'SUMMARY.md')) !== undefined;
    const root = rootFolder(files, folder, textAt(config, 'book', 'src') ?? (hasOwnSummary ? '' : 'src'));
    return {
      folder,
      description: describeSite(joinPath(folder, 'book.toml'), config, 'book', 'title'),
      roots: [root],
      url: textAt(config, 'output', 'html', 'site-url'),
      navigation: [{ path: joinPath(root, 'SUMMARY.md'), format: SUMMARY_NAV, targetOf: pathUnder(root) }],
      urlsOf: urlsUnder(root, htmlUrlOf),
    };
  },
  titleOf: ({ name }, heading) => headingOrFileName(name, heading),
  newPage: pageWithHeading,
};
