import { isUnder, joinPath, joinRelative, parentOf } from '../names.js';
import { ANTORA_NAV } from '../navigation/antora.js';
import { isMapping } from '../yaml.js';
import { describeSite, readConfig, rootFolder, textAt, textsAt, valueAt } from './config.js';
import type { ConfigFiles, Flavour, SitePage } from './flavour.js';
import { headingOrFileName, slugOf } from './titles.js';

/** `version@component:module:family$path`, of which only the path is required. */
const RESOURCE_ID = /^(?:[^@:$/]+@)?(?:(?:([^:$/]+):(?=[^:$/]*:))?([^:$/]*):)?(?:(\w+)\$)?(.+)$/s;
const IN_MODULE = /(?:^|\/)modules\/([^/]+)\/(?:(\w+)\/)?(.+)$/s;

/** Returns the attributes of `antora.yml`, and of the files that pages conventionally include for theirs. */
function attributesOf(config: unknown, folder: string, files: ConfigFiles): Record<string, string> {
  const texts = files.paths.filter((path) => isUnder(path, folder) && path.endsWith('attributes.adoc')).map(files.text);
  const included = [...texts.join('\n').matchAll(/^:([\w-]+): +([^{\n]+)$/gm)].map(([, key, value]) => [key, value]);
  const declared = valueAt(config, 'asciidoc', 'attributes');
  // An `@` at the end only lets a page override the value.
  const own = Object.keys(isMapping(declared) ? declared : {}).map((key) => [
    key,
    (textAt(declared, key) ?? '').replace(/@$/, ''),
  ]);
  return Object.fromEntries([...included.filter(([key]) => key !== 'imagesdir'), ...own]);
}

/** One component of an Antora site. */
export const ANTORA: Flavour = {
  title: 'Antora',
  markers: /(?:^|\/)antora\.yml$/,
  configFiles: /(?:^|\/)(?:antora\.yml|modules\/[^/]+\/[^/]+\.adoc|_?attributes\.adoc)$/,
  syntax: [],
  openSite(folder, files) {
    const moduleFolder = (module: string): string => joinPath(folder, `modules/${module || 'ROOT'}`);
    const targetFrom =
      (from: string) =>
      ({ path }: Pick<SitePage, 'path'>): string | undefined => {
        const [, module, family, rest] = IN_MODULE.exec(path) ?? [];
        return family === 'pages' ? `${module === IN_MODULE.exec(from)?.[1] ? '' : `${module}:`}${rest}` : undefined;
      };
    const config = readConfig(files, joinPath(folder, 'antora.yml'));
    const isForeign = (address: string): boolean =>
      ![undefined, textAt(config, 'name')].includes(RESOURCE_ID.exec(address)?.[1]);
    return {
      folder,
      description: describeSite(joinPath(folder, 'antora.yml'), config, 'title'),
      attributes: attributesOf(config, folder, files),
      roots: [rootFolder(files, folder, 'modules/ROOT/pages'), rootFolder(files, folder, 'modules')],
      navigation: textsAt(config, 'nav')
        .map((one) => joinPath(folder, one))
        .map((path) => ({ path, format: ANTORA_NAV, targetOf: targetFrom(path) })),
      isForeign,
      pathsFor(address, from) {
        const [, , module = IN_MODULE.exec(from)?.[1] ?? '', family, rest = ''] = RESOURCE_ID.exec(address) ?? [];
        if (isForeign(address)) return [];
        if (rest.startsWith('./') && !family) return [joinRelative(parentOf(from), rest) ?? ''];
        const families = family
          ? [`${family}s`, `assets/${family}s`]
          : ['pages', 'images', 'assets/images', 'attachments'];
        return families.flatMap((one) => joinRelative(`${moduleFolder(module)}/${one}`, rest) ?? []);
      },
      uploadFolder: (page) =>
        IN_MODULE.test(page) ? `${moduleFolder(IN_MODULE.exec(page)?.[1] ?? '')}/images` : undefined,
      addressOf: (target, from) => targetFrom(from.path)(target) ?? IN_MODULE.exec(target.path)?.[3],
    };
  },
  titleOf: ({ name }, heading) => headingOrFileName(name, heading),
  newPage: (title) => ({ segment: slugOf(title), text: `= ${title}\n\n` }),
  pageExtension: 'adoc',
  isPartial: (path) => IN_MODULE.test(path) && IN_MODULE.exec(path)?.[2] !== 'pages',
};
