import { withMeta } from '../front-matter.js';
import { isUnder, joinPath, lastSegment, parentOf, relativePath, withoutFolder } from '../names.js';
import { isMapping } from '../yaml.js';
import { describeSite, existingFolders, findConfig, listAt, readConfig, textAt, textsAt, valueAt } from './config.js';
import type { ConfigFiles, Flavour, SitePage } from './flavour.js';
import { headingOrFileName, slugOf } from './titles.js';
import { asFolderUrl } from './urls.js';

const withExtensions = (...stems: string[]): string[] =>
  stems.flatMap((stem) => ['toml', 'yaml', 'yml', 'json'].map((extension) => `${stem}.${extension}`));
const CONFIG_NAMES = withExtensions('hugo', 'config', 'config/_default/hugo', 'config/_default/config');
const BUNDLE = /(?:^|\/)_?index\.[\w.-]+$/;
const INDEX = /(?:^|\/)_?index$/;

/** Returns a section of the configuration, which may be a file of its own. */
const sectionOf = (config: unknown, key: string, folder: string, files: ConfigFiles): unknown =>
  valueAt(config, key) ?? readConfig(files, findConfig(files, folder, withExtensions(`config/_default/${key}`)));

/** Fills a pattern of `permalinks`, such as `/:year/:slug/`. */
function fillPermalink(pattern: string, path: string, { meta }: SitePage): string {
  const [year, month, day] = JSON.stringify(meta.date ?? '').match(/\d+/g) ?? [];
  const [file, title] = [lastSegment(path), slugOf(meta.title ?? lastSegment(path))];
  const slug = textAt(meta, 'slug');
  const values: Record<string, string | undefined> = { year, month, day, title, slug: slug ?? title };
  Object.assign(values, {
    section: path.split('/')[0],
    sections: parentOf(path),
    filename: file,
    contentbasename: file,
  });
  return pattern.replace(
    /:(\w+)/g,
    (_token, key: string) => (Object.hasOwn(values, key) && values[key]) || slug || file,
  );
}

export const HUGO: Flavour = {
  title: 'Hugo',
  markers: /(?:^|\/)(?:config\/_default\/)?(?:hugo|config)\.(?:toml|ya?ml|json)$/,
  configFiles: /(?:^|\/)(?:hugo|config|config\/_default\/\w+)\.(?:toml|ya?ml|json)$/,
  syntax: ['shortcodes', 'attributes', 'definition-lists', 'code-titles', 'arithmatex', 'site-html'],
  confirmMarker: (marker, folder, files) =>
    !marker.includes('.github/') && (/hugo\.\w+$/.test(marker) || files.hasFolder(joinPath(folder, 'content'))),
  openSite(folder, files) {
    const source = findConfig(files, folder, CONFIG_NAMES);
    const config = readConfig(files, source);
    const configured = sectionOf(config, 'languages', folder, files);
    const mainLanguage = textAt(config, 'defaultContentLanguage') ?? 'en';
    const languages = [...new Set([mainLanguage, ...(isMapping(configured) ? Object.keys(configured) : [])])];
    const mounts = listAt(sectionOf(config, 'module', folder, files), 'mounts');
    const mounted = (target: RegExp, lang?: string): (string | undefined)[] =>
      mounts
        .filter((one) => target.test(textAt(one, 'target') ?? '') && textAt(one, 'lang') === lang)
        .map((one) => textAt(one, 'source'));
    const folderOf = (lang: string): string | undefined =>
      existingFolders(files, folder, [textAt(configured, lang, 'contentDir'), ...mounted(/^content$/, lang)])[0];
    const root =
      folderOf(mainLanguage) ??
      existingFolders(files, folder, [textAt(config, 'contentDir'), ...mounted(/^content$/), 'content'])[0] ??
      folder;
    const others = languages
      .slice(1)
      .flatMap((lang) => (folderOf(lang) && folderOf(lang) !== root ? { lang, root: folderOf(lang) as string } : []));
    const permalinks = sectionOf(config, 'permalinks', folder, files);

    const keepsCase = valueAt(config, 'disablePathToLower') === true;
    const urlize = (path: string): string => (keepsCase ? path : path.toLowerCase()).replaceAll(' ', '-');

    /** Splits a page's name into its language and its path within that language. */
    function parse({ name }: SitePage): { path: string; lang?: string } | undefined {
      const other = others.find((one) => isUnder(name, one.root));
      if (!other && !isUnder(name, root)) return undefined;
      const path = withoutFolder(name, other?.root ?? root);
      const [, stem = '', suffix = ''] = /^(.+)\.([a-z]{2}(?:-\w+)?)$/.exec(path) ?? [];
      const isLanguage = isMapping(configured) ? languages.includes(suffix) : suffix !== '';
      return isLanguage ? { path: stem, lang: suffix } : { path, lang: other?.lang };
    }

    function urlsOf(page: SitePage): string[] {
      const { path: file, lang = mainLanguage } = parse(page) ?? {};
      if (file === undefined) return [];
      const path = file.replace(INDEX, '');
      const [section = '', slug] = [path.split('/')[0], textAt(page.meta, 'slug')];
      const pattern = /_index$/.test(file)
        ? undefined
        : (textAt(permalinks, section) ?? textAt(permalinks, 'page', section));
      const own = pattern ? fillPermalink(pattern, path, page) : slug ? joinPath(parentOf(path), slug) : path;
      const prefixes = lang === mainLanguage ? ['', lang] : [lang];
      const urls = prefixes.flatMap((prefix) => [own, path].map((one) => urlize(`${prefix}/${one}`)));
      return [...textsAt(page.meta, 'url'), ...urls, ...(page.meta.aliases ?? [])].map(asFolderUrl);
    }

    return {
      folder,
      description: describeSite(source, config, 'title'),
      roots: [root, ...others.map((one) => one.root)],
      staticFolders: existingFolders(files, folder, [
        ...textsAt(config, 'staticDir'),
        ...mounted(/^static$/),
        'static',
        'assets',
      ]),
      url: textAt(config, 'baseURL'),
      urlsOf,
      variantOf(page) {
        const parsed = parse(page);
        return parsed && { original: joinPath(root, parsed.path), lang: parsed.lang };
      },
      describeFolder(path) {
        const { lang } = others.find((one) => one.root === path) ?? {};
        if (!lang || !source) return undefined;
        return { source, title: textAt(configured, lang, 'label') ?? textAt(configured, lang, 'languageName') ?? lang };
      },
      // The files of a bundle lie beside its page.
      uploadFolder: (page) => (BUNDLE.test(page) ? parentOf(page) : undefined),
      addressOf({ path, isPage }, from) {
        const home = [...others.map((one) => one.root), root].find((one) => isUnder(path, one));
        if (home === undefined) return undefined;
        if (isPage) return `{{< relref "/${withoutFolder(path, home)}" >}}`;
        // Hugo leaves a file's address as it is, so that has to be relative to the page's URL.
        const isInBundle = BUNDLE.test(from.path) && isUnder(path, parentOf(from.path));
        return isInBundle ? undefined : relativePath(urlsOf(from)[0]?.slice(1, -1) ?? '', withoutFolder(path, home));
      },
    };
  },
  titleOf: ({ name }, heading) => headingOrFileName(name, heading),
  newPage: (title) => ({ segment: slugOf(title), text: withMeta('\n', 'title', title) }),
  hasDrafts: true,
};
