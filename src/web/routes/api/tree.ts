import { z } from 'zod';
import { normalizeName } from '../../../pages/names.js';
import { setOrder } from '../../../wiki/edit/tree/reorder.js';
import { PageTree } from '../../../wiki/read/tree/page-tree.js';
import type { View } from '../../../wiki/read/view.js';
import { defineOperation } from './operation.js';

const MAX_ORDER_LENGTH = 100_000;

const levelSchema = z.object({
  pages: z.array(
    z.object({
      name: z.string(),
      title: z.string(),
      exists: z.boolean().describe('False for a folder or a section without a page of its own'),
      children: z.number().describe('How many entries the next level has'),
    }),
  ),
});

const windowQuery = z.object({
  offset: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(0).optional().describe('By default, the whole level'),
});

function listLevel(
  view: View,
  name: string,
  { offset, limit }: z.output<typeof windowQuery> = { offset: 0 },
): z.input<typeof levelSchema> {
  const tree = new PageTree(view);
  const children = tree
    .childrenNamed(normalizeName(name))
    .slice(offset, limit === undefined ? undefined : offset + limit);
  return { pages: children.map((child) => ({ ...tree.describe(child), children: tree.children(child).length })) };
}

export const treeOperations = ['/api/tree', '/api/tree/*name'].flatMap((path) => {
  const level = path.includes('*') ? 'the level of the page tree under a name' : 'the top level of the page tree';
  return [
    defineOperation({
      method: 'GET',
      path,
      summary: `List ${level}`,
      query: windowQuery,
      response: levelSchema,
      run: ({ view }, { name, query }) => listLevel(view, name, query),
    }),
    defineOperation({
      method: 'PUT',
      path,
      summary: `Reorder ${level}`,
      body: z.object({
        order: z.array(z.string()).max(MAX_ORDER_LENGTH).describe('These come first, and the rest keep their order'),
      }),
      response: levelSchema,
      async run({ view }, { name, body }) {
        await setOrder(view, name, body.order);
        return listLevel(view, name);
      },
    }),
  ];
});
