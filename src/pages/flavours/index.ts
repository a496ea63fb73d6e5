/** The table of flavours, and how one is recognised from its marker files. */
import { isUnder } from '../names.js';
import { ANTORA } from './antora.js';
import { AZURE } from './azure.js';
import { DOCUSAURUS } from './docusaurus.js';
import { type ConfigFiles, type Flavour, GITIGNORE, type Site } from './flavour.js';
import { GITHUB } from './github.js';
import { GITLAB } from './gitlab.js';
import { HUGO } from './hugo.js';
import { JEKYLL } from './jekyll.js';
import { MARKDOWN } from './markdown.js';
import { MDBOOK } from './mdbook.js';
import { MKDOCS } from './mkdocs.js';
import { OBSIDIAN } from './obsidian.js';
import { SPHINX } from './sphinx.js';

/** Of markers at the same depth, the flavour that comes first wins. */
export const FLAVOUR_NAMES = [
  'mkdocs',
  'docusaurus',
  'hugo',
  'mdbook',
  'antora',
  'azure',
  'obsidian',
  'sphinx',
  'jekyll',
  'gitlab',
  'github',
  'markdown',
] as const;

export type FlavourName = (typeof FLAVOUR_NAMES)[number];

export const FLAVOURS: Record<FlavourName, Flavour> = {
  mkdocs: MKDOCS,
  docusaurus: DOCUSAURUS,
  hugo: HUGO,
  mdbook: MDBOOK,
  antora: ANTORA,
  obsidian: OBSIDIAN,
  azure: AZURE,
  sphinx: SPHINX,
  jekyll: JEKYLL,
  gitlab: GITLAB,
  github: GITHUB,
  markdown: MARKDOWN,
};

const MAX_SITE_DEPTH = 2;
const MAX_SITES = 50;
/** A marker in these folders belongs to a dependency, a test or a template. */
const FOREIGN_FOLDER =
  /(?:^|\/)(?:node_modules|_?vendor|themes|tests?|testdata|fixtures|examples?|templates?|\..*)(?:\/|$)/;

const PATTERNS = Object.values(FLAVOURS).flatMap(({ markers, configFiles }) =>
  [markers ?? [], configFiles ?? []].flat(),
);
const TOOL_FILE = new RegExp([...new Set(PATTERNS)].map(({ source }) => source).join('|'));

/** Whether a path is a marker or a configuration file of any flavour. */
export const isToolFile = (path: string): boolean => path === GITIGNORE || TOOL_FILE.test(path);

export const findFlavour = (name: FlavourName | undefined): Flavour | undefined => name && FLAVOURS[name];

const depthOf = (folder: string): number => (folder === '' ? 0 : folder.split('/').length);

/** Returns the folders that a flavour's markers are in, the shallowest first. */
function findMarkedFolders({ markers, confirmMarker }: Flavour, files: ConfigFiles): string[] {
  const folders = files.paths.flatMap((path) => {
    const match = markers?.exec(path);
    const folder = path.slice(0, match?.index);
    const isMarker = match && depthOf(folder) <= MAX_SITE_DEPTH && !FOREIGN_FOLDER.test(folder);
    return isMarker && (confirmMarker?.(path, folder, files) ?? true) ? [folder] : [];
  });
  return [...new Set(folders)].sort((a, b) => depthOf(a) - depthOf(b));
}

/** Returns the flavour whose marker is nearest to the top, or `markdown` if there is none. */
export function detectFlavour(files: ConfigFiles): FlavourName {
  const found = FLAVOUR_NAMES.flatMap((name) =>
    findMarkedFolders(FLAVOURS[name], files)
      .slice(0, 1)
      .map((folder) => ({ name, depth: depthOf(folder) })),
  );
  const marked = found.sort((a, b) => a.depth - b.depth)[0]?.name ?? 'markdown';
  const isWeak = ['gitlab', 'github', 'markdown'].includes(marked);
  return (isWeak && FLAVOUR_NAMES.find((name) => FLAVOURS[name].isLikely?.(files))) || marked;
}

/** Returns a site for each marked folder that is not within another site's pages, or one at the top if none is marked. */
export function openSites(flavour: Flavour, files: ConfigFiles): Site[] {
  const sites: Site[] = [];
  for (const folder of findMarkedFolders(flavour, files)) {
    const isTaken = sites.some(({ roots }) => roots.some((root) => isUnder(`${folder}/`, root)));
    if (!isTaken && sites.length < MAX_SITES) sites.push(flavour.openSite(folder, files));
  }
  return sites.length > 0 ? sites : [flavour.openSite('', files)];
}
