/** Imports a folder of files in any readable markup. Each file is one revision, dated by its modification time. */

import { existsSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { convert, isPageFormat, requireFormat, resolveFormatName } from '../../pages/conversion.js';
import { extensionOf, locate, SETTINGS_PATH, withoutExtension } from '../../pages/paths.js';
import type { Reference } from '../../pages/references.js';
import { splitAnchor } from '../../pages/references.js';
import { Refusal } from '../../pages/refusal.js';
import { type LinkChange, relink } from '../../pages/relink.js';
import { defaultSettings } from '../../pages/settings.js';
import { decodePage } from './decode-page.js';
import { listFiles } from './folder.js';
import type { ImportContext, Importer, SourceRevision } from './importer.js';

const FRONT_PAGES = ['home', 'index', 'readme', 'main page', 'main_page', 'homepage', 'start', 'wikistart', 'webhome'];

/**
 * Returns a file's markup, or `undefined` for an attachment. `fallback` applies to text files, files without an
 * extension, and files whose extension abbreviates it, as `.conf` does Confluence.
 */
function detectMarkup(path: string, fallback: string | undefined): string | undefined {
  const extension = extensionOf(path);
  const byExtension = resolveFormatName(extension);
  if (byExtension && (byExtension === 'html' || isPageFormat(byExtension))) return byExtension;
  return /^(txt|text|)$/i.test(extension) || (extension.length > 2 && fallback?.startsWith(extension))
    ? fallback
    : undefined;
}

/** An HTML link is relative to its file's folder, whereas a wiki link is relative to the root. */
const toRelativeLink = ({ kind, target }: Reference): LinkChange | undefined => {
  const [from] = splitAnchor(target);
  return kind === 'name' && !/^\.{0,2}\//.test(from) ? { side: 'target', from, to: `./${from}` } : undefined;
};

function convertContent(
  bytes: Buffer,
  format: string | undefined,
  name: string,
  context: ImportContext,
): Pick<SourceRevision, 'format' | 'content'> {
  if (!format) return { format, content: bytes };
  const text = decodePage(bytes, name, context, format);
  if (format !== 'html') return { format, content: Buffer.from(text) };
  // Pages cannot be stored as HTML.
  const converted = convert(text, { from: 'html', to: 'markdown' });
  for (const { line, message } of converted.losses) context.reportLoss(name, `line ${line}: ${message}`);
  const relinked = name.includes('/') && relink(converted.text, 'markdown', defaultSettings('plain'), toRelativeLink);
  return { format: 'markdown', content: Buffer.from(relinked || converted.text) };
}

/** Lists a folder's files, skipping any wiki inside it, since that may be the target of this import. */
async function listSourceFiles(folder: string, context: ImportContext): Promise<string[]> {
  const paths = await listFiles(folder, (path) => context.reportLoss(path, 'it is a symbolic link'));
  const wikis = paths
    .filter((path) => path.endsWith(`/${SETTINGS_PATH}`) && existsSync(join(folder, path, '../.git')))
    .map((path) => path.slice(0, -SETTINGS_PATH.length));
  for (const wiki of wikis) context.reportLoss(wiki, 'it is a wiki of its own');
  return paths.filter((path) => !wikis.some((wiki) => path.startsWith(wiki)));
}

export const importFiles: Importer = async function* (folder, context) {
  const fallbackFormat = context.format && requireFormat(context.format, 'read').name;
  const paths = await listSourceFiles(folder, context);
  if (!paths.some((path) => detectMarkup(path, fallbackFormat)))
    throw new Refusal('invalid', 'No file in {folder} has the extension of a markup. Name the markup with --from.', {
      folder,
    });
  const names = new Set<string>();
  for (const [done, path] of paths.entries()) {
    context.reportProgress(done, paths.length);
    const format = detectMarkup(path, fallbackFormat);
    const stem = format && extensionOf(path) ? withoutExtension(path) : path;
    let { name } = locate(`${stem}.md`, 'plain');
    if (format && names.has(name)) {
      name = `${name} (${extensionOf(path)})`;
      context.reportLoss(path, `another file has its name, so it is the page “${name}”`);
    }
    const file = join(folder, path);
    const bytes = await readFile(file).catch((error: Error) => context.reportLoss(path, error.message));
    if (!bytes) continue;
    const author = { name: 'Import', email: '', time: Math.floor((await stat(file)).mtimeMs / 1000) };
    if (format) names.add(name);
    yield { name, ...convertContent(bytes, format, name, context), author, comment: `Import ${path}` };
  }
  const home = FRONT_PAGES.map((front) => [...names].find((name) => name.toLowerCase() === front)).find(Boolean);
  if (home) context.setFrontPage(home);
};
