import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ask, execute, freePort, launch, until } from './measure.js';

export const SHEAF = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const PASSWORD = 'bench password';

/** Sheaf on a fresh clone of a generated repository, with files on disk and with its access log on. */
export class Sheaf {
  static async on(repository, data) {
    const directory = join(data, 'sheaf-home');
    rmSync(directory, { recursive: true, force: true });
    await execute('git', ['clone', '-q', repository, directory]);
    const user = (...args) => execute(process.execPath, [SHEAF, 'user', ...args, 'bench', '--wiki', directory]);
    const adding = user('add', '--password-stdin');
    adding.child.stdin.end(PASSWORD);
    await adding;
    await execute('sync');
    return Object.assign(new Sheaf(), { directory, token: (await user('token')).stdout.trim() });
  }

  /** Gives the seconds until it serves a page, and a promise of those until it is ready. */
  async start() {
    const port = await freePort();
    this.url = `http://127.0.0.1:${port}`;
    const started = performance.now();
    const seconds = () => (performance.now() - started) / 1000;
    this.process = launch(process.execPath, [SHEAF, 'serve', this.directory, '--port', String(port)]);
    await until(() => ask(this.page('Home'), 'page0'));
    return { serving: seconds(), ready: until(() => ask(`${this.url}/api/status`, '"ready":true')).then(seconds) };
  }

  stop() {
    return this.process.stop();
  }

  page(name) {
    return `${this.url}/wiki/${name.replaceAll(' ', '_')}`;
  }

  search(word) {
    return `${this.url}/search?q=${word}`;
  }

  history(name) {
    return `${this.page(name)}?action=history`;
  }

  async api(method, path, body, expected) {
    const options = { method, headers: { authorization: `Bearer ${this.token}` }, body: body && JSON.stringify(body) };
    return JSON.parse((await ask(`${this.url}/api/${encodeURI(path)}`, expected, options)).text);
  }

  async prepareSave(name, text) {
    const { commit: base } = await this.api('GET', `pages/${name}`);
    return () => this.api('PUT', `pages/${name}`, { text, base, summary: 'Bench' });
  }

  async cookie() {
    const { headers } = await ask(`${this.url}/login`, '', {
      method: 'POST',
      body: new URLSearchParams({ name: 'bench', password: PASSWORD }).toString(),
    });
    return headers['set-cookie'][0].split(';')[0];
  }

  get gitUrl() {
    return `${this.url.replace('//', `//bench:${this.token}@`)}/wiki.git`;
  }
}
