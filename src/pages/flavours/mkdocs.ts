import { joinPath, joinRelative, lastSegment, parentOf } from '../names.js';
import { MKDOCS_NAV } from '../navigation/mkdocs.js';
import { SUMMARY_NAV } from '../navigation/summary.js';
import { isMapping } from '../yaml.js';
import { describeSite, findConfig, listAt, readConfig, rootFolder, textAt, textsAt, valueAt } from './config.js';
import type { Flavour } from './flavour.js';
import { headingOrFileName, pageWithHeading } from './titles.js';
import { folderUrlOf, htmlUrlOf, pathsInOriginal, pathUnder, urlsUnder } from './urls.js';

/** The files with which the awesome-pages and awesome-nav plugins order a folder. */
const FOLDER_FILES = ['.nav.yml', '.pages'];

/** Returns the folders in which the extensions that include files look for them. */
function includeFoldersOf(config: unknown): string[] {
  const extensions = listAt(config, 'markdown_extensions');
  const names = ['pymdownx.snippets', 'markdown_include.include', 'mdx_include'];
  return extensions.flatMap((extension) => names.flatMap((name) => textsAt(extension, name, 'base_path')));
}

/** MkDocs, with the extensions that Material sites commonly switch on. */
export const MKDOCS: Flavour = {
  title: 'MkDocs',
  markers: /(?:^|\/)mkdocs\.ya?ml$/,
  configFiles: /(?:^|\/)(?:mkdocs[\w.-]*\.ya?ml|\.pages|\.nav\.yml|SUMMARY\.md)$/,
  syntax: [
    'abbreviations',
    'arithmatex',
    'attributes',
    'caret-tilde',
    'code-annotations',
    'code-shebangs',
    'code-titles',
    'critic',
    'definition-lists',
    'highlight',
    'icons',
    'includes',
    'jinja',
    'keys',
    'markdown-in-html',
    'mkdocstrings',
    'python-markdown',
    'python-toc',
    'slash-blocks',
    'snippets',
    'tight-headings',
    'site-html',
  ],
  openSite(folder, files) {
    const path = findConfig(files, folder, ['mkdocs.yml', 'mkdocs.yaml']);
    const own = readConfig(files, path);
    const parentPath = textAt(own, 'INHERIT') && joinRelative(folder, textAt(own, 'INHERIT') ?? '');
    const inherited = readConfig(files, parentPath || undefined);
    const config = { ...(isMapping(inherited) && inherited), ...(isMapping(own) && own) };
    const rootIn = (one: string): string => rootFolder(files, one, textAt(config, 'docs_dir') ?? 'docs');
    const root = rootIn(folder);
    // A translation inherits the original's configuration, and has only the pages that are translated.
    const original = parentPath && parentOf(parentPath) !== folder ? parentOf(parentPath) : undefined;
    const includeFolders = [...includeFoldersOf(config), ''].flatMap((one) => joinRelative(folder, one) ?? []);
    const targetOf = pathUnder(root);
    const summary = valueAt(own, 'nav') ? undefined : findConfig(files, root, ['SUMMARY.md']);
    return {
      folder,
      description: describeSite(path, config, 'site_name'),
      roots: [root],
      staticFolders: [
        joinPath(folder, textAt(config, 'theme', 'custom_dir') ?? root),
        ...(original === undefined ? [] : [rootIn(original)]),
      ],
      omittedSyntax: /macros|markdownextradata/.test(JSON.stringify(listAt(config, 'plugins'))) ? [] : ['jinja'],
      url: textAt(config, 'site_url'),
      navigation: summary
        ? [{ path: summary, format: SUMMARY_NAV, targetOf }]
        : path
          ? [{ path, format: MKDOCS_NAV, targetOf }]
          : [],
      otherListings: files.paths
        .filter((one) => FOLDER_FILES.includes(lastSegment(one)))
        .map((one) => ({ path: one, format: MKDOCS_NAV, targetOf: pathUnder(parentOf(one)) })),
      describeFolder(described) {
        const source = findConfig(files, described, FOLDER_FILES);
        const data = readConfig(files, source);
        const order = listAt(data, 'nav')
          .flatMap((entry) => (isMapping(entry) ? Object.values(entry) : [entry]))
          .map(String);
        return source ? { source, title: textAt(data, 'title'), order } : undefined;
      },
      urlsOf: urlsUnder(root, valueAt(config, 'use_directory_urls') === false ? htmlUrlOf : folderUrlOf),
      pathsFor(address, from, isInclude) {
        if (!isInclude) return original === undefined ? [] : pathsInOriginal(address, from, root, rootIn(original));
        return [...includeFolders, root].flatMap((one) => joinRelative(one, address) ?? []);
      },
    };
  },
  titleOf: ({ name }, heading) => headingOrFileName(name, heading),
  newPage: pageWithHeading,
};
