/** Imports a DokuWiki installation, its data folder, or only its pages. The id `a:b` becomes the name `a/b`. */
import type { Importer } from '../importer.js';
import { readRestrictions } from './acl.js';
import { readRevisions } from './history.js';
import { findInstallation, parseStartPage, parseUsers, readConfigurationFile } from './installation.js';
import { readPageRecords } from './page-records.js';

export const importDokuWiki: Importer = async function* (source, context) {
  const installation = await findInstallation(source);
  const users = parseUsers((await readConfigurationFile(installation, 'users.auth.php')) ?? '');
  context.setFrontPage(parseStartPage((await readConfigurationFile(installation, 'local.php')) ?? ''));

  const rules = await readConfigurationFile(installation, 'acl.auth.php');
  if (rules === undefined)
    context.reportRestriction('**', 'not known, since no conf/acl.auth.php could be read beside the data folder');
  else for (const [pattern, details] of readRestrictions(rules)) context.reportRestriction(pattern, details);

  if (!installation.data)
    context.reportLoss(source, 'a folder of pages has no history or media; the data folder has them');
  const records = await readPageRecords(installation, context);
  for (const [done, record] of records.entries()) {
    yield* readRevisions(record, users, context);
    context.reportProgress(done + 1, records.length);
  }
};
