import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { createApp, openWiki } from '../../src/index.js';
import { canonicalStem } from '../../src/pages/paths.js';
import { Client, encodeName, PASSWORD } from './client.js';
import { Repo, SHARDED } from './git.js';

export const pathOf = (name) => `${canonicalStem(name, 'sharded')}.md`;

/** The files of a sharded wiki that has these pages, and these lines in its wiki.yaml. */
export const wikiFiles = (pages = {}, settings = '') => ({
  'wiki.yaml': SHARDED + settings,
  ...Object.fromEntries(Object.entries({ Home: 'Welcome.\n', ...pages }).map(([name, text]) => [pathOf(name), text])),
});

/**
 * Serves a real repository on loopback, in this process, until the test ends. Give `pages` (names to texts) and
 * `settings`, or `files` (paths to contents), or a `repo` of your own. Unless it `waits`, the index is not ready yet.
 */
export async function startWiki({ pages, settings, files, repo, options, site, waits = true } = {}) {
  repo ??= await Repo.init({ ...((pages || settings || !files) && wikiFiles(pages, settings)), ...files });
  const errors = [];
  const warnings = [];
  const warn = (details, message) => warnings.push(`${message} ${JSON.stringify(details)}`);
  const log = { info() {}, warn, error: ({ err }) => errors.push(err) };
  const wiki = await openWiki(repo.directory, { log, ...options });
  const server = createApp(wiki, site).listen(0, '127.0.0.1');
  await once(server, 'listening');
  if (waits) await wiki.whenReady();
  const url = `http://127.0.0.1:${server.address().port}`;

  let stopping;
  function stop() {
    server.close().closeAllConnections();
    stopping ??= wiki.close();
    return stopping;
  }
  onTestFinished(async () => {
    await stop();
    if (errors.length > 0) throw errors[0];
  });

  /** A client with the token of an account, which is made if need be. */
  async function as(name, role = 'editor', groups = []) {
    if (!wiki.accounts.find(name)) await wiki.accounts.add(name, { role, groups, email: `${name}@example.org` });
    return new Client(url, await wiki.accounts.issue(name, 'token'));
  }

  return {
    wiki,
    repo,
    url,
    /** What the server has logged as errors. A test that ends with any fails. */
    errors,
    warnings,
    stop,
    as,
    anonymous: new Client(url),
    /** A browser in which a new account has signed in with its password. */
    async browser(name, role = 'editor', groups = []) {
      await wiki.accounts.add(name, { role, groups }, PASSWORD);
      const client = new Client(url);
      await client.signIn(name);
      return client;
    },
    /** A clone that pushes as an account. */
    async clone(name, role) {
      const { token } = await as(name, role);
      return Object.assign(await Repo.clone(`${url.replace('//', `//${name}:${token}@`)}/wiki.git`), { author: name });
    },
  };
}

/** Puts these lines in the place of a sharded wiki's settings, as an admin's script would. */
export async function setRules({ wiki, as }, lines) {
  const body = new URLSearchParams({ text: SHARDED + lines, base: wiki.fullIndex.catalog.file('wiki.yaml').oid });
  const answer = await (await as('root', 'admin')).request('/admin/settings', { method: 'POST', body });
  if (answer.status !== 303) throw new Error(`Saving the settings gave ${answer.status}: ${answer.main}`);
}

/** Sends one file to a page. The action `files` replaces a file of that name, `upload` numbers it, `stage` keeps it waiting. */
export function upload(client, page, name, content, action = 'upload') {
  const body = new FormData();
  if (action === 'files') body.append('replace', '1');
  body.append('file', new File([content], name));
  return client.request(`/wiki/${encodeName(page)}?action=${action}`, { method: 'POST', body });
}
