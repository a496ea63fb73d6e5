/** The pages in the package's content/ folder, with which a new wiki starts. */

import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { foldName } from '../pages/names.js';
import { formatOf, locate } from '../pages/paths.js';
import { packageFile } from '../runtime/package-file.js';
import { hashObject } from '../store/objects/objects.js';

const CONTENT_DIRECTORY = packageFile('content');

export interface StarterPage {
  name: string;
  content: Buffer;
}

export const STARTER_PAGES: readonly StarterPage[] = readdirSync(CONTENT_DIRECTORY, {
  recursive: true,
  encoding: 'utf8',
})
  .filter((file) => formatOf(file))
  .map((file) => ({
    name: locate(file.replaceAll(sep, '/'), 'plain').name,
    content: readFileSync(join(CONTENT_DIRECTORY, file)),
  }));

/** A wiki's own authors write these, so there is no built-in fallback when they are missing. */
const NOT_BUILT_IN = ['Home', 'Sandbox'];

const BUILT_IN_PAGES = new Map(
  STARTER_PAGES.filter(({ name }) => !NOT_BUILT_IN.includes(name)).map((page) => [foldName(page.name), page]),
);

/** Returns the help or action page that Sheaf ships under a name, or `undefined` if there is none. */
export const findBuiltInPage = (name: string): StarterPage | undefined => BUILT_IN_PAGES.get(foldName(name));

/** Whether a name is that of a built-in page other than the help pages. */
export const isActionPage = (name: string): boolean => BUILT_IN_PAGES.has(foldName(name)) && !/^Help\b/.test(name);

/** Whether a page is one that a new wiki starts with, and nobody has changed. */
export const isUntouchedStarter = ({ name, oid }: { name: string; oid: string }): boolean =>
  STARTER_PAGES.some((page) => page.name === name && hashObject('blob', page.content) === oid);
