/** Serves the bytes of files: attachments, the wiki's logo and styles, and the bundled assets. */
import { Readable } from 'node:stream';
import { contentType, lookup } from 'mime-types';
import parseRange from 'range-parser';
import { lastSegment } from '../../pages/names.js';
import { formatOf, withoutExtension } from '../../pages/paths.js';
import { Refusal } from '../../pages/refusal.js';
import { hashObject } from '../../store/objects/objects.js';
import { mayNeedThumbnail, THUMBNAIL_WIDTHS } from '../../wiki/read/pictures/thumbnails.js';
import { requireRevision } from '../../wiki/read/revisions.js';
import type { RequestContext } from '../http/request-context.js';
import type { Route } from '../http/route.js';
import { FILE_CSP } from '../http/security.js';
import { noSuchFile, requireFileHistory } from './attachments.js';

const CACHE_FOREVER = 'public, max-age=31536000, immutable';
/** A larger file is streamed from git rather than held in memory. */
const MAX_BUFFERED_BYTES = 4 * 2 ** 20;

/**
 * Returns the content type and disposition. Scripts are sent as plain text, and types that a browser cannot display
 * safely are sent as downloads.
 */
function contentHeadersFor(path: string): { type: string; inline: boolean } {
  const type = formatOf(path) ? 'text/plain' : lookup(path) || 'application/octet-stream';
  if (/^text\/(plain|yaml)$|script$/.test(type)) return { type: 'text/plain; charset=utf-8', inline: true };
  return {
    type: contentType(type) || type,
    inline: /^(image|audio|video)\/|^(text\/css|application\/(pdf|json))$/.test(type),
  };
}

async function* sliceStream(chunks: AsyncIterable<Buffer>, start: number, end: number): AsyncGenerator<Buffer> {
  let offset = 0;
  for await (const chunk of chunks) {
    if (offset + chunk.length > start) yield chunk.subarray(Math.max(0, start - offset), end - offset);
    offset += chunk.length;
    if (offset >= end) return;
  }
}

export interface Content {
  /** The file name, whose extension determines the content type. */
  name: string;
  /** Changes whenever the bytes do. */
  etag: string;
  size(): Promise<number>;
  /** At least one of `read` and `stream` is required. */
  read?(): Promise<Buffer>;
  stream?(start: number, end: number): AsyncIterable<Buffer>;
}

/** Per RFC 9110, units other than bytes are ignored, and a suffix range longer than the file means the whole file. */
function parseRanges(header: string, size: number): ReturnType<typeof parseRange> | undefined {
  if (!/^bytes=/i.test(header) || size === 0) return undefined;
  const clamped = header.replace(/(?<=[=,] *-)\d+/g, (length) => String(Math.min(size, Number(length))));
  return parseRange(size, clamped, { combine: true });
}

/** Sends untrusted content with headers that stop it from running script. Supports ranges and revalidation. */
export async function sendContent({ ctx }: RequestContext, content: Content): Promise<void> {
  const { name, etag } = content;
  const { type, inline } = contentHeadersFor(name);
  ctx.attachment(lastSegment(name).toWellFormed(), { type: inline ? 'inline' : 'attachment' });
  ctx.set({ 'Content-Type': type, 'Accept-Ranges': 'bytes', ETag: `"${etag}"` });
  // Browsers' built-in PDF viewers do not work under `sandbox`. They isolate a document's script themselves.
  ctx.set('Content-Security-Policy', type === 'application/pdf' ? "default-src 'none'; object-src 'self'" : FILE_CSP);
  ctx.status = 200;
  if (ctx.fresh) {
    ctx.status = 304;
    return;
  }
  const size = await content.size();
  const wantsRange = ctx.get('Range') && [`"${etag}"`, ''].includes(ctx.get('If-Range'));
  const ranges = wantsRange ? parseRanges(ctx.get('Range'), size) : undefined;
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
    content.stream && (size > MAX_BUFFERED_BYTES || !content.read)
      ? Readable.from(content.stream(start, end))
      : (await content.read?.())?.subarray(start, end);
  ctx.length = end - start;
}

/** Sends a blob with the content that a checkout would have, resolving Git LFS pointers. */
export async function sendBlob(request: RequestContext, path: string, oid: string): Promise<void> {
  const { objects, blobs } = request.wiki.repository;
  const pointer = await blobs.readPointer(oid);
  if (pointer) {
    blobs.assertLfsObjectExists(path, pointer);
    const stream = (start: number, end: number): AsyncIterable<Buffer> => blobs.lfs.stream(pointer.oid, start, end);
    return sendContent(request, { name: path, etag: pointer.oid, size: async () => pointer.size, stream });
  }
  if (!(await blobs.isVerbatim(path))) {
    const content = await blobs.checkout({ path, oid });
    const etag = hashObject('blob', content);
    return sendContent(request, { name: path, etag, size: async () => content.length, read: async () => content });
  }
  return sendContent(request, {
    name: path,
    etag: oid,
    size: () => objects.size(oid),
    read: () => objects.read(oid),
    stream: (start, end) => sliceStream(objects.stream(oid), start, end),
  });
}

/** With `?width=`, a large image is sent as a thumbnail. */
async function sendBlobOrThumbnail(request: RequestContext, path: string, oid: string): Promise<void> {
  const { repository, thumbnails } = request.wiki;
  const width = Object.values(THUMBNAIL_WIDTHS).find((one) => String(one) === request.queryParam('width'));
  const thumbnail =
    width &&
    mayNeedThumbnail({ path, size: await repository.blobs.size(oid) }) &&
    (await thumbnails.get({ path, oid }, width));
  if (!thumbnail) return sendBlob(request, path, oid);
  const name = `${withoutExtension(path)}.webp`;
  await sendContent(request, {
    name,
    etag: `${oid}-${width}`,
    size: async () => thumbnail.length,
    read: async () => thumbnail,
  });
}

async function sendFile(request: RequestContext): Promise<void> {
  const {
    view,
    params: { path = '' },
  } = request;
  const version = request.queryParam('version');
  await view.whenAccessKnown(view.locate(path));
  const file = version ? requireRevision(view, await requireFileHistory(request), version) : view.file(path);
  if (file?.oid) return sendBlobOrThumbnail(request, file.path, file.oid);
  const moved = view.resolver.resolve(
    { kind: 'url', target: `/${encodeURIComponent(path.toWellFormed())}` },
    { name: '', path: '' },
  ).file;
  if (!moved || version) throw noSuchFile(path);
  request.redirect(request.urls.file(moved.path));
}

/** The logo and the stylesheet are public, since a private wiki's sign-in page uses them too. */
async function sendTheme(request: RequestContext): Promise<void> {
  const {
    view,
    params: { part = '' },
  } = request;
  const file = part === 'logo' || part === 'css' ? view.themeFile(part) : undefined;
  if (!file) throw noSuchFile(part);
  await sendBlob(request, file.path, file.oid);
  if (request.queryParam('v') === file.oid.slice(0, 10)) request.ctx.set('Cache-Control', CACHE_FOREVER);
}

async function sendAsset({ ctx, site, params: { file = '' } }: RequestContext): Promise<void> {
  const gzipped =
    !file.endsWith('.woff2') && ctx.get('Accept-Encoding') !== '' && ctx.acceptsEncodings('gzip') !== false;
  const content = await site.assets.read(file, gzipped);
  if (!content) throw new Refusal('not_found', 'There is nothing at this address.');
  ctx.set({
    'Cache-Control': CACHE_FOREVER,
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
    handle: (request) => request.redirect(request.urls.route(request.site.assets.pathOf('icon.svg'))),
  },
];
