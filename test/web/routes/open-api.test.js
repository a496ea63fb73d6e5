import { expect, test } from 'vitest';
import { z } from 'zod';
import { ROUTES } from '../../../src/web/routes/index.js';
import { startWiki } from '../../support/wiki.js';

/** One call of each operation, in an order in which all succeed. */
const CALLS = [
  ['PUT pages/{name}', 'pages/New', { text: '---\nparents: [Home]\n---\nneedle [[Home]]' }],
  ['POST pages', 'pages', { pages: [{ name: 'Other', text: 'x' }] }],
  ['GET pages', 'pages'],
  ['GET pages/{name}', 'pages/New'],
  ['POST lock/{name}', 'lock/Other', { locked: true }],
  ['POST revert/{name}', 'revert/Other', { version: 1 }],
  ['POST rename/{name}', 'rename/Other', { to: 'Third' }],
  ['DELETE pages/{name}', 'pages/Third'],
  ...['status', 'search?q=needle', 'titles?q=n', 'changes', 'subjects', 'me', 'accounts', 'openapi.json'].map(
    (path) => [`GET ${path.split('?')[0]}`, path],
  ),
  ...['history', 'backlinks', 'translations'].map((path) => [`GET ${path}/{name}`, `${path}/Home`]),
  ['GET tree', 'tree'],
  ['GET tree/{name}', 'tree/Home'],
  ['PUT tree', 'tree', { order: ['New'] }],
  ['PUT tree/{name}', 'tree/Home', { order: [] }],
  ['PUT drafts/{name}', 'drafts/Idea', { text: 'x' }],
  ['PATCH drafts/{name}', 'drafts/Idea', { restore: '0.1' }],
  ['GET drafts', 'drafts'],
  ['GET drafts/{name}', 'drafts/Idea'],
  ['POST publish/{name}', 'publish/Idea', {}],
  ['DELETE drafts/{name}', 'drafts/Idea'],
  ['POST proposals', 'proposals', { name: 'Plan', text: 'x' }],
  ['PUT proposals/{number}', 'proposals/1', (last) => ({ name: 'Plan', text: 'y', base: last.tip })],
  ['GET proposals', 'proposals'],
  ['GET proposals/{number}', 'proposals/1'],
  ['POST proposals/{number}', 'proposals/1', { verdict: 'accept' }],
  ['PUT reviews/{name}', 'reviews/Home', { rating: 4, title: 'Start' }],
  ['GET reviews/{name}', 'reviews/Home'],
  ['DELETE reviews/{name}', 'reviews/Home'],
  ['PUT accounts/{name}', 'accounts/bob', { role: 'reader' }],
  ['GET credentials/{name}', 'credentials/root'],
  ['DELETE credentials/{name}', 'credentials/bob'],
  ['GET audit', 'audit'],
  ['DELETE accounts/{name}', 'accounts/bob'],
  ['POST invitations', 'invitations', {}],
  ['POST webhook', 'webhook'],
];

test('the OpenAPI description has every route of the API, and every answer is as it says', async () => {
  const root = await (await startWiki({ options: { webhookSecret: 'secret' } })).as('root', 'admin');
  const { paths } = await root.get('openapi.json');
  const described = Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${path.slice(5)}`),
  );
  const routes = ROUTES.filter(({ path }) => path.startsWith('/api/')).map(
    ({ method, path }) => `${method} ${path.slice(5).replace(/[*:](\w+)/, '{$1}')}`,
  );
  expect(described.sort()).toEqual(routes.sort());
  expect(CALLS.map(([operation]) => operation).sort()).toEqual(described);

  let last;
  for (const [operation, path, given] of CALLS) {
    const [method, template] = operation.split(' ');
    const { requestBody, responses } = paths[`/api/${template}`][method.toLowerCase()];
    const schemaOf = ({ content }) => z.fromJSONSchema(content['application/json'].schema);
    const body = typeof given === 'function' ? given(last) : given;
    if (body) schemaOf(requestBody).parse(body);
    const answer = await root.request(`/api/${path}`, {
      method,
      body: body && JSON.stringify(body),
      headers: { 'x-gitlab-token': 'secret' },
    });
    expect(Object.keys(responses), `${operation}: ${answer.text}`).toContain(String(answer.status));
    if (answer.status !== 204) last = schemaOf(responses[answer.status]).parse(answer.json);
  }
});
