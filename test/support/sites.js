/** Small sites of other tools, and what a reader sees of them. */
import { readFileSync } from 'node:fs';
import { encodeName } from './client.js';

export const PLAIN = 'format: 1\nlayout: plain\n';

/** The tree as one line: titles, with each level's children in brackets and a slash after a folder without a page. */
export async function outline(client, name = '') {
  const { pages } = await client.get(name ? `tree/${encodeName(name)}` : 'tree');
  const parts = [];
  for (const { name: child, title, exists, children } of pages)
    parts.push(title + (exists ? '' : '/') + (children > 0 ? `[${await outline(client, child)}]` : ''));
  return parts.join(', ');
}

/** Where a page's links and pictures lead. A broken one leads to the editor or to nothing. */
export async function targetsOf(client, name) {
  const page = await client.page(name);
  const links = page.attributes('article a:not(.anchor, .edit-section)', 'href');
  return [
    ...links,
    ...page.attributes('article img', 'src'),
    ...page.texts('article span.missing').map((text) => `missing ${text}`),
  ];
}

export const textOn = (repo, path) => readFileSync(repo.path(path), 'utf8');

export const changedFiles = async (repo) =>
  (await repo.git('show', '--format=', '--name-only', '--no-renames')).split('\n').sort();
