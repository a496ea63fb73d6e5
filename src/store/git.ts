import { type ChildProcess, type StdioOptions, spawn } from 'node:child_process';
import { errorCode } from '../runtime/error-code.js';
import { StoreError, TimeoutError } from './store-error.js';

type Environment = Record<string, string | undefined>;

/** Variables by which a calling hook or shell would point git at another repository. */
const REPOSITORY_VARIABLE =
  /^GIT_(DIR|WORK_TREE|COMMON_DIR|INDEX_FILE|PREFIX|NAMESPACE|QUARANTINE_PATH|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES)$/;

export interface RunOptions {
  input?: Buffer | string;
  env?: Environment;
  /** Exit codes besides 0 that do not count as failures. */
  allowedExitCodes?: number[];
  signal?: AbortSignal;
  /** Kills git and its child processes after this long without output, and throws a `TimeoutError`. */
  idleTimeoutMs?: number;
}

/** Paths past 260 characters need `core.longpaths` on Windows. Elsewhere it has no effect. */
const DEFAULT_SETTINGS = ['core.fsync=committed', 'core.longpaths=true'];

/** Returns the line of git's standard error that states the cause, with credentials removed from its URLs. */
function parseFailureCause(stderr: string): string {
  const lines = stderr
    .replace(/\/\/[^/\s]*@/g, '//')
    .split(/[\r\n]/)
    .filter(Boolean);
  const untrustedPath = /dubious ownership in repository at '(.*)'/.exec(stderr)?.[1];
  if (untrustedPath)
    return `${untrustedPath} belongs to another user. To trust it, run: git config --global --add safe.directory '${untrustedPath}'`;
  return (lines.find((line) => /^(fatal:|error:|ssh:| ! )/.test(line)) ?? lines.at(-1) ?? '').replace(
    /^(fatal|error): /,
    '',
  );
}

function killWithDescendants({ pid, exitCode }: ChildProcess): void {
  if (!pid) return;
  if (process.platform === 'win32') {
    if (exitCode === null)
      spawn('taskkill', ['/pid', String(pid), '/t', '/f'], { windowsHide: true }).on('error', () => {});
    return;
  }
  try {
    process.kill(-pid);
  } catch {
    // The process group has already exited.
  }
}

/** Runs the git program in one directory, always with an argument list and never through a shell. */
export class Git {
  constructor(
    readonly directory: string,
    private readonly env: Environment = {},
    private readonly settings = DEFAULT_SETTINGS,
  ) {}

  withEnv(env: Environment): Git {
    return new Git(this.directory, { ...this.env, ...env }, this.settings);
  }

  withDirectory(directory: string): Git {
    return new Git(directory, this.env, this.settings);
  }

  /** Returns a copy that also passes these settings, each written `key=value`, with `-c`. */
  withConfig(settings: string[]): Git {
    return new Git(this.directory, this.env, [...this.settings, ...settings]);
  }

  spawn(
    args: string[],
    options: Pick<RunOptions, 'env' | 'signal'> & { stdio?: StdioOptions; detached?: boolean } = {},
  ): ChildProcess {
    const inherited = Object.entries(process.env).filter(([name]) => !REPOSITORY_VARIABLE.test(name));
    const fixed = { LC_ALL: 'C', GIT_TERMINAL_PROMPT: '0', GIT_NO_REPLACE_OBJECTS: '1' };
    const env = { ...Object.fromEntries(inherited), ...fixed, ...this.env, ...options.env };
    const settings = this.settings.flatMap((setting) => ['-c', setting]);
    const child = spawn('git', [...settings, ...args], { ...options, cwd: this.directory, env, windowsHide: true });
    // git may exit before it has read its input. Its exit status tells why.
    child.stdin?.on('error', () => {});
    return child;
  }

  /** Yields git's output in chunks. Throws a `StoreError` at the end if git failed. */
  async *stream(
    args: string[],
    { input, allowedExitCodes = [], idleTimeoutMs, ...options }: RunOptions = {},
  ): AsyncGenerator<Buffer> {
    // In a process group of its own, ssh or a filter can be ended with it, and cannot wait for the terminal.
    const child = this.spawn(args, {
      ...options,
      detached: idleTimeoutMs !== undefined && process.platform !== 'win32',
    });
    const command = `git ${args.find((arg) => /^[a-z][a-z-]*$/.test(arg))}`;
    const timeOut = (): void => {
      killWithDescendants(child);
      child.stdout?.destroy(
        new TimeoutError(`${command} timed out: no answer for ${Number(idleTimeoutMs) / 1000} seconds.`),
      );
    };
    const watchdog = idleTimeoutMs ? setTimeout(timeOut, idleTimeoutMs) : undefined;
    if (watchdog) child.once('error', () => killWithDescendants(child));
    let stderr = '';
    child.stderr?.on('data', (chunk: Buffer) => {
      watchdog?.refresh();
      stderr = (stderr + chunk.toString()).slice(-8000);
    });
    const ended = new Promise<number | Error>((resolve) => {
      child.once('error', resolve).once('close', (status) => resolve(status ?? -1));
    });
    child.stdin?.end(input);
    try {
      for await (const chunk of child.stdout ?? []) {
        watchdog?.refresh();
        yield chunk;
      }
      const result = await ended;
      if (errorCode(result) === 'ENOENT') {
        throw new StoreError('The git program was not found. Install git and put it on the PATH.');
      }
      if (result instanceof Error) throw result;
      if (result !== 0 && !allowedExitCodes.includes(result))
        throw new StoreError(`${command}: ${parseFailureCause(stderr)}`);
    } finally {
      clearTimeout(watchdog);
      child.kill();
    }
  }

  async run(args: string[], options?: RunOptions): Promise<Buffer> {
    const chunks: Buffer[] = [];
    for await (const chunk of this.stream(args, options)) chunks.push(chunk);
    return Buffer.concat(chunks);
  }

  async text(args: string[], options?: RunOptions): Promise<string> {
    return (await this.run(args, options)).toString().trimEnd();
  }

  /** Yields the NUL-terminated fields of git's output, in batches. */
  async *fields(args: string[], options?: RunOptions): AsyncGenerator<Buffer[]> {
    let rest: Buffer = Buffer.alloc(0);
    for await (const chunk of this.stream(args, options)) {
      const data = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
      const fields: Buffer[] = [];
      let start = 0;
      for (let end = data.indexOf(0); end >= 0; end = data.indexOf(0, start)) {
        fields.push(data.subarray(start, end));
        start = end + 1;
      }
      rest = data.subarray(start);
      yield fields;
    }
  }

  async allFields(args: string[], options?: RunOptions): Promise<Buffer[]> {
    const chunks: Buffer[][] = [];
    for await (const fields of this.fields(args, options)) chunks.push(fields);
    return chunks.flat();
  }
}
