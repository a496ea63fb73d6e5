/** Filters a book's pictures for an external typesetter, which would fetch remote ones and fail on invalid ones. */
import { posix } from 'node:path';
import { type Image, type Node, text } from '../../markup/tree.js';
import { isExternal } from '../../markup/urls.js';
import { rewrite, visit } from '../../markup/walk.js';
import type { Book } from './book.js';
import type { LossReporter } from './exporter.js';

/** Magic bytes, by extension. SVG is left out, since it can refer to other files and URLs. */
const SIGNATURES = { png: '\x89PNG\r\n', jpg: '\xff\xd8\xff', jpeg: '\xff\xd8\xff', gif: 'GIF8' };
export type PictureKind = keyof typeof SIGNATURES;

/** Adds the content of a `data:` URL to the book's files and returns its path. Returns any other URL unchanged. */
function extractDataUrl(url: string, { files }: Book): string {
  const [, kind, data] = /^data:image\/(\w+);base64,(.*)$/is.exec(url) ?? [];
  if (!kind || !data) return url;
  const path = `files/inline/${files.size}.${kind.toLowerCase()}`;
  files.set(path, async () => Buffer.from(data, 'base64'));
  return path;
}

/** Keeps the pictures that are book files of the given kinds. The others become links or text, and are reported. */
export async function keepPrintablePictures(book: Book, kinds: PictureKind[], reportLoss: LossReporter): Promise<void> {
  const printable = new Set<string>();
  for (const { name, tree } of book.chapters) {
    const images: Image[] = [];
    const linked = new Set<Node>();
    visit(tree, (node) => {
      if (node.type === 'image') images.push(node);
      if (node.type === 'link') visit(node, (inner) => linked.add(inner));
    });
    for (const image of images) {
      image.url = extractDataUrl(image.url, book);
      const kind = kinds.find((candidate) => posix.extname(image.url) === `.${candidate}`);
      if (!kind || printable.has(image.url)) continue;
      const bytes = await book.files.get(image.url)?.();
      if (bytes?.toString('latin1', 0, 8).startsWith(SIGNATURES[kind])) printable.add(image.url);
    }
    rewrite(tree, (node): Node[] | undefined => {
      if (node.type !== 'image' || printable.has(node.url)) return undefined;
      const url = node.url.replace(/^data:.*/is, '');
      const reason = isExternal(url) ? 'it is outside the wiki' : `it is none of ${kinds.join(', ')}`;
      reportLoss(name, `the picture ${url || node.alt} is not shown, as ${reason}`);
      const children = [text(node.alt || posix.basename(url))];
      return url && !linked.has(node) ? [{ type: 'link', url, children }] : children;
    });
  }
}

/** Returns a picture's `width` in points, or `undefined` unless it is given in pixels. */
export function widthInPoints({ width }: Image): number | undefined {
  const pixels = Number(/^(\d+)(px)?$/.exec(width ?? '')?.[1]);
  return pixels > 0 ? Math.min(pixels, 2000) * 0.75 : undefined;
}
