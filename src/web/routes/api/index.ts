import { z } from 'zod';
import { accountOperations } from './accounts.js';
import { draftOperations } from './drafts.js';
import { lookupOperations } from './lookups.js';
import { openApiDescription } from './open-api.js';
import { type Operation, operation } from './operation.js';
import { pageOperations } from './pages.js';
import { reviewOperations } from './review.js';
import { webhook } from './webhook.js';

export const apiRoutes: Operation[] = [
  ...pageOperations,
  ...lookupOperations,
  ...draftOperations,
  ...reviewOperations,
  ...accountOperations,
  webhook,
  operation({
    method: 'GET',
    path: '/api/openapi.json',
    summary: 'Describe this API',
    answer: z.record(z.string(), z.unknown()),
    run: ({ urls }): Record<string, unknown> => openApiDescription(apiRoutes, urls.absolute(urls.prefix)),
  }),
];
