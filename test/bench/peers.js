/** Gitit and DokuWiki from Debian's packages, and a bare Koa app, all on loopback only. */
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { STYLES } from './corpus.js';
import { ask, execute, freePort, launch, until } from './measure.js';

const FORM = { 'content-type': 'application/x-www-form-urlencoded' };

export async function startGitit(corpus, data) {
  const repository = await corpus.repository(join(data, 'gitit'), STYLES.gitit);
  const home = join(data, 'gitit-home');
  const port = await freePort();
  rmSync(home, { recursive: true, force: true });
  await execute('git', ['clone', '-q', repository, join(home, 'wikidata')]);
  const settings = {
    address: '127.0.0.1',
    port,
    'front-page': 'Home',
    'use-cache': 'yes',
    'require-authentication': 'none',
    'log-level': 'ERROR',
  };
  writeFileSync(
    join(home, 'gitit.conf'),
    Object.entries(settings)
      .map(([key, value]) => `${key}: ${value}\n`)
      .join(''),
  );
  const identity = { GIT_COMMITTER_NAME: 'Bench', GIT_COMMITTER_EMAIL: 'bench@example.org', LANG: 'C.UTF-8' };
  const server = launch('gitit', ['-f', 'gitit.conf', '-l', '127.0.0.1'], {
    cwd: home,
    stdio: 'ignore',
    env: { ...process.env, ...identity },
  });
  const url = `http://127.0.0.1:${port}`;
  await until(() => ask(`${url}/Home`), 120);
  const page = (name) => `${url}/${encodeURIComponent(name)}`;
  return {
    ...server,
    page,
    search: (word) => `${url}/_search?patterns=${word}`,
    history: (name) => `${url}/_history/${encodeURIComponent(name)}`,
    async prepareSave(name, text) {
      const sha1 = /name="sha1"[^>]*value="(\w+)"/.exec(
        (await ask(`${url}/_edit/${encodeURIComponent(name)}`)).text,
      )[1];
      const body = new URLSearchParams({ editedText: text, logMsg: 'Bench', sha1, update: 'Save' }).toString();
      return () => ask(page(name), '', { method: 'POST', headers: FORM, body });
    },
  };
}

/** Writes DokuWiki's search index in its own format, since its indexer would take a quarter of an hour. */
function writeDokuWikiData(corpus, folder) {
  for (const part of ['pages', 'index', 'attic', 'media', 'media_attic', 'media_meta', 'meta', 'locks', 'tmp', 'log'])
    mkdirSync(join(folder, part), { recursive: true });
  const byLength = [];
  const ids = corpus.names.map((name, page) => {
    const text = corpus.text(page, STYLES.dokuwiki);
    writeFileSync(join(folder, 'pages', `${STYLES.dokuwiki.path(name)}.txt`), text);
    for (const word of text.toLowerCase().match(/[a-z\d]{2,}/g)) {
      byLength[word.length] ??= new Map();
      const counts = byLength[word.length].get(word) ?? new Map();
      byLength[word.length].set(word, counts.set(page, (counts.get(page) ?? 0) + 1));
    }
    return STYLES.dokuwiki.path(name);
  });
  const write = (name, lines) => writeFileSync(join(folder, 'index', `${name}.idx`), `${lines.join('\n')}\n`);
  byLength.forEach((words, length) => {
    write(`w${length}`, [...words.keys()]);
    write(
      `i${length}`,
      [...words.values()].map((counts) => [...counts].map((pair) => pair.join('*')).join(':')),
    );
  });
  write(
    'title',
    ids.map(() => ''),
  );
  write('page', ids);
}

export async function startDokuWiki(corpus, data) {
  const home = join(data, 'dokuwiki');
  const [code, cache] = [join(home, 'code'), join(home, 'data/cache')];
  if (!existsSync(join(home, 'data/index/page.idx'))) {
    writeDokuWikiData(corpus, join(home, 'data'));
    // A copy of Debian's files, with settings of its own in place of those in /etc.
    await execute('cp', ['-rLT', '/usr/share/dokuwiki', code]);
    await execute('cp', ['-rLT', '/etc/dokuwiki', join(code, 'conf')]);
    writeFileSync(join(code, 'inc/preload.php'), `<?php define('DOKU_CONF', '${code}/conf/');`);
    writeFileSync(
      join(code, 'conf/local.php'),
      `<?php $conf['savedir'] = '${home}/data'; $conf['useacl'] = 0; $conf['updatecheck'] = 0;`,
    );
  }
  const emptyCache = () => {
    rmSync(cache, { recursive: true, force: true });
    mkdirSync(cache);
  };
  emptyCache();
  const [port, phpPort] = [await freePort(), await freePort()];
  writeFileSync(
    join(home, 'fpm.conf'),
    `[global]\nerror_log = ${home}/fpm.log\n[www]\nlisten = 127.0.0.1:${phpPort}\npm = static\npm.max_children = 4\n`,
  );
  const php = `location = /doku.php { ${readFileSync('/etc/nginx/fastcgi.conf', 'utf8')} fastcgi_pass 127.0.0.1:${phpPort}; }`;
  writeFileSync(
    join(home, 'nginx.conf'),
    `daemon off; master_process off; pid ${home}/nginx.pid; events {} http { access_log off; server { listen 127.0.0.1:${port}; root ${code}; ${php} } }`,
  );
  const version = (await execute('php', ['-r', 'echo PHP_MAJOR_VERSION, ".", PHP_MINOR_VERSION;'])).stdout;
  const servers = [
    launch(`/usr/sbin/php-fpm${version}`, ['--nodaemonize', '--allow-to-run-as-root', '-y', join(home, 'fpm.conf')]),
    launch('/usr/sbin/nginx', ['-e', join(home, 'nginx.log'), '-c', join(home, 'nginx.conf')]),
  ];
  const url = `http://127.0.0.1:${port}/doku.php`;
  const page = (name) => `${url}?id=${STYLES.dokuwiki.path(name)}`;
  await until(() => ask(page('Home'), 'page0'), 30);
  return {
    page,
    emptyCache,
    search: (word) => `${url}?do=search&q=${word}`,
    stop: () => Promise.all(servers.map((server) => server.stop())),
  };
}

export async function startBareKoa(html) {
  const port = await freePort();
  const program = `const body = Buffer.from(process.env.BODY);
    new (require('koa'))().use((ctx) => { ctx.type = 'html'; ctx.body = body; }).listen(${port}, '127.0.0.1');`;
  const server = launch(process.execPath, ['-e', program], { env: { ...process.env, BODY: html } });
  const url = `http://127.0.0.1:${port}/`;
  await until(() => ask(url), 30);
  return { ...server, url };
}
