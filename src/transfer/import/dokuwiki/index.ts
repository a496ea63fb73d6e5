/** A DokuWiki's installation, its data folder, or only its pages. The id `a:b` becomes the name `a/b`. */
import type { Importer } from '../importer.js';
import { readRestrictions } from './acl.js';
import { readDossiers } from './archive.js';
import { revisionsOf } from './history.js';
import { configurationFile, findInstallation, parseUsers, startPageIn } from './installation.js';

export const importDokuWiki: Importer = async function* (source, context) {
  const installation = await findInstallation(source);
  const users = parseUsers((await configurationFile(installation, 'users.auth.php')) ?? '');
  context.home(startPageIn((await configurationFile(installation, 'local.php')) ?? ''));

  const rules = await configurationFile(installation, 'acl.auth.php');
  if (rules === undefined)
    context.restricted('**', 'not known, since no conf/acl.auth.php could be read beside the data folder');
  else for (const [pattern, how] of readRestrictions(rules)) context.restricted(pattern, how);

  if (!installation.data) context.lose(source, 'a folder of pages has no history or media; the data folder has them');
  const dossiers = await readDossiers(installation, context);
  for (const [done, dossier] of dossiers.entries()) {
    yield* revisionsOf(dossier, users, context);
    context.progress(done + 1, dossiers.length);
  }
};
