import { lstatSync, realpathSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { sanitize } from '../../markup/sanitize.js';
import { type Node, text } from '../../markup/tree.js';
import { isExternal, percentDecode } from '../../markup/urls.js';
import { rewrite } from '../../markup/walk.js';
import { pluginSource } from '../../markup/writers/inline-handlers.js';
import type { Document } from '../../pages/document.js';
import { bind, type Destination } from './binding.js';
import type { ExportJob } from './exporter.js';

/** A file that a document names, if it lies in the document's folder or under it. */
function fileBeside(folder: string | undefined, url: string): Destination {
  const path = folder && join(folder, percentDecode(url));
  const isFile = path && !path.includes('\0') && lstatSync(path, { throwIfNoEntry: false })?.isFile();
  return isFile && realpathSync(path).startsWith(realpathSync(folder) + sep)
    ? { file: path, read: () => readFile(path) }
    : undefined;
}

/** An export of one document that is in no wiki, so that its calls cannot be expanded and its wiki links lead nowhere. */
export function fileExportJob(
  { tree, meta }: Document,
  name: string,
  folder: string | undefined,
  lose: ExportJob['lose'],
): ExportJob {
  rewrite(tree, (node): Node[] | undefined => {
    if (node.type === 'plugin' || node.type === 'template') {
      lose(name, `only a wiki can expand a call of the ${node.type} ${node.name}`);
      return [text(node.type === 'plugin' ? pluginSource(node) : node.source)];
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
  const sheet = { name, title, language: meta.lang ?? 'en', tree };
  return {
    options: {},
    lose,
    book: async (wishes) => bind([sheet], { title }, (url) => fileBeside(folder, url), wishes?.keepsHtml),
  };
}
