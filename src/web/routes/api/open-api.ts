import { z } from 'zod';
import { HTTP_STATUS } from '../../http/errors.js';
import type { Operation } from './operation.js';

const errorSchema = z.object({ error: z.object({ code: z.enum(Object.keys(HTTP_STATUS)), message: z.string() }) });

function toJsonSchema(schema: z.ZodType, io: 'input' | 'output'): Record<string, unknown> {
  const { $schema: _dialect, ...described } = z.toJSONSchema(schema, { io });
  return described;
}

const jsonContent = (schema: z.ZodType, io: 'input' | 'output'): object => ({
  'application/json': { schema: toJsonSchema(schema, io) },
});

function describeOperation({ path, summary, query, body, response, statuses }: Operation): object {
  const inPath = [...path.matchAll(/[*:](\w+)/g)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string' },
  }));
  const inQuery = Object.entries(query?.shape ?? {}).map(([name, schema]) => ({
    name,
    in: 'query',
    schema: toJsonSchema(schema as z.ZodType, 'input'),
  }));
  const success = { description: 'Done', content: response && jsonContent(response, 'output') };
  return {
    summary,
    parameters: [...inPath, ...inQuery],
    requestBody: body && { required: true, content: jsonContent(body, 'input') },
    responses: {
      ...Object.fromEntries(statuses.map((status) => [status, success])),
      default: { $ref: '#/components/responses/Refusal' },
    },
  };
}

export function openApiDescription(operations: Operation[], serverUrl: string): Record<string, unknown> {
  const paths: Record<string, object> = {};
  for (const one of operations) {
    const path = one.path.replace(/[*:](\w+)/g, '{$1}');
    paths[path] = { ...paths[path], [one.method.toLowerCase()]: describeOperation(one) };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Sheaf', version: '1', description: 'A page’s name may hold slashes, encoded or not.' },
    servers: [{ url: serverUrl }],
    security: [{}, { basic: [] }, { bearer: [] }],
    paths,
    components: {
      securitySchemes: { basic: { type: 'http', scheme: 'basic' }, bearer: { type: 'http', scheme: 'bearer' } },
      responses: { Refusal: { description: 'Refused, with the reason', content: jsonContent(errorSchema, 'output') } },
    },
  };
}
