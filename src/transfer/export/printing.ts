/** Readies a book for a typesetter that runs later, and that would fetch or stop at whatever picture it is given. */
import { posix } from 'node:path';
import { type Image, type Node, text } from '../../markup/tree.js';
import { isExternal } from '../../markup/urls.js';
import { rewrite, visit } from '../../markup/walk.js';
import type { Book } from './book.js';
import type { ExportJob } from './exporter.js';

/** How a file of each extension starts. SVG is not among them, since it can name further files and addresses. */
const SIGNATURES = { png: '\x89PNG\r\n', jpg: '\xff\xd8\xff', jpeg: '\xff\xd8\xff', gif: 'GIF8' };
export type PictureKind = keyof typeof SIGNATURES;

/** Gives the path of a picture, after making a file of one that is written into its address. */
function pathOf(url: string, { files }: Book): string {
  const [, kind, data] = /^data:image\/(\w+);base64,(.*)$/is.exec(url) ?? [];
  if (!kind || !data) return url;
  const path = `files/inline/${files.size}.${kind.toLowerCase()}`;
  files.set(path, async () => Buffer.from(data, 'base64'));
  return path;
}

/** Leaves only pictures that are among the book's files and of the given kinds. The others become links. */
export async function keepPrintablePictures(book: Book, kinds: PictureKind[], lose: ExportJob['lose']): Promise<void> {
  const printable = new Set<string>();
  for (const { name, tree } of book.chapters) {
    const images: Image[] = [];
    const linked = new Set<Node>();
    visit(tree, (node) => {
      if (node.type === 'image') images.push(node);
      if (node.type === 'link') visit(node, (inner) => linked.add(inner));
    });
    for (const image of images) {
      image.url = pathOf(image.url, book);
      const kind = kinds.find((one) => posix.extname(image.url) === `.${one}`);
      if (!kind || printable.has(image.url)) continue;
      const bytes = await book.files.get(image.url)?.();
      if (bytes?.toString('latin1', 0, 8).startsWith(SIGNATURES[kind])) printable.add(image.url);
    }
    rewrite(tree, (node): Node[] | undefined => {
      if (node.type !== 'image' || printable.has(node.url)) return undefined;
      const url = node.url.replace(/^data:.*/is, '');
      const reason = isExternal(url) ? 'it is outside the wiki' : `it is none of ${kinds.join(', ')}`;
      lose(name, `the picture ${url || node.alt} is not shown, as ${reason}`);
      const children = [text(node.alt || posix.basename(url))];
      return url && !linked.has(node) ? [{ type: 'link', url, children }] : children;
    });
  }
}

/** The width in points that a picture asks for, if it does so in pixels. */
export function pointsWide({ width }: Image): number | undefined {
  const pixels = Number(/^(\d+)(px)?$/.exec(width ?? '')?.[1]);
  return pixels > 0 ? Math.min(pixels, 2000) * 0.75 : undefined;
}

/** On paper there is no page whose scheme an address could borrow. */
export const withScheme = (url: string): string => url.replace(/^\/\//, 'https://');

/** Puts a zero-width space into words that might not fit a line or a cell: after punctuation, or else anywhere. */
export const withBreaks = (words: string): string =>
  words.replace(/[!-~]{16,}/g, (word) => word.replace(/[^/._,=&-]{0,23}[/._,=&-]+|.{24}/g, '$&\u200b'));

export const expandTabs = (code: string): string =>
  code.replace(/[^\t\n]*\t|[^\t\n]+/g, (run) =>
    run.endsWith('\t') ? run.slice(0, -1).padEnd(Math.ceil(run.length / 4) * 4) : run,
  );
