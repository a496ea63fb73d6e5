import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { Client } from './client.js';
import { run } from './git.js';

export const SHEAF = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Runs the built command to its end. A test's process is over too soon for V8's optimising compiler to pay. */
export const sheaf = (args, options) => run(process.execPath, ['--no-opt', SHEAF, ...args], options);

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Starts a program in a process group of its own, which is killed when the test ends. */
export function startProcess(program, args, env) {
  const child = spawn(program, args, {
    detached: true,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const exited = once(child, 'exit');
  const started = { child, output: '', exited };
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      started.output += chunk;
    });
  }
  /** Kills it with every git process that it has started, as a power cut would. */
  started.kill = async () => {
    try {
      process.kill(-child.pid, 'SIGKILL');
    } catch {
      // The group has ended by itself.
    }
    await exited;
  };
  started.stop = async () => child.kill('SIGTERM') && (await exited)[0];
  onTestFinished(started.kill);
  return started;
}

/** Runs `sheaf serve` as a real process, and resolves once it has printed its URL. */
export async function serve(args, { env, wrapper = [] } = {}) {
  const [program, ...rest] = [...wrapper, process.execPath, '--no-opt', SHEAF, 'serve', '--port', '0', ...args];
  const server = startProcess(program, rest, env);
  await expect
    .poll(() => (server.child.exitCode === null ? server.output : `Serving failed: ${server.output}`), { interval: 10 })
    .toMatch(/Serving .*\n/);
  const url = /Serving \S+ at (\S+)\//.exec(server.output)?.[1];
  if (!url) throw new Error(server.output);
  const client = new Client(url);
  const ready = () => expect.poll(async () => (await client.get('status')).ready, { interval: 20 }).toBe(true);
  return Object.assign(server, { url, client, ready });
}
