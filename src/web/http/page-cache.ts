import { hash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import type { Context } from 'koa';
import { LRUCache } from 'lru-cache';

interface Entry {
  /** The index version that it was rendered from. */
  version: number;
  body: Buffer;
  gzipped?: Buffer;
  etag: string;
  contentSecurityPolicy: string;
  /** The path of the page whose hit counter a cache hit increments. */
  countedPath: string;
}

const MAX_ENTRY_BYTES = 512 * 1024;

export const etagOf = (body: Buffer | string): string => `W/"${hash('sha1', body, 'base64url')}"`;

/** Forbids shared caches to store the response, which may be private, and makes browsers revalidate it. */
export function requireRevalidation(ctx: Context): void {
  ctx.res.setHeader('Cache-Control', 'private, no-cache');
}

/** The first view of a page waits for this. The default level takes longer, for a few per cent of the size. */
const GZIP_LEVEL = 3;

/** Caches complete page responses. Any change to the wiki invalidates all; the renderer's cache is finer-grained. */
export class PageCache {
  private readonly entries = new LRUCache<string, Entry>({
    maxSize: 20 * 2 ** 20,
    sizeCalculation: ({ body }, key) => Math.ceil(1.4 * body.length) + key.length + 500,
  });

  /** Sends the cached response for a key, and returns its entry. Returns `undefined` if none is of this version. */
  serve(ctx: Context, key: string, version: number): Pick<Entry, 'countedPath'> | undefined {
    const entry = this.entries.get(key);
    if (entry?.version !== version) return undefined;
    this.send(ctx, entry);
    return entry;
  }

  /** Caches the response in `ctx`. `version` is that of the index from before the response was rendered. */
  store(ctx: Context, key: string, version: number, countedPath: string): void {
    if (typeof ctx.body !== 'string' || ctx.body.length > MAX_ENTRY_BYTES) return;
    const body = Buffer.from(ctx.body);
    const entry = {
      version,
      body,
      etag: etagOf(body),
      contentSecurityPolicy: String(ctx.response.get('Content-Security-Policy')),
      countedPath,
    };
    this.entries.set(key, entry);
    this.send(ctx, entry);
  }

  private send(ctx: Context, entry: Entry): void {
    const { res, req } = ctx;
    requireRevalidation(ctx);
    res
      .setHeader('Content-Security-Policy', entry.contentSecurityPolicy)
      .setHeader('ETag', entry.etag)
      .setHeader('Vary', 'Accept-Encoding');
    ctx.status = 200;
    if (req.headers['if-none-match'] && ctx.fresh) {
      ctx.status = 304;
      return;
    }
    res.setHeader('Content-Type', 'text/html; charset=utf-8');
    const compresses = req.headers['accept-encoding'] && ctx.acceptsEncodings('gzip');
    if (compresses) {
      // A copy, since zlib's own buffer is a slice of a larger one.
      entry.gzipped ??= Buffer.from(new Uint8Array(gzipSync(entry.body, { level: GZIP_LEVEL })).buffer);
      res.setHeader('Content-Encoding', 'gzip');
    }
    ctx.body = compresses ? entry.gzipped : entry.body;
  }
}
