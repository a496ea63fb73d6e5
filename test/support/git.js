import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

export const SHARDED = 'format: 1\nlayout: sharded\nhome: Home\n';

/** A folder that goes when the test ends. */
export function scratch() {
  const directory = realpathSync(mkdtempSync(join(tmpdir(), 'sheaf-test-')));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true, maxRetries: 5 }));
  return directory;
}

/** Runs a program to its end, and gives its status and output whether or not it failed. */
export function run(program, args, { input, env, ...options } = {}) {
  return new Promise((resolve) => {
    const settings = { maxBuffer: 2 ** 28, ...options, env: { ...process.env, ...env } };
    const child = execFile(program, args, settings, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? 1) : 0, stdout, stderr }),
    );
    child.stdin.on('error', () => {}).end(input);
  });
}

/** The real git client in one directory. */
export class Repo {
  constructor(directory, author = 'Tess') {
    this.directory = directory;
    this.author = author;
  }

  static async init(files, { branch = 'main' } = {}) {
    const repo = new Repo(scratch());
    await repo.git('init', '-q', '-b', branch);
    if (files) await repo.commit(files, 'Start');
    return repo;
  }

  static async clone(url, ...options) {
    const repo = new Repo(scratch());
    await repo.git('clone', '-q', ...options, url, '.');
    return repo;
  }

  attempt(...args) {
    const identity = [
      '-c',
      `user.name=${this.author}`,
      '-c',
      'user.email=tess@example.org',
      '-c',
      'core.quotePath=false',
      '-c',
      'maintenance.auto=false',
    ];
    return run('git', [...identity, ...args], { cwd: this.directory });
  }

  async git(...args) {
    const { status, stdout, stderr } = await this.attempt(...args);
    if (status !== 0) throw new Error(`git ${args.join(' ')} failed: ${stderr}${stdout}`);
    return stdout.trimEnd();
  }

  path(file) {
    return join(this.directory, file);
  }

  /** Writes files by their paths. `null` deletes one. */
  write(files) {
    for (const [file, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(file)), { recursive: true });
      if (content === null) rmSync(this.path(file));
      else writeFileSync(this.path(file), content);
    }
  }

  async commit(files, message = 'Change') {
    this.write(files);
    await this.git('add', '-A');
    await this.git('commit', '-q', '--allow-empty', '-m', message);
    return this.head();
  }

  head() {
    return this.git('rev-parse', 'HEAD');
  }

  /** What `git fsck --strict` objects to. The empty string means nothing. */
  async faults() {
    const { status, stdout, stderr } = await this.attempt('fsck', '--strict', '--no-dangling', '--no-progress');
    return `${status || ''}${stdout}${stderr}`;
  }
}
