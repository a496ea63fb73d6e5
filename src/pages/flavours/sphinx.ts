import type { Flavour } from './flavour.js';
import { headingOrFileName, slugOf } from './titles.js';
import { htmlUrlOf, urlsUnder } from './urls.js';

/** Sphinx. Its `conf.py` is a program and is not read, and its order comes from the pages' `toctree` directives. */
export const SPHINX: Flavour = {
  title: 'Sphinx',
  markers: /(?:^|\/)(?:index|contents)\.rst$/,
  syntax: ['containers', 'attributes', 'definition-lists', 'site-html'],
  openSite: (folder) => ({ folder, roots: [folder], urlsOf: urlsUnder(folder, htmlUrlOf) }),
  titleOf: ({ name }, heading) => headingOrFileName(name, heading),
  newPage: (title) => ({ segment: slugOf(title), text: `${title}\n${'='.repeat(2 * title.length)}\n\n` }),
  hasToctrees: true,
  pageExtension: 'rst',
};
