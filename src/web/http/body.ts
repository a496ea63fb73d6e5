/** Reads request bodies, with size limits. */
import type { IncomingMessage } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { Busboy, type BusboyHeaders } from '@fastify/busboy';
import getRawBody from 'raw-body';
import type { z } from 'zod';
import { formatZodIssues, Refusal } from '../../pages/refusal.js';
import { formatSize } from '../../pages/settings.js';
import { runYielding } from '../../runtime/pacing.js';
import type { Upload } from '../../wiki/edit/attach.js';
import type { RequestContext } from './request-context.js';

const MAX_FILES = 20;
/** The largest factor by which percent-encoding or JSON escapes can lengthen a page's text. */
const MAX_ENCODING_EXPANSION = 6;

/** Reads the whole body. Throws `tooLarge` past `limit` bytes, or another `Refusal` if it is cut short. */
export async function readBytes(req: IncomingMessage, limit: number, tooLarge: Refusal): Promise<Buffer> {
  try {
    return await getRawBody(req, { limit, length: req.headers['content-length'] });
  } catch (error) {
    // Drain the body: a client reads the response only once it has sent everything.
    req.resume();
    throw (error as getRawBody.RawBodyError).status === 413
      ? tooLarge
      : new Refusal('invalid', 'The request was cut short.');
  }
}

async function readText({ ctx, wiki, params }: RequestContext): Promise<string> {
  const holdsOnePage = params.name !== undefined;
  const { page } = wiki.settings.limits;
  const limit = MAX_ENCODING_EXPANSION * page + 2 ** 16;
  const tooLarge = holdsOnePage
    ? new Refusal('too_large', 'A page is limited to {limit}.', { limit: formatSize(page) })
    : new Refusal('too_large', 'A request is limited to {limit}. Send it in parts.', {
        limit: formatSize(limit - 2 ** 16),
      });
  const bytes = await readBytes(ctx.req, limit, tooLarge);
  return runYielding(bytes.length, () => bytes.toString());
}

export async function readForm(request: RequestContext): Promise<Map<string, string>> {
  return new Map(new URLSearchParams(await readText(request)));
}

/** Reads a JSON body, where an empty one counts as `{}`. Throws a `Refusal` unless it matches the schema. */
export async function readJson<Schema extends z.ZodType>(
  request: RequestContext,
  schema: Schema,
): Promise<z.output<Schema>> {
  const text = await readText(request);
  let data: unknown;
  try {
    data = JSON.parse(text || '{}');
  } catch (error) {
    throw new Refusal('invalid', 'The body is not JSON: {reason}.', { reason: (error as Error).message });
  }
  return validate(schema, data);
}

/** Returns the parsed data. Throws a `Refusal` unless it matches the schema. */
export function validate<Schema extends z.ZodType>(schema: Schema, data: unknown): z.output<Schema> {
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  throw new Refusal('invalid', 'The request is invalid: {reason}.', { reason: formatZodIssues(result.error) });
}

/**
 * Reads a multipart form. Returns its files, and adds its other fields to the request's `fields`. Throws a `Refusal` if
 * it is malformed, has no file or exceeds a limit.
 */
export async function readUploads(request: RequestContext): Promise<Upload[]> {
  const { req } = request.ctx;
  const { attachment } = request.wiki.settings.limits;
  const uploads: { name: string; chunks: Buffer[] }[] = [];
  const controller = new AbortController();
  try {
    const parser = new Busboy({
      headers: req.headers as BusboyHeaders,
      limits: { fileSize: attachment, files: MAX_FILES, fields: 20 },
    });
    parser.on('field', (key, value) => request.fields.set(key, value));
    parser.on('filesLimit', () =>
      controller.abort(new Refusal('too_large', 'Upload at most {count} files at a time.', { count: MAX_FILES })),
    );
    parser.on('file', (_key, stream, name) => {
      const chunks: Buffer[] = [];
      if (name) uploads.push({ name, chunks });
      stream.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', () => {});
      stream.on('limit', () =>
        controller.abort(
          new Refusal('too_large', 'An attachment is limited to {limit}.', { limit: formatSize(attachment) }),
        ),
      );
    });
    await pipeline(req.iterator({ destroyOnReturn: false }), parser, { signal: controller.signal });
  } catch {
    req.resume();
    throw (
      controller.signal.reason ??
      new Refusal('invalid', 'The upload could not be read. Send it as multipart/form-data.')
    );
  }
  if (uploads.length === 0) throw new Refusal('invalid', 'Choose a file first.');
  return uploads.map(({ name, chunks }) => ({ name, content: Buffer.concat(chunks) }));
}
