import { z } from 'zod';
import type { Utf8Choice } from '../../../pages/text.js';
import { readJson, validated } from '../../http/body.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';

/** One call of the JSON API. Its schemas check the request, type the handler, and make the OpenAPI description. */
interface Declaration<Query extends z.ZodObject, Body extends z.ZodType, Answer extends z.ZodType>
  extends Pick<Route, 'method' | 'path' | 'local'> {
  summary: string;
  query?: Query;
  body?: Body;
  /** Without one, the call answers 204. */
  answer?: Answer;
  /** The statuses of success, if not just 200. The handler may set one of them; the first is the default. */
  statuses?: number[];
  run(
    visit: Visit,
    input: { name: string; query: z.output<Query>; body: z.output<Body> },
  ): Promise<z.input<Answer>> | z.input<Answer>;
}

export interface Operation extends Route {
  summary: string;
  query?: z.ZodObject;
  body?: z.ZodType;
  answer?: z.ZodType;
  statuses: number[];
}

export function operation<Query extends z.ZodObject, Body extends z.ZodType, Answer extends z.ZodType = z.ZodVoid>({
  run,
  ...declared
}: Declaration<Query, Body, Answer>): Operation {
  const statuses = declared.statuses ?? [declared.answer ? 200 : 204];
  async function handle(visit: Visit): Promise<void> {
    const query = declared.query && validated(declared.query, Object.fromEntries(visit.query));
    const body = declared.body && (await readJson(visit, declared.body));
    visit.ctx.status = statuses[0] ?? 200;
    const answer = await run(visit, {
      name: visit.params.name ?? '',
      query: query as z.output<Query>,
      body: body as z.output<Body>,
    });
    if (!declared.answer) return;
    visit.ctx.type = 'json';
    visit.ctx.body = JSON.stringify(answer);
  }
  return { ...declared, statuses, speaks: 'json', handle };
}

const MAX_LIMIT = 1000;

export const windowQuery = z.object({
  limit: z.coerce
    .number()
    .int()
    .min(0)
    .default(50)
    .transform((limit) => Math.min(limit, MAX_LIMIT))
    .describe(`At most ${MAX_LIMIT}`),
  offset: z.coerce.number().int().min(0).default(0),
});

export const windowOf = <Item>(items: readonly Item[], { offset, limit }: z.output<typeof windowQuery>): Item[] =>
  items.slice(offset, offset + limit);

export const namedPages = z.object({ total: z.number(), pages: z.array(z.object({ name: z.string() })) });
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
