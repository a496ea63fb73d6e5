import { z } from 'zod';
import { accountOperations } from './accounts.js';
import { draftOperations } from './drafts.js';
import { lookupOperations } from './lookups.js';
import { openApiDescription } from './open-api.js';
import { defineOperation, type Operation } from './operation.js';
import { pageOperations } from './pages.js';
import { reviewOperations } from './review.js';
import { treeOperations } from './tree.js';
import { webhook } from './webhook.js';

export const apiRoutes: Operation[] = [
  ...pageOperations,
  ...lookupOperations,
  ...treeOperations,
  ...draftOperations,
  ...reviewOperations,
  ...accountOperations,
  webhook,
  defineOperation({
    method: 'GET',
    path: '/api/openapi.json',
    summary: 'Describe this API',
    response: z.record(z.string(), z.unknown()),
    run: ({ urls }): Record<string, unknown> => openApiDescription(apiRoutes, urls.absolute(urls.prefix)),
  }),
];
