/** Picks values out of a tool's configuration, which may hold anything. */
import { readScriptData, readYamlData } from '../config-data.js';
import { joinPath, joinRelative } from '../names.js';
import { parseToml } from '../toml-header.js';
import { isMapping } from '../yaml.js';
import type { ConfigFiles, Description } from './flavour.js';

/** Returns the path of the first of these files that a folder has. */
export const findConfig = (files: ConfigFiles, folder: string, names: string[]): string | undefined =>
  names.map((name) => joinPath(folder, name)).find((path) => files.text(path) !== undefined);

/** Reads YAML, TOML, JSON or the literals of a script, by the path's extension. Returns `undefined` if it cannot. */
export function parseConfig(path: string, text: string): unknown {
  if (/\.[cm]?[jt]s$/.test(path)) return readScriptData(text);
  try {
    return path.endsWith('.toml') ? parseToml(text) : path.endsWith('.json') ? JSON.parse(text) : readYamlData(text);
  } catch {
    return undefined;
  }
}

/** Returns a file's data, or `undefined` if it is missing or cannot be read. */
export const readConfig = (files: ConfigFiles, path: string | undefined): unknown =>
  path ? files.data(path) : undefined;

/** Follows keys into nested mappings. Letter case is ignored, as Hugo ignores it. */
export const valueAt = (data: unknown, ...keys: string[]): unknown =>
  keys.reduce(
    (value, key) =>
      isMapping(value)
        ? Object.entries(value).find(([one]) => one.toLowerCase() === key.toLowerCase())?.[1]
        : undefined,
    data,
  );

export function textAt(data: unknown, ...keys: string[]): string | undefined {
  const value = valueAt(data, ...keys);
  return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
}

/** Returns a list's items, a single value as a list of one, and no items for `undefined`. */
export const listAt = (data: unknown, ...keys: string[]): unknown[] => [valueAt(data, ...keys) ?? []].flat();

export const textsAt = (data: unknown, ...keys: string[]): string[] =>
  listAt(data, ...keys).filter((item) => typeof item === 'string');

/** Returns the description of a site whose title is at these keys of its configuration. */
export const describeSite = (
  source: string | undefined,
  config: unknown,
  ...keys: string[]
): Description | undefined => (source === undefined ? undefined : { source, title: textAt(config, ...keys) });

/** Resolves folders against the site's, and returns those that exist. */
export const existingFolders = (files: ConfigFiles, folder: string, relative: (string | undefined)[]): string[] => [
  ...new Set(
    relative.flatMap((one) => (one === undefined ? [] : (joinRelative(folder, one) ?? []))).filter(files.hasFolder),
  ),
];

/** Returns the folder of a site's pages, or the site's own if there is no such folder. */
export const rootFolder = (files: ConfigFiles, folder: string, relative: string): string =>
  existingFolders(files, folder, [relative])[0] ?? folder;
