import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratch } from '../support/git.js';

/** Writes these files into a new scratch folder, and returns its path. */
export function writeFiles(files) {
  const folder = scratch();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** Runs an importer, and returns everything that it yields and reports. */
export async function readSource(importer, source) {
  const found = { revisions: [], losses: [], restricted: [] };
  const context = {
    reportProgress() {},
    setFrontPage: (home) => Object.assign(found, { home }),
    reportRestriction: (name, details) => found.restricted.push(`${name}: ${details}`),
    reportLoss: (name, message) => found.losses.push(`${name}: ${message}`),
  };
  for await (const revision of importer(source, context)) found.revisions.push(revision);
  return found;
}
