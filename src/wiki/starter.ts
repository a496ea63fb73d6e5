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

/** These belong to a wiki's own authors, so a wiki that lacks them gets no stand-in. */
const NOT_BUILT_IN = ['Home', 'Sandbox'];

const BUILT_IN_PAGES = new Map(
  STARTER_PAGES.filter(({ name }) => !NOT_BUILT_IN.includes(name)).map((page) => [foldName(page.name), page]),
);

export const builtInPage = (name: string): StarterPage | undefined => BUILT_IN_PAGES.get(foldName(name));

export const isActionPage = (name: string): boolean => BUILT_IN_PAGES.has(foldName(name)) && !/^Help\b/.test(name);

/** Whether a page is one that a new wiki starts with, and nobody has changed. */
export const isUntouchedStarter = ({ name, oid }: { name: string; oid: string }): boolean =>
  STARTER_PAGES.some((page) => page.name === name && hashObject('blob', page.content) === oid);
