import { isUnder, joinPath, joinRelative, lastSegment, parentOf, withoutFolder } from '../names.js';
import { UNREAD_NAV } from '../navigation/nav-format.js';
import { SIDEBARS_NAV } from '../navigation/sidebars.js';
import { describeSite, existingFolders, findConfig, listAt, readConfig, textAt, textsAt, valueAt } from './config.js';
import type { ConfigFiles, Flavour, NavigationFile, SitePage } from './flavour.js';
import { headingOrFileName, pageWithHeading } from './titles.js';
import { asFolderUrl, isIndexName, pathsInOriginal } from './urls.js';

const TRANSLATED_DOCS = /^(?:.*\/)?i18n\/[^/]+\/docusaurus-plugin-content-docs\/current(?=\/)/;
const SCRIPTS = ['js', 'ts', 'mjs', 'cjs', 'mts'];

/** A folder of documents, as one instance of the docs, blog or pages plugin publishes it. */
interface Collection {
  root: string;
  route: string;
  sidebars?: string;
}

/** Removes the numbers that only order files, as in `02-setup`. Dates and versions stay. */
const withoutNumbers = (name: string): string =>
  name.replace(/(?<=^|\/)(?!\d+[-_.]\d)\d+\s*[-_.]+\s*(?=[^-_.\s/])/g, '');

function idOf({ name, meta }: SitePage, root: string): string {
  const id = withoutNumbers(withoutFolder(name, root));
  return joinPath(parentOf(id), textAt(meta, 'id') ?? lastSegment(id));
}

const idIn =
  (root: string) =>
  (page: SitePage): string | undefined =>
    isUnder(page.path, root) ? idOf(page, root) : undefined;

function urlsIn({ root, route }: Collection, page: SitePage): string[] {
  const id = idOf(page, root);
  const slug = textAt(page.meta, 'slug');
  const isIndex =
    isIndexName(page.name) || lastSegment(page.name) === lastSegment(parentOf(withoutFolder(page.name, root)));
  const bySlug = slug && (joinRelative(slug.startsWith('/') ? '' : parentOf(id), slug) ?? slug);
  const path = bySlug ?? (isIndex ? parentOf(id) : id).replace(/(?<=^|\/)(\d{4})-(\d\d)-(\d\d)-/, '$1/$2/$3/');
  const url = asFolderUrl(`${route}/${path}`);
  // The others still lead here when the configuration computes the route, so that it cannot be read.
  return [
    (isIndex && !slug) || path === '' ? url : url.slice(0, -1),
    `/${route}/${id}`,
    `/${path}`,
    `/${id}`,
    `/${route}/next/${path}`,
  ];
}

function collectionsOf(config: unknown, folder: string, files: ConfigFiles): Collection[] {
  const optionsOf = (entry: unknown): unknown => (Array.isArray(entry) ? entry[1] : undefined);
  const preset = listAt(config, 'presets').map(optionsOf).find(Boolean);
  const plugins = listAt(config, 'plugins').filter(
    (entry) => Array.isArray(entry) && /content-docs/.test(String(entry[0])),
  );
  const collection = (options: unknown, folders: string[], route: string): Collection[] =>
    existingFolders(files, folder, [textAt(options, 'path'), ...folders])
      .slice(0, 1)
      .map((root) => ({
        root,
        route: textAt(options, 'routeBasePath') ?? route,
        sidebars: textAt(options, 'sidebarPath'),
      }));
  const versions = textsAt(readConfig(files, joinPath(folder, 'versions.json')));
  const docs = collection(valueAt(preset, 'docs'), ['docs', '../docs'], 'docs');
  return [
    ...docs,
    ...plugins.flatMap((entry) => collection(optionsOf(entry), [], 'docs')),
    ...versions.flatMap((one) =>
      collection(
        { sidebarPath: `versioned_sidebars/version-${one}-sidebars.json` },
        [`versioned_docs/version-${one}`],
        `${docs[0]?.route ?? 'docs'}/${one}`,
      ),
    ),
    ...collection(valueAt(preset, 'blog'), ['blog'], 'blog'),
    ...collection(valueAt(preset, 'pages'), ['src/pages'], ''),
  ];
}

export const DOCUSAURUS: Flavour = {
  title: 'Docusaurus',
  markers: /(?:^|\/)(?:docusaurus\.config\.[cm]?[jt]s|sidebars\.(?:json|[cm]?[jt]s))$/,
  configFiles:
    /(?:^|\/)(?:(?:docusaurus\.config|[\w.-]*sidebars?[\w.-]*)\.(?:json|[cm]?[jt]s)|versions\.json|_category_\.(?:json|ya?ml))$/,
  syntax: ['mdx', 'containers', 'code-titles', 'site-html'],
  openSite(folder, files) {
    const configPath = findConfig(
      files,
      folder,
      SCRIPTS.map((one) => `docusaurus.config.${one}`),
    );
    const config = readConfig(files, configPath);
    const found = collectionsOf(config, folder, files);
    const collections = found.length > 0 ? found : [{ root: folder, route: 'docs' }];
    const { root } = collections[0] as Collection;
    const collectionOf = (path: string): Collection | undefined =>
      collections.findLast((one) => isUnder(path, one.root));
    const urlsOf = (page: SitePage): string[] => {
      const collection = collectionOf(page.path);
      return collection ? urlsIn(collection, page) : [];
    };
    const navigation = collections.flatMap(({ root: own, sidebars = '' }): NavigationFile[] => {
      const usual = own === root ? ['json', ...SCRIPTS].map((one) => `sidebars.${one}`) : [];
      const path = findConfig(files, folder, [joinRelative('', sidebars) ?? '', ...usual]);
      return path ? [{ path, format: SIDEBARS_NAV, targetOf: idIn(own), root: own === root ? undefined : own }] : [];
    });
    return {
      folder,
      description: describeSite(configPath, config, 'title'),
      roots: collections.map((one) => one.root),
      staticFolders: existingFolders(files, folder, [...textsAt(config, 'staticDirectories'), 'static']),
      url: (textAt(config, 'url') ?? '').replace(/\/$/, '') + (textAt(config, 'baseUrl') ?? ''),
      navigation,
      otherListings: [
        ...files.paths
          .filter((path) => /_category_\.\w+$/.test(path) || path === configPath)
          .map((path) => ({ path, format: UNREAD_NAV, targetOf: idIn(collectionOf(path)?.root ?? root) })),
        ...(configPath
          ? [{ path: configPath, format: UNREAD_NAV, targetOf: (page: SitePage) => urlsOf(page)[0] }]
          : []),
      ],
      urlsOf,
      pathsFor(address, from) {
        if (address.startsWith('@site/')) return [joinRelative(folder, address.slice('@site/'.length)) ?? ''];
        return pathsInOriginal(address, from, TRANSLATED_DOCS.exec(from)?.[0] ?? from, root);
      },
      describeFolder(category) {
        const source = findConfig(files, category, ['_category_.json', '_category_.yml', '_category_.yaml']);
        const data = readConfig(files, source);
        return source
          ? { source, title: textAt(data, 'label'), position: Number(textAt(data, 'position')) }
          : undefined;
      },
    };
  },
  titleOf: ({ name }, heading) => headingOrFileName(withoutNumbers(name), heading),
  newPage: pageWithHeading,
  hasDrafts: true,
  hasImports: true,
  isPartial: (path) => /(?:^|\/)_/.test(path),
};
