import { hash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import type { Context } from 'koa';
import { LRUCache } from 'lru-cache';
import { mirrorNotice } from '../ui/mirror-notice.js';
import type { Visit } from './request-context.js';

interface Entry {
  /** The version of the indexes that it shows. */
  version: number;
  body: Buffer;
  gzipped?: Buffer;
  etag: string;
  policy: string;
  /** The path of the page whose views it counts for. */
  counts: string | undefined;
}

const MAX_ENTRY_BYTES = 512 * 1024;

export const etagOf = (body: Buffer | string): string => `W/"${hash('sha1', body, 'base64url')}"`;

/** Keeps a shared cache from holding what is not for everyone, and has browsers ask whether their copy is current. */
export function setRevalidation(ctx: Context): void {
  ctx.res.setHeader('Cache-Control', 'private, no-cache');
}

/** Everything besides the wiki's content that a whole page depends on. */
function keyOf(visit: Visit): string {
  const { ctx, person, locale, urls, identity, wiki } = visit;
  const who = identity.account
    ? `${identity.account.id} ${identity.viewingAs?.name} ${person.role} ${person.groups} ${identity.csrfSeed}`
    : '';
  return `${urls.origin}\n${ctx.url}\n${locale.language}\n${who}\n${wiki.options.mirror && JSON.stringify(mirrorNotice(wiki))}`;
}

/** Whole page views, ready to send. Any change to the wiki outdates them all; the renderer's cache is finer. */
export class PageCache {
  private readonly entries = new LRUCache<string, Entry>({
    maxSize: 20 * 2 ** 20,
    sizeCalculation: ({ body }, key) => Math.ceil(1.4 * body.length) + key.length + 500,
  });

  /** Answers from the cache, if it can. */
  serve(visit: Visit): boolean {
    const entry = this.entries.get(keyOf(visit));
    if (entry?.version !== visit.wiki.indexes.version) return false;
    if (entry.counts) visit.wiki.hits.count(entry.counts);
    this.send(visit.ctx, entry);
    return true;
  }

  /** Keeps the answer that has just been made. `version` is that of the indexes before the making began. */
  keep(visit: Visit, version: number, counts: string | undefined): void {
    const { ctx } = visit;
    if (typeof ctx.body !== 'string' || ctx.body.length > MAX_ENTRY_BYTES) return;
    const body = Buffer.from(ctx.body);
    const entry = {
      version,
      body,
      etag: etagOf(body),
      policy: String(ctx.response.get('Content-Security-Policy')),
      counts,
    };
    this.entries.set(keyOf(visit), entry);
    this.send(ctx, entry);
  }

  private send(ctx: Context, entry: Entry): void {
    const { res, req } = ctx;
    setRevalidation(ctx);
    res
      .setHeader('Content-Security-Policy', entry.policy)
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
      entry.gzipped ??= Buffer.from(new Uint8Array(gzipSync(entry.body)).buffer);
      res.setHeader('Content-Encoding', 'gzip');
    }
    ctx.body = compresses ? entry.gzipped : entry.body;
  }
}
