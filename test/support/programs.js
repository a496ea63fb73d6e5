import { existsSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

const FOLDERS = process.env.PATH.split(delimiter);

/** Where a program is on the PATH. An absolute path is found if it exists. */
export const find = (program) => FOLDERS.map((folder) => resolve(folder, program)).find(existsSync);

/** Whether to skip a test for want of these programs or files. In CI nothing is skipped, so the test fails. */
export const lacks = (...programs) => !process.env.CI && !programs.every(find);
