/**
 * Programs as someone wrote them against a release's dist/index.js. Each step names one, and its result is the
 * answer. Add programs for a later release, and change nothing that is here.
 */
import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer, get } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import Koa from 'koa';
import { Client } from '../../support/client.js';
import { answerSteps } from './child.js';
import plugins, { MEMBERS } from './plugin.js';
import { startProvider } from './provider.js';
import { takeSteps, until } from './steps.js';
import { setOf } from './summary.js';

let sheaf;

async function listening(handle, task) {
  const server = createServer(handle).listen(0, '127.0.0.1');
  await once(server, 'listening');
  try {
    return await task(`http://127.0.0.1:${server.address().port}`);
  } finally {
    server.close().closeAllConnections();
  }
}

async function withWiki(directory, options, task) {
  const wiki = await sheaf.openWiki(directory, options);
  try {
    await wiki.indexes.whenReady();
    return await task(wiki);
  } finally {
    await wiki.close();
  }
}

function visit(space, app, steps) {
  return listening(app.callback(), (url) => {
    space.keep('host', new URL(url).host);
    return takeSteps(space, url, steps);
  });
}

async function refusalOf(task) {
  try {
    return { returned: (await task()) ?? null };
  } catch (error) {
    return { isRefusal: error instanceof sheaf.Refusal, code: error.code };
  }
}

let probePages;

/** What the plugin Probe says of a member. One wiki serves all its pages. */
async function probe(space, member) {
  probePages ??= withWiki('wiki', {}, (wiki) => {
    const app = sheaf.createApp(wiki, { plugins: plugins.map((plugin) => sheaf.definePlugin(plugin)) });
    return listening(app.callback(), async (url) => {
      space.keep('host', new URL(url).host);
      const client = new Client(url, space.values['bob token']);
      const pages = {};
      for (const one of ['', ...MEMBERS]) pages[one] = await client.request(`/wiki/Probe?member=${one}&offset=2`);
      return pages;
    });
  });
  const page = (await probePages)[member];
  if (page.location) return page.location;
  const [code] = page.all('article pre code');
  if (!code) throw new Error(page.main);
  return JSON.parse(code.textContent);
}

const PROGRAMS = {
  exports(space) {
    const declarations = readFileSync(join(space.build, 'dist/index.d.ts'), 'utf8');
    const declared = [...declarations.matchAll(/^export (?:type )?\{(.*?)\}/gms)].flatMap(
      ([, list]) => list.match(/\w+(?=\s*(,|$))/g) ?? [],
    );
    const values = Object.entries(sheaf).map(([name, value]) => [name, typeof value]);
    return { values: Object.fromEntries(values), declared: setOf(declared) };
  },

  convert: (_space, { source, options }) => refusalOf(() => sheaf.convert(source, options)),

  Refusal() {
    const refusal = new sheaf.Refusal('not_found', 'There is no {thing}.', { thing: 'river' });
    const { code, template, values, message } = refusal;
    return { isError: refusal instanceof Error, code, template, values, message };
  },

  definePlugin: (space) => probe(space, ''),

  member: (space, { member }) => probe(space, member),

  /** `steps` are taken against the app. */
  createApp: (space, { directory = 'wiki', options, site, steps }) =>
    withWiki(directory, options, (wiki) => visit(space, sheaf.createApp(wiki, site), steps)),

  wikiMiddleware: (space, { site, steps }) =>
    withWiki('wiki', undefined, (wiki) => {
      const app = new Koa().use(sheaf.wikiMiddleware(wiki, site)).use((ctx) => {
        ctx.body = `The host app has ${ctx.path}`;
      });
      return visit(space, app, steps);
    }),

  async openId(space) {
    const { issuer, stop } = await startProvider();
    const site = { openId: { issuer, clientId: 'sheaf', clientSecret: 'secret' } };
    const steps = [{ request: 'GET /login/openid?next=/api/me', follow: true }];
    const options = { state: space.path('other state') };
    return PROGRAMS.createApp(space, { options, site, steps }).finally(stop);
  },

  localOnly: () =>
    withWiki('wiki', {}, (wiki) =>
      listening(sheaf.createApp(wiki, { localOnly: true }).callback(), async (url) => {
        const statuses = {};
        for (const host of ['localhost', 'wiki.example.org']) {
          const [response] = await once(get(`${url}/api/status`, { headers: { host } }), 'response');
          statuses[host] = response.resume().statusCode;
        }
        return statuses;
      }),
    ),

  async openWiki(space, { members }) {
    const log = { info() {}, warn() {}, error() {} };
    const wiki = await sheaf.openWiki(space.path('wiki'), { log, open: false });
    await wiki.indexes.whenReady();
    const result = {
      members: Object.fromEntries(members.map((name) => [name, typeof wiki[name]])),
      hasLog: wiki.log === log,
      open: wiki.options.open,
      stateDirectory: wiki.stateDirectory,
      settings: wiki.settings,
      heads: [wiki.repository.head(), wiki.indexes.head, wiki.followedHead],
      accounts: wiki.accounts.list().map(({ name, email, role, groups }) => ({ name, email, role, groups })),
      found: wiki.accounts.find('ADA').name,
      proposals: wiki.proposals.all().map(({ number, title, state }) => ({ number, title, state })),
      pushers: [...wiki.pushers.read()],
      hits: wiki.hits.reader()('pages/am/Amazon.md'),
      events: [`aborted: ${wiki.signal.aborted}`],
    };
    const chore = once(wiki.signal, 'abort').then(() => new Promise((done) => setTimeout(done, 200)));
    wiki.attend(chore.then(() => result.events.push('the chore has ended')));
    await wiki.close();
    result.events.push(`aborted: ${wiki.signal.aborted}`);
    return result;
  },

  state: (space) =>
    withWiki('fresh', { state: space.path('elsewhere') }, async (wiki) => {
      await wiki.accounts.add('ada', { role: 'reviewer', groups: ['board'] });
      const token = await wiki.accounts.issue('ada', 'token');
      return {
        me: await listening(sheaf.createApp(wiki).callback(), (url) => new Client(url, token).get('me')),
        stateDirectory: wiki.stateDirectory,
        exist: ['elsewhere', 'fresh/.git/sheaf', 'fresh/pages/ho/Home.md'].map((path) => existsSync(path)),
      };
    }),

  log(space) {
    const lines = [];
    const log = { info: (details) => lines.push(details), warn() {}, error() {} };
    return withWiki('wiki', { log }, async (wiki) => {
      await visit(space, sheaf.createApp(wiki), [{ as: 'ada', request: 'GET /api/me?secret=1' }]);
      return lines.filter(({ path }) => path).map((line) => ({ ...line, ms: typeof line.ms }));
    });
  },

  mirror: (space, { steps }) =>
    withWiki('copy', { mirror: space.path('wiki') }, async (wiki) => {
      await until(() => wiki.upstream.lastSuccess);
      return visit(space, sheaf.createApp(wiki), steps);
    }),

  async notify() {
    let call;
    const listener = async (request, response) => {
      const body = await text(request);
      const signature = `sha256=${createHmac('sha256', 'secret').update(body).digest('hex')}`;
      call = {
        method: request.method,
        ...JSON.parse(body),
        isSigned: request.headers['x-hub-signature-256'] === signature,
      };
      response.end();
    };
    return listening(listener, async (url) => ({
      call: await withWiki('wiki', { notify: [url], webhookSecret: 'secret' }, () => until(() => call)),
      withoutSecret: await refusalOf(() => withWiki('wiki', { notify: [url] }, () => {})),
    }));
  },

  autocommit: (space) =>
    withWiki('wiki', { autocommit: true }, async (wiki) => {
      const head = wiki.repository.head();
      space.write({ 'wiki/pages/co/Congo.md': 'Saved on the disk.\n' });
      await until(() => wiki.repository.head() !== head);
      return { commit: space.git('wiki', ['show', '--format=%an: %s', '--name-status']) };
    }),
};

await answerSteps(async (space, step) => {
  sheaf ??= await import(pathToFileURL(join(space.build, 'dist/index.js')));
  return { result: await PROGRAMS[step.program](space, step) };
});
