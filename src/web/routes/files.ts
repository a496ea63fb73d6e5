/** Serves the bytes of files: attachments, the wiki's logo and styles, and the bundled assets. */
import { Readable } from 'node:stream';
import { contentType, lookup } from 'mime-types';
import parseRange from 'range-parser';
import { lastSegment } from '../../pages/names.js';
import { formatOf, withoutExtension } from '../../pages/paths.js';
import { Refusal } from '../../pages/refusal.js';
import { hashObject } from '../../store/objects/objects.js';
import { mayBeLarge, WIDTHS } from '../../wiki/read/pictures/thumbnails.js';
import { findRevision } from '../../wiki/read/revisions.js';
import { FILE_POLICY } from '../http/protection.js';
import type { Visit } from '../http/request-context.js';
import type { Route } from '../http/route.js';
import { fileLineage, noSuchFile } from './attachments.js';

const FOR_EVER = 'public, max-age=31536000, immutable';
/** A larger file is streamed from git rather than held in memory. */
const IN_MEMORY_BYTES = 4 * 2 ** 20;

/** The type to send. What a browser could run as script is sent as text, and whatever it cannot show is a download. */
function presentationOf(path: string): { type: string; inline: boolean } {
  const type = formatOf(path) ? 'text/plain' : lookup(path) || 'application/octet-stream';
  if (/^text\/(plain|yaml)$|script$/.test(type)) return { type: 'text/plain; charset=utf-8', inline: true };
  return {
    type: contentType(type) || type,
    inline: /^(image|audio|video)\/|^(text\/css|application\/(pdf|json))$/.test(type),
  };
}

async function* slice(chunks: AsyncIterable<Buffer>, start: number, end: number): AsyncGenerator<Buffer> {
  let at = 0;
  for await (const chunk of chunks) {
    if (at + chunk.length > start) yield chunk.subarray(Math.max(0, start - at), end - at);
    at += chunk.length;
    if (at >= end) return;
  }
}

export interface Content {
  /** Its extension gives the type. */
  name: string;
  /** Changes whenever the bytes do. */
  tag: string;
  size(): Promise<number>;
  /** One of these two is needed. */
  read?(): Promise<Buffer>;
  stream?(start: number, end: number): AsyncIterable<Buffer>;
}

/** By RFC 9110, other units are ignored, and a suffix that is longer than the file means all of it. */
function requestedRanges(header: string, size: number): ReturnType<typeof parseRange> | undefined {
  if (!/^bytes=/i.test(header) || size === 0) return undefined;
  const clamped = header.replace(/(?<=[=,] *-)\d+/g, (length) => String(Math.min(size, Number(length))));
  return parseRange(size, clamped, { combine: true });
}

/** Sends bytes that someone has uploaded, so that they can run nothing, with ranges and revalidation. */
export async function sendContent({ ctx }: Visit, content: Content): Promise<void> {
  const { name, tag } = content;
  const { type, inline } = presentationOf(name);
  ctx.attachment(lastSegment(name).toWellFormed(), { type: inline ? 'inline' : 'attachment' });
  ctx.set({ 'Content-Type': type, 'Accept-Ranges': 'bytes', ETag: `"${tag}"` });
  // Browsers' own PDF viewers, which keep a document's script to themselves, do not open in a sandbox.
  ctx.set(
    'Content-Security-Policy',
    type === 'application/pdf' ? "default-src 'none'; object-src 'self'" : FILE_POLICY,
  );
  ctx.status = 200;
  if (ctx.fresh) {
    ctx.status = 304;
    return;
  }
  const size = await content.size();
  const wantsRange = ctx.get('Range') && [`"${tag}"`, ''].includes(ctx.get('If-Range'));
  const ranges = wantsRange ? requestedRanges(ctx.get('Range'), size) : undefined;
  if (ranges === -1) {
    ctx.status = 416;
    ctx.set('Content-Range', `bytes */${size}`);
    return;
  }
  const range = typeof ranges === 'object' && ranges.length === 1 ? ranges[0] : undefined;
  const [start, end] = range ? [range.start, range.end + 1] : [0, size];
  if (range) {
    ctx.status = 206;
    ctx.set('Content-Range', `bytes ${start}-${end - 1}/${size}`);
  }
  ctx.body =
    content.stream && (size > IN_MEMORY_BYTES || !content.read)
      ? Readable.from(content.stream(start, end))
      : (await content.read?.())?.subarray(start, end);
  ctx.length = end - start;
}

/** Sends a file as a checkout would have it. */
export async function sendBlob(visit: Visit, path: string, oid: string): Promise<void> {
  const { objects, blobs } = visit.wiki.repository;
  const pointer = await blobs.pointerIn(oid);
  if (pointer) {
    blobs.requireObject(path, pointer);
    const stream = (start: number, end: number): AsyncIterable<Buffer> => blobs.lfs.stream(pointer.oid, start, end);
    return sendContent(visit, { name: path, tag: pointer.oid, size: async () => pointer.size, stream });
  }
  if (!(await blobs.isVerbatim(path))) {
    const content = await blobs.checkout({ path, oid });
    const tag = hashObject('blob', content);
    return sendContent(visit, { name: path, tag, size: async () => content.length, read: async () => content });
  }
  return sendContent(visit, {
    name: path,
    tag: oid,
    size: () => objects.size(oid),
    read: () => objects.read(oid),
    stream: (start, end) => slice(objects.stream(oid), start, end),
  });
}

/** With `?width=`, a large picture is sent as a smaller copy. */
async function sendVersion(visit: Visit, path: string, oid: string): Promise<void> {
  const { repository, thumbnails } = visit.wiki;
  const width = Object.values(WIDTHS).find((one) => String(one) === visit.asked('width'));
  const copy =
    width &&
    mayBeLarge({ path, size: await repository.blobs.size(oid) }) &&
    (await thumbnails.get({ path, oid }, width));
  if (!copy) return sendBlob(visit, path, oid);
  const name = `${withoutExtension(path)}.webp`;
  await sendContent(visit, { name, tag: `${oid}-${width}`, size: async () => copy.length, read: async () => copy });
}

async function sendFile(visit: Visit): Promise<void> {
  const {
    view,
    params: { path = '' },
  } = visit;
  const version = visit.asked('version');
  await view.whenAccessKnown(view.locate(path));
  const file = version ? findRevision(view, await fileLineage(visit), version) : view.file(path);
  if (file?.oid) return sendVersion(visit, file.path, file.oid);
  const moved = view.resolver.resolve(
    { kind: 'url', target: `/${encodeURIComponent(path.toWellFormed())}` },
    { name: '', path: '' },
  ).file;
  if (!moved || version) throw noSuchFile(path);
  visit.redirect(visit.urls.file(moved.path));
}

/** The logo and the styles are for everyone, since the sign-in page of a private wiki has them too. */
async function sendTheme(visit: Visit): Promise<void> {
  const {
    view,
    params: { part = '' },
  } = visit;
  const file = part === 'logo' || part === 'css' ? view.themeFile(part) : undefined;
  if (!file) throw noSuchFile(part);
  await sendBlob(visit, file.path, file.oid);
  if (visit.asked('v') === file.oid.slice(0, 10)) visit.ctx.set('Cache-Control', FOR_EVER);
}

async function sendAsset({ ctx, site, params: { file = '' } }: Visit): Promise<void> {
  const gzipped =
    !file.endsWith('.woff2') && ctx.get('Accept-Encoding') !== '' && ctx.acceptsEncodings('gzip') !== false;
  const content = await site.assets.read(file, gzipped);
  if (!content) throw new Refusal('not_found', 'There is nothing at this address.');
  ctx.set({
    'Cache-Control': FOR_EVER,
    Vary: 'Accept-Encoding',
    ETag: `W/"${file}"`,
    ...(gzipped && { 'Content-Encoding': 'gzip' }),
  });
  ctx.type = lookup(file) || '';
  ctx.body = content;
  if (ctx.fresh) ctx.status = 304;
}

export const fileRoutes: Route[] = [
  { method: 'GET', path: '/files/*path', handle: sendFile },
  { method: 'GET', path: '/theme/:part', handle: sendTheme },
  { method: 'GET', path: '/assets/:file', handle: sendAsset },
  // Browsers ask for this when they show a file or a page's source.
  {
    method: 'GET',
    path: '/favicon.ico',
    handle: (visit) => visit.redirect(visit.urls.route(visit.site.assets.pathOf('icon.svg'))),
  },
];
