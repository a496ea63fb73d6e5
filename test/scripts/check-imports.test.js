import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { Repo, run, scratch } from '../support/git.js';

const SCRIPT = fileURLToPath(new URL('../../scripts/check-imports.mjs', import.meta.url));
const importing = (specifier) => `import type { A } from '${specifier}';\n`;

function check(files) {
  const folder = new Repo(scratch());
  folder.write(files);
  return run(process.execPath, [SCRIPT, folder.directory]);
}

test('imports that point down, through the index’s entry point, pass', async () => {
  const files = {
    'web/a.ts': importing('../indexes/index.js'),
    'wiki/wiki.ts': `${importing('../indexes/indexes.js')}this.indexes.head;`,
    'wiki/edit/save.ts': 'wiki.fullIndex.catalog;',
  };
  expect(await check(files)).toMatchObject({ status: 0, stderr: '' });
});

test.each([
  ['web is not below wiki', { 'wiki/a.ts': importing('../web/b.js') }],
  ['store knows nothing of pages', { 'store/a.ts': importing('../pages/b.js') }],
  ['state knows nothing of store', { 'state/a.ts': importing('../store/b.js') }],
  ['pages is pure', { 'pages/a.ts': importing('node:fs') }],
  ['only web/ may import it', { 'wiki/a.ts': importing('koa') }],
  ['share no code', { 'browser/a.ts': importing('../pages/b.js') }],
  [
    'Import cycle: web/a.ts -> web/b.ts -> web/a.ts',
    { 'web/a.ts': importing('./b.js'), 'web/b.ts': importing('./a.js') },
  ],
  ['queried through indexes/index.ts', { 'wiki/a.ts': importing('../indexes/search/postings.js') }],
  ['queried through indexes/index.ts', { 'web/a.ts': importing('../indexes/indexes.js') }],
  ['uses indexes', { 'wiki/a.ts': 'view.wiki.indexes.contents.postings;' }],
  ['uses indexes', { 'render/a.ts': 'const { settings, indexes } = wiki;' }],
  ['uses fullIndex', { 'web/a.ts': 'wiki.fullIndex.catalog.pages();' }],
])('the check fails with “%s”', async (reason, files) => {
  expect(await check(files)).toMatchObject({ status: 1, stderr: expect.stringContaining(reason) });
});
