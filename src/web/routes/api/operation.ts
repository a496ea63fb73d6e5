import { z } from 'zod';
import type { Utf8Choice } from '../../../pages/text.js';
import { readJson, validate } from '../../http/body.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';

/**
 * One endpoint of the JSON API. Its schemas validate the request, type the handler and generate the OpenAPI
 * description.
 */
interface OperationDefinition<Query extends z.ZodObject, Body extends z.ZodType, Result extends z.ZodType>
  extends Pick<Route, 'method' | 'path' | 'allowedOnMirror'> {
  summary: string;
  query?: Query;
  body?: Body;
  /** Without a response schema, the endpoint responds with 204. */
  response?: Result;
  /** The success statuses, if not just 200. The first is the default; the handler may set another. */
  statuses?: number[];
  run(
    request: RequestContext,
    input: { name: string; query: z.output<Query>; body: z.output<Body> },
  ): Promise<z.input<Result>> | z.input<Result>;
}

export interface Operation extends Route {
  summary: string;
  query?: z.ZodObject;
  body?: z.ZodType;
  response?: z.ZodType;
  statuses: number[];
}

/** Builds a route that validates the query and the body, calls `run`, and sends its result as JSON. */
export function defineOperation<
  Query extends z.ZodObject,
  Body extends z.ZodType,
  Result extends z.ZodType = z.ZodVoid,
>({ run, ...definition }: OperationDefinition<Query, Body, Result>): Operation {
  const statuses = definition.statuses ?? [definition.response ? 200 : 204];
  async function handle(request: RequestContext): Promise<void> {
    const query = definition.query && validate(definition.query, Object.fromEntries(request.query));
    const body = definition.body && (await readJson(request, definition.body));
    request.ctx.status = statuses[0] ?? 200;
    const result = await run(request, {
      name: request.params.name ?? '',
      query: query as z.output<Query>,
      body: body as z.output<Body>,
    });
    if (!definition.response) return;
    request.ctx.type = 'json';
    request.ctx.body = JSON.stringify(result);
  }
  return { ...definition, statuses, responseFormat: 'json', handle };
}

const MAX_LIMIT = 1000;

export const paginationQuery = z.object({
  limit: z.coerce
    .number()
    .int()
    .min(0)
    .default(50)
    .transform((limit) => Math.min(limit, MAX_LIMIT))
    .describe(`At most ${MAX_LIMIT}`),
  offset: z.coerce.number().int().min(0).default(0),
});

export const paginate = <Item>(items: readonly Item[], { offset, limit }: z.output<typeof paginationQuery>): Item[] =>
  items.slice(offset, offset + limit);

export const pageNamesSchema = z.object({ total: z.number(), pages: z.array(z.object({ name: z.string() })) });
export const versionSelector = z
  .union([z.number().int(), z.string().min(1)])
  .transform(String)
  .describe('A revision’s number or commit');
export const editBody = z.object({
  text: z.string().describe('The whole file'),
  summary: z.string().optional(),
  base: z
    .string()
    .nullish()
    .transform((base) => base ?? undefined)
    .describe('The commit that the edit started from'),
  minor: z.boolean().optional(),
  toUtf8: z
    .boolean()
    .optional()
    .describe('Confirms the page’s guessed encoding, and stores it as UTF-8')
    .transform((given): Utf8Choice => given ?? 'ifNeeded'),
});
