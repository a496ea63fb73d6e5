/** The folder, the clock and the values that the steps of one run share. */
import { execFile, execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';

const CLOCK = new URL('clock.js', import.meta.url).href;
/** Importers date a page as its file is. */
const FILE_TIME = new Date('2020-02-02T02:02:02Z');

/** The content of a file in a step: text, or `{ base64 }`. */
export const bytesOf = (content) => (content.base64 ? Buffer.from(content.base64, 'base64') : Buffer.from(content));

export class Workspace {
  /** What `{{$name}}` stands for in a step. */
  values = {};
  /** The names of the values that are different in each run. */
  varying = [];
  /** The ids of the fixture's git objects. */
  objects = [];
  /** The method and address of each request, for the check that no route is left out. */
  sent = [];

  /** `build` is the folder of the Sheaf to run, and `time` what its clock starts at. */
  static create(build, time) {
    const directory = realpathSync(mkdtempSync(join(tmpdir(), 'sheaf-test-')));
    const space = Object.assign(new Workspace(), { build, directory });
    space.setClock(time);
    space.keep('directory', directory);
    return space;
  }

  get main() {
    return join(this.build, 'dist/cli/main.js');
  }

  setClock(time) {
    this.time = time;
    this.shift = Date.parse(time) - Date.now();
  }

  keep(name, value) {
    this.values[name] = value;
    this.varying.push(name);
  }

  path(...parts) {
    return join(this.directory, ...parts);
  }

  /** A copy of a step with the values put in. */
  fill(step) {
    return mapStrings(step, (text) =>
      text.replace(/\{\{\$([^}]+)\}\}/g, (_, name) => {
        if (!(name in this.values)) throw new Error(`No earlier step gave “${name}”`);
        return this.values[name];
      }),
    );
  }

  /** A copy of an answer with a placeholder for whatever this run made up: secrets, ports, times and commit ids. */
  mask(answer) {
    const start = Date.parse(this.time);
    const hoursAhead = (time) => `<now + ${Math.floor((Date.parse(time) - start) / 3600_000)} h>`;
    const secrets = this.varying.filter((name) => !/^[0-9a-f]{40}$/.test(this.values[name]));
    return mapStrings(answer, (text) =>
      secrets
        .reduce((masked, name) => masked.replaceAll(this.values[name], `<${name}>`), text)
        .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, (time) => (Date.parse(time) < start ? time : hoursAhead(time)))
        .replace(/(?<=proposals\/\d+-)[0-9a-z]{8}\b/g, (time) => (Number.parseInt(time, 36) < start ? time : '<now>'))
        .replace(/\b([0-9a-f]{40}|[0-9a-f]{7})\b/g, (id) =>
          this.objects.some((known) => known.startsWith(id)) ? id : '<new id>',
        )
        .replace(/(?<=assets\/[\w-]+)-[A-Z0-9]{8}(?=\.)/g, ''),
    );
  }

  write(files, folder = '') {
    for (const [file, content] of Object.entries(files)) {
      const path = this.path(folder, file);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, bytesOf(content));
      utimesSync(path, FILE_TIME, FILE_TIME);
    }
  }

  /** The environment of every process, without the caller's settings for Sheaf and git. */
  get env() {
    const date = `${Math.floor((Date.now() + this.shift) / 1000)} +0000`;
    return {
      ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(SHEAF|GIT)_/.test(name))),
      CLOCK_SHIFT: String(this.shift),
      GIT_AUTHOR_DATE: date,
      GIT_COMMITTER_DATE: date,
      GIT_CONFIG_GLOBAL: '/dev/null',
      GIT_CONFIG_NOSYSTEM: '1',
      GIT_TERMINAL_PROMPT: '0',
      LC_ALL: 'C',
      SHEAF_OIDC_CLIENT_SECRET: 'client secret',
      SHEAF_WEBHOOK_SECRET: 'webhook secret',
      TZ: 'UTC',
      no_proxy: '127.0.0.1,localhost',
    };
  }

  /** The arguments with which Node runs a script on this clock. No run is long enough to repay optimizing. */
  nodeArguments(script, ...args) {
    return ['--no-opt', '--no-warnings', '--import', CLOCK, script, ...args];
  }

  /** Runs a script to its end, and gives its output. */
  async node(script, args, input) {
    const options = { cwd: this.directory, env: this.env, maxBuffer: 2 ** 26, timeout: 240_000 };
    const running = promisify(execFile)(process.execPath, this.nodeArguments(script, ...args), options);
    running.child.stdin.end(input);
    return (await running).stdout;
  }

  git(folder, args, options) {
    const settings = ['user.name=Tess', 'user.email=tess@example.org', 'core.quotePath=false'];
    return execFileSync('git', [...settings.flatMap((setting) => ['-c', setting]), ...args], {
      cwd: this.path(folder),
      env: this.env,
      encoding: 'utf8',
      stdio: 'pipe',
      ...options,
    });
  }

  remove() {
    rmSync(this.directory, { recursive: true, force: true, maxRetries: 5 });
  }
}

function mapStrings(data, change) {
  return JSON.parse(JSON.stringify(data), (_key, value) => (typeof value === 'string' ? change(value) : value));
}
