import { joinPath } from '../names.js';
import { describeSite, readConfig, textAt, textsAt } from './config.js';
import type { Flavour } from './flavour.js';
import { HUGO } from './hugo.js';
import { folderUrlOf, htmlUrlOf, urlsUnder } from './urls.js';

const CONFIG = /(?:^|\/)_config\.yml$/;

/** Jekyll, which builds GitHub Pages. */
export const JEKYLL: Flavour = {
  title: 'Jekyll',
  markers: CONFIG,
  configFiles: CONFIG,
  syntax: [
    'attributes',
    'definition-lists',
    'abbreviations',
    'markdown-in-html',
    'liquid',
    'mdbook-math',
    'toc-markers',
    'site-html',
  ],
  openSite(folder, files) {
    const config = readConfig(files, joinPath(folder, '_config.yml'));
    // A collection's folder starts with an underscore, which its URLs lack.
    const style = textAt(config, 'permalink') === 'pretty' ? folderUrlOf : htmlUrlOf;
    const byName = urlsUnder(folder, (name) => style(name.replace(/^_/, '')));
    return {
      folder,
      description: describeSite(joinPath(folder, '_config.yml'), config, 'title'),
      roots: [folder],
      url: (textAt(config, 'url') ?? '') + (textAt(config, 'baseurl') ?? ''),
      urlsOf: (page) => [...textsAt(page.meta, 'permalink'), ...byName(page), ...textsAt(page.meta, 'redirect_from')],
      pathsFor: (address, _from, isInclude) => (isInclude ? [joinPath(folder, `_includes/${address}`)] : []),
    };
  },
  titleOf: HUGO.titleOf,
  newPage: HUGO.newPage,
  isPartial: (path) => /(?:^|\/)_includes\//.test(path),
};
