/** Pictures are tried one by one beforehand, as pdfmake gives up the whole book for one that it cannot draw. */
import { inflateSync } from 'node:zlib';
import type { Content, ContentImage, ContentSvg } from 'pdfmake/interfaces.js';
import type { Image } from '../../../markup/tree.js';
import { percentDecode } from '../../../markup/urls.js';
import type { Frame } from './design.js';
import { print } from './print.js';

export interface Picture {
  source: ContentImage | (ContentSvg & { options: { warningCallback(): void } });
  /** In pixels. */
  width: number;
  height: number;
}

/** By URL: the picture, or why there is none. */
export type Pictures = Map<string, Picture | string>;

const POINTS_PER_PIXEL = 0.75;
const MAX_PIXELS = 50_000_000;
const DAMAGED = 'it is damaged';

function embeddedIn(url: string): Buffer | undefined {
  const [, base64, data] = /^data:[^,]*?(;base64)?,(.*)$/s.exec(url) ?? [];
  if (data === undefined) return undefined;
  return Buffer.from(percentDecode(data), base64 ? 'base64' : 'utf8');
}

/** pdfkit copies the pixels of an opaque PNG unread, so damage would show only in the reader. */
function checkPixels(png: Buffer, pixels: number): void {
  const parts: Buffer[] = [];
  for (let at = 8; at + 8 <= png.length; at += png.readUInt32BE(at) + 12) {
    if (png.toString('latin1', at + 4, at + 8) === 'IDAT')
      parts.push(png.subarray(at + 8, at + 8 + png.readUInt32BE(at)));
  }
  inflateSync(Buffer.concat(parts), { maxOutputLength: pixels * 10 + 1024 });
}

function sourceOf(bytes: Buffer): Picture['source'] | string {
  const start = bytes.toString('latin1', 0, 4);
  if (start === '\x89PNG') {
    const pixels = bytes.readUInt32BE(16) * bytes.readUInt32BE(20);
    if (pixels > MAX_PIXELS) return `it has more than ${MAX_PIXELS / 1e6} million pixels`;
    checkPixels(bytes, pixels);
  } else if (!start.startsWith('\xff\xd8')) {
    const text = bytes.toString().trim();
    if (!text.startsWith('<') || !text.includes('<svg')) return 'it is not PNG, JPEG or SVG';
    // pdfmake would take 100% for 100 pixels. Without a size, it goes by the view box.
    const svg = text.replace(/<svg\s[^<>]*>/, (tag) => tag.replace(/\s(width|height)=["'][\d.]+%["']/g, ''));
    return { svg, options: { warningCallback: () => {} } };
  } else if (bytes.lastIndexOf('\xff\xd9', undefined, 'latin1') < bytes.lastIndexOf('\xff\xda', undefined, 'latin1'))
    return DAMAGED;
  return { image: `data:image;base64,${bytes.toString('base64')}` };
}

async function load(bytes: Buffer | undefined): Promise<Picture | string> {
  if (!bytes) return 'it is outside the wiki';
  try {
    const source = sourceOf(bytes);
    if (typeof source === 'string') return source;
    // pdfmake leaves the size that it measured on the node.
    const trial = { ...source, _width: 0, _height: 0 };
    await print({ content: [trial], compress: false });
    const { _width: width, _height: height } = trial;
    return width > 0 && height > 0 && Number.isFinite(width * height) ? { source, width, height } : DAMAGED;
  } catch (error) {
    return /access policy/.test(String(error)) ? 'it refers to another file' : DAMAGED;
  }
}

export async function loadPictures(files: Map<string, Uint8Array | undefined>): Promise<Pictures> {
  const pictures: Pictures = new Map();
  for (const [url, bytes] of files) pictures.set(url, await load(bytes ? Buffer.from(bytes) : embeddedIn(url)));
  return pictures;
}

/** The width that the page asks for or else the picture's own, as far as the frame allows. */
export function widthIn(frame: Frame, node: Image, { width, height }: Picture): number {
  const [across = 0, down = 0] = [node.width, node.height].map((size) => Number.parseFloat(size ?? ''));
  const pixels = across > 0 ? across : down > 0 ? (down * width) / height : width;
  const wanted = across > 0 && node.width?.endsWith('%') ? (frame.width * across) / 100 : pixels * POINTS_PER_PIXEL;
  return Math.min(wanted, frame.width, (0.8 * frame.height * width) / height);
}

export function placed(frame: Frame, node: Image, picture: Picture): Content {
  const { link, linkToDestination } = frame.style.marks ?? {};
  const width = widthIn(frame, node, picture);
  const alignment = node.align ?? frame.align ?? (width > frame.width / 2 ? 'center' : 'left');
  return { ...picture.source, width, link, linkToDestination, alignment, margin: [0, 2, 0, 4] };
}
