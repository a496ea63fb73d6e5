import type { IncomingMessage, ServerResponse } from 'node:http';
import { basename, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { ROLES, type Role } from '../access/person.js';
import { newSecret } from '../access/secrets.js';
import { Refusal } from '../pages/refusal.js';
import { parseBaseUrl, type SiteOptions } from '../web/site.js';
import { openWiki } from '../wiki/open.js';
import { describeFlavour } from '../wiki/read/flavour.js';
import type { Wiki } from '../wiki/wiki.js';
import { tuneGcForIndexing, tuneGcForServing } from './gc-tuning.js';
import { drain, listen } from './listen.js';
import { createLogger } from './logger.js';
import { collect, loadPluginOption, type PluginOption, withPluginOption } from './options.js';
import { type SsoFlags, ssoOptionsOf, withSsoFlags } from './sso-options.js';

interface Options extends PluginOption, SsoFlags {
  port: number;
  host: string;
  baseUrl?: string;
  state?: string;
  open?: boolean;
  autocommit?: boolean;
  mirror?: string;
  notify?: string[];
  trustProxy?: string[];
  authHeader?: string;
  outsideRole?: Role;
  quiet?: boolean;
}

function parsePort(value: string): number {
  if (!/^\d+$/.test(value) || Number(value) > 65535)
    throw new InvalidArgumentError('A port is a number from 0 to 65535.');
  return Number(value);
}

function collectUrl(url: string, previous?: string[]): string[] {
  if (!URL.canParse(url)) throw new InvalidArgumentError('It is not a URL.');
  return collect(url, previous);
}

/** Returns the name under which each wiki is served. */
function wikiNamesOf(directories: string[], { mirror }: Options): string[] {
  const names = directories.map((directory) => basename(resolve(directory)).replace(/\.git$/, ''));
  const duplicate = names.find((name, index) => names.indexOf(name) !== index);
  if (duplicate)
    throw new Refusal('invalid', 'Two wikis would be served as /{name}. Rename one of the folders.', {
      name: duplicate,
    });
  if (mirror && names.length > 1)
    throw new Refusal('invalid', '--mirror takes one folder. Start a server for each mirror.');
  return names;
}

async function siteOptionsOf(options: Options): Promise<SiteOptions> {
  const { authHeader, outsideRole } = options;
  return {
    ...ssoOptionsOf(options),
    plugins: await loadPluginOption(options),
    trustedProxies: options.trustProxy,
    authHeader,
    outsideRole,
    localOnly: options.open && !options.baseUrl && /^(127\.|::1$|localhost$)/.test(options.host),
  };
}

async function showProgress(wiki: Wiki, label: string): Promise<void> {
  let shown = false;
  while (!(await Promise.race([wiki.whenReady().then(() => true), sleep(1000, false)])) && !wiki.signal.aborted) {
    const { done, total } = wiki.indexStatus.progress;
    console.log(`Indexing ${label}: ${done} of ${total} pages`);
    shown = true;
  }
  if (shown && wiki.indexStatus.ready) console.log(`Indexed ${label}. History, links and search are complete.`);
}

async function run(args: string[], options: Options): Promise<void> {
  const directories = args.length > 0 ? args : [process.env.SHEAF_WIKI || 'wiki'];
  const names = wikiNamesOf(directories, options);
  const isFarm = directories.length > 1;
  const { origin: publicOrigin, prefix } = parseBaseUrl(options.baseUrl);
  const sharedOptions = await siteOptionsOf(options);
  const log = createLogger(options.quiet ? 'warn' : 'info');
  const stopped = new Promise((stop) => {
    // Windows has no SIGTERM. Its service managers send Ctrl-C or Ctrl-Break.
    for (const signal of ['SIGTERM', 'SIGINT', 'SIGBREAK']) process.once(signal, stop);
  });

  // Listen first, so that a busy port is reported before anything is created. Early requests are queued.
  const { server, origin } = await listen(options.port, options.host);
  const queuedRequests: [IncomingMessage, ServerResponse][] = [];
  server.on('request', (request, response) => queuedRequests.push([request, response]));
  // Load the routes while waiting for git.
  const appModule = import('../web/app.js');
  const served: { name: string; path: string; wiki: Wiki; options: SiteOptions }[] = [];
  try {
    for (const [index, directory] of directories.entries()) {
      const name = names[index] ?? '';
      const state = options.state && resolve(isFarm ? join(options.state, name) : options.state);
      const wiki = await openWiki(directory, {
        ...options,
        state,
        log,
        webhookSecret: process.env.SHEAF_WEBHOOK_SECRET,
      });
      const path = isFarm ? `${prefix}/${encodeURIComponent(name)}` : prefix;
      served.push({
        name,
        path,
        wiki,
        options: { ...sharedOptions, baseUrl: `${publicOrigin ?? ''}${path}/`, setupSecret: newSecret() },
      });
    }
    const { createApp, createFarm } = await appModule;
    const [first] = served;
    const handle = (
      first && !isFarm ? createApp(first.wiki, first.options) : createFarm(served, prefix, log)
    ).callback();
    server.removeAllListeners('request').on('request', handle);
    for (const [request, response] of queuedRequests.splice(0)) void handle(request, response);

    for (const {
      name,
      path,
      wiki,
      options: { setupSecret },
    } of served) {
      console.log(`Serving ${name} at ${origin}${path}/${publicOrigin ? ` as ${publicOrigin}${path}/` : ''}`);
      const flavour = describeFlavour(wiki);
      if (flavour) console.log(flavour);
      if (!wiki.accounts.hasAdmin())
        console.log(`Make the first admin at ${publicOrigin ?? origin}${path}/setup?token=${setupSecret}`);
      void showProgress(wiki, name);
    }
    tuneGcForIndexing();
    void Promise.all(served.map(({ wiki }) => wiki.whenReady())).then(tuneGcForServing);
    await stopped;
  } finally {
    for (const [request] of queuedRequests) request.destroy();
    await drain(server);
    await Promise.all(served.map(({ wiki }) => wiki.close()));
  }
}

export function addServeCommand(program: Command): void {
  const command = withPluginOption(program.command('serve'))
    .description('serve wikis, and create any whose folder is missing or empty')
    .argument('[dir...]', 'their repositories, or folders of repositories (default: ./wiki)')
    .option('--port <n>', 'the port; 0 takes any free one', parsePort, 3000)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--base-url <url>', 'the address at which people reach the wiki through a proxy')
    .option('--state <dir>', 'where to keep accounts, drafts and caches (default: in the git directory)')
    .option('--open', 'let anyone edit and push, without an account')
    .option('--autocommit', 'commit the files that people save on disk')
    .option('--mirror <url>', 'be a read-only copy of the wiki at this git URL')
    .option('--notify <url>', 'call this webhook after each change; may be repeated', collectUrl)
    .option('--trust-proxy <address>', 'believe the reverse proxy at this address or network; may be repeated', collect)
    .option('--auth-header <name>', 'the header in which a trusted proxy names who is signed in')
    .addOption(
      new Option(
        '--outside-role <role>',
        'the role of accounts made by a proxy or a provider (default: reader)',
      ).choices(ROLES),
    )
    .option('--quiet', 'log no requests');
  withSsoFlags(command)
    .addHelpText(
      'after',
      '\nEvery flag can also come from the environment: --base-url is SHEAF_BASE_URL, and the folder is SHEAF_WIKI.',
    )
    .action(run);
}
