/** Imports a folder or zip of PhpWiki page dumps. */
import { Refusal } from '../../../pages/refusal.js';
import type { ImportContext, Importer } from '../importer.js';
import { type DumpedRevision, parseRevisions } from './dump.js';
import { readDumpFiles } from './files.js';

/** What PhpWiki's translations call the front page. */
const FRONT_PAGES = [
  ...['HomePage', 'StartSeite', 'PageAccueil', 'Accueil', 'PáginaPrincipal', 'PaginaPrincipal', 'PaginaPrincipale'],
  ...['ThuisPagina', 'Framsida', 'ホームページ', '首頁', '首页', 'FrontPage'],
];
const REDIRECT = /<(<|\?plugin\s+)RedirectTo\s/;

function reportRestrictions({ name, acl = '' }: DumpedRevision, context: ImportContext): void {
  const viewers = /(?:^|;)\s*view:([^;]*)/.exec(acl)?.[1]?.trim();
  if (viewers === undefined) return;
  const groups = viewers.split(/\s*,\s*/);
  const isPublic = groups.some((group) => /^\+?_EVERY$/.test(group)) && !groups.some((group) => group.startsWith('-'));
  // Every page inherits its ACL from the page named `.`.
  if (!isPublic)
    context.reportRestriction(name, `view:${viewers} (also for ${name === '.' ? 'all pages' : 'its subpages'})`);
}

export const importPhpWiki: Importer = async function* (source, context) {
  const paths = new Map<string, string>();
  const redirects = new Set<string>();
  for await (const file of readDumpFiles(source, context)) {
    try {
      const revisions = parseRevisions(file, context);
      const latest = revisions.at(-1);
      if (!latest) continue;
      reportRestrictions(latest, context);
      const path = paths.get(latest.name);
      if (path) throw new Refusal('exists', 'the page {name} has been taken from {path}', { name: latest.name, path });
      paths.set(latest.name, file.path);
      if (REDIRECT.test(String(latest.content))) redirects.add(latest.name);
      for (const { version: _version, acl: _acl, ...revision } of revisions) yield revision;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      context.reportLoss(file.path, error.message);
    }
  }
  const frontPages = FRONT_PAGES.filter((name) => paths.has(name));
  const home = frontPages.find((name) => !redirects.has(name)) ?? frontPages[0];
  if (home) context.setFrontPage(home);
};
