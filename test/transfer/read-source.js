import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratch } from '../support/git.js';

/** A new folder with these files. */
export function writeFiles(files) {
  const folder = scratch();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** Everything that an importer yields and tells. */
export async function readSource(importer, source) {
  const found = { revisions: [], losses: [], restricted: [] };
  const context = {
    progress() {},
    home: (home) => Object.assign(found, { home }),
    restricted: (name, how) => found.restricted.push(`${name}: ${how}`),
    lose: (name, what) => found.losses.push(`${name}: ${what}`),
  };
  for await (const revision of importer(source, context)) found.revisions.push(revision);
  return found;
}
