/** Loads pictures and test-renders each, because one that pdfmake cannot draw would fail the whole book. */
import { inflateSync } from 'node:zlib';
import type { Content, ContentImage, ContentSvg } from 'pdfmake/interfaces.js';
import type { Image } from '../../../markup/tree.js';
import { percentDecode } from '../../../markup/urls.js';
import type { Frame } from './layout.js';
import { renderPdf } from './render.js';

export interface Picture {
  source: ContentImage | (ContentSvg & { options: { warningCallback(): void } });
  /** In pixels. */
  width: number;
  height: number;
}

/** By URL: the picture, or the reason why it cannot be shown. */
export type Pictures = Map<string, Picture | string>;

const POINTS_PER_PIXEL = 0.75;
const MAX_PIXELS = 50_000_000;
const DAMAGED = 'it is damaged';

function decodeDataUrl(url: string): Buffer | undefined {
  const [, base64, data] = /^data:[^,]*?(;base64)?,(.*)$/s.exec(url) ?? [];
  if (data === undefined) return undefined;
  return Buffer.from(percentDecode(data), base64 ? 'base64' : 'utf8');
}

/** Throws on damaged pixel data, which pdfkit copies unread from an opaque PNG, so that only a viewer would notice. */
function assertPngInflates(png: Buffer, pixels: number): void {
  const parts: Buffer[] = [];
  for (let offset = 8; offset + 8 <= png.length; offset += png.readUInt32BE(offset) + 12) {
    if (png.toString('latin1', offset + 4, offset + 8) === 'IDAT')
      parts.push(png.subarray(offset + 8, offset + 8 + png.readUInt32BE(offset)));
  }
  inflateSync(Buffer.concat(parts), { maxOutputLength: pixels * 10 + 1024 });
}

/** Returns the picture as pdfmake takes it, or the reason why it cannot be shown. May throw on a damaged PNG. */
function toPictureSource(bytes: Buffer): Picture['source'] | string {
  const start = bytes.toString('latin1', 0, 4);
  if (start === '\x89PNG') {
    const pixels = bytes.readUInt32BE(16) * bytes.readUInt32BE(20);
    if (pixels > MAX_PIXELS) return `it has more than ${MAX_PIXELS / 1e6} million pixels`;
    assertPngInflates(bytes, pixels);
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

async function loadPicture(bytes: Buffer | undefined): Promise<Picture | string> {
  if (!bytes) return 'it is outside the wiki';
  try {
    const source = toPictureSource(bytes);
    if (typeof source === 'string') return source;
    // pdfmake leaves the size that it measured on the node.
    const trial = { ...source, _width: 0, _height: 0 };
    await renderPdf({ content: [trial], compress: false });
    const { _width: width, _height: height } = trial;
    return width > 0 && height > 0 && Number.isFinite(width * height) ? { source, width, height } : DAMAGED;
  } catch (error) {
    return /access policy/.test(String(error)) ? 'it refers to another file' : DAMAGED;
  }
}

export async function loadPictures(files: Map<string, Uint8Array | undefined>): Promise<Pictures> {
  const pictures: Pictures = new Map();
  for (const [url, bytes] of files)
    pictures.set(url, await loadPicture(bytes ? Buffer.from(bytes) : decodeDataUrl(url)));
  return pictures;
}

/** Returns the width in points that the node requests, or else the picture's own, reduced to fit the frame. */
export function fitPictureWidth(frame: Frame, node: Image, { width, height }: Picture): number {
  const [requestedWidth = 0, requestedHeight = 0] = [node.width, node.height].map((size) =>
    Number.parseFloat(size ?? ''),
  );
  const pixels = requestedWidth > 0 ? requestedWidth : requestedHeight > 0 ? (requestedHeight * width) / height : width;
  const points =
    requestedWidth > 0 && node.width?.endsWith('%') ? (frame.width * requestedWidth) / 100 : pixels * POINTS_PER_PIXEL;
  return Math.min(points, frame.width, (0.8 * frame.height * width) / height);
}

export function layOutPicture(frame: Frame, node: Image, picture: Picture): Content {
  const { link, linkToDestination } = frame.style.attributes ?? {};
  const width = fitPictureWidth(frame, node, picture);
  const alignment = node.align ?? frame.align ?? (width > frame.width / 2 ? 'center' : 'left');
  return { ...picture.source, width, link, linkToDestination, alignment, margin: [0, 2, 0, 4] };
}
