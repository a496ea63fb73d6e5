/** A folder of files in any markup that we read. Each is one revision, dated as the file is. */
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { convert, formatName, PAGE_FORMATS, requireFormat } from '../../pages/conversion.js';
import { extensionOf, locate, withoutExtension } from '../../pages/paths.js';
import { decodeFile } from '../decode-file.js';
import { filesUnder } from './folder.js';
import type { ImportContext, Importer, SourceRevision } from './importer.js';

const FRONT_PAGES = ['home', 'index', 'readme', 'main page', 'main_page', 'homepage', 'start', 'wikistart', 'webhome'];

/** The markup of a file, or nothing for an attachment. `given` serves for text files and those without an extension. */
function markupOf(path: string, given: string | undefined): string | undefined {
  const extension = extensionOf(path);
  const own = formatName(extension);
  if (own && (own === 'html' || PAGE_FORMATS.includes(own))) return own;
  return /^(txt|text|)$/i.test(extension) || extension === given ? given : undefined;
}

function contentOf(
  bytes: Buffer,
  format: string | undefined,
  name: string,
  context: ImportContext,
): Pick<SourceRevision, 'format' | 'content'> {
  if (!format) return { format, content: bytes };
  const text = decodeFile(bytes, format);
  if (format !== 'html') return { format, content: Buffer.from(text) };
  // A page cannot be kept as HTML.
  const converted = convert(text, { from: 'html', to: 'markdown' });
  for (const { line, message } of converted.losses) context.lose(name, `line ${line}: ${message}`);
  return { format: 'markdown', content: Buffer.from(converted.text) };
}

export const importFiles: Importer = async function* (folder, context) {
  const given = context.format && requireFormat(context.format, 'read').name;
  const paths = await filesUnder(folder, (path) => context.lose(path, 'it is a symbolic link'));
  const names: string[] = [];
  for (const [done, path] of paths.entries()) {
    const format = markupOf(path, given);
    const stem = format && extensionOf(path) ? withoutExtension(path) : path;
    const { name } = locate(`${stem}.md`, 'plain');
    const file = join(folder, path);
    const author = { name: 'Import', email: '', time: Math.floor((await stat(file)).mtimeMs / 1000) };
    if (format) names.push(name);
    yield { name, ...contentOf(await readFile(file), format, name, context), author, comment: `Import ${path}` };
    context.progress(done + 1, paths.length);
  }
  const home = FRONT_PAGES.map((front) => names.find((name) => name.toLowerCase() === front)).find(Boolean);
  if (home) context.home(home);
};
