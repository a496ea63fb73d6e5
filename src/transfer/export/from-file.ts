import { lstatSync, realpathSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { sanitize } from '../../markup/sanitize.js';
import { type Node, text } from '../../markup/tree.js';
import { isExternal, percentDecode } from '../../markup/urls.js';
import { rewrite } from '../../markup/walk.js';
import { formatPluginCall } from '../../markup/writers/inline-handlers.js';
import type { Document } from '../../pages/document.js';
import { assembleBook, type LinkTarget } from './assemble-book.js';
import type { ExportJob, LossReporter } from './exporter.js';

/** Resolves a URL to a regular file within the document's folder, or returns `undefined`. */
function resolveLocalFile(folder: string | undefined, url: string): LinkTarget | undefined {
  const path = folder && join(folder, percentDecode(url));
  const isFile = path && !path.includes('\0') && lstatSync(path, { throwIfNoEntry: false })?.isFile();
  return isFile && realpathSync(path).startsWith(realpathSync(folder) + sep)
    ? { file: path, read: () => readFile(path) }
    : undefined;
}

/** Returns a job that exports one document outside any wiki. Its calls and its links to pages become text. */
export function createFileExportJob(
  { tree, meta }: Document,
  name: string,
  folder: string | undefined,
  reportLoss: LossReporter,
): ExportJob {
  rewrite(tree, (node): Node[] | undefined => {
    if (node.type === 'plugin' || node.type === 'template') {
      reportLoss(name, `only a wiki can expand a call of the ${node.type} ${node.name}`);
      return [text(node.type === 'plugin' ? formatPluginCall(node) : node.source)];
    }
    if (node.type !== 'wikiLink') return undefined;
    const children = node.children.length > 0 ? node.children : [text(node.target)];
    if (node.embed) return [{ type: 'image', url: node.target, alt: node.target }];
    return isExternal(node.target) || node.target.startsWith('#')
      ? [{ type: 'link', url: node.target, children }]
      : children;
  });
  sanitize(tree);
  const title = meta.title ?? name;
  const source = { name, title, language: meta.lang ?? 'en', tree };
  return {
    options: {},
    reportLoss,
    book: async (options) =>
      assembleBook([source], { title }, (url) => resolveLocalFile(folder, url), options?.keepsHtml),
  };
}
