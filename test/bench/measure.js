import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';

export const execute = (program, args, options) =>
  promisify(execFile)(program, args, { maxBuffer: 2 ** 28, ...options });
const agent = new Agent({ keepAlive: true });

/** One request. It throws unless the answer has a good status and holds `expected`. */
export function ask(url, expected = '', { body, ...options } = {}) {
  return new Promise((resolve, reject) => {
    const sent = request(url, { agent, ...options }, (answer) => {
      const chunks = [];
      answer
        .on('data', (chunk) => chunks.push(chunk))
        .once('end', () => {
          const text = Buffer.concat(chunks).toString();
          if (answer.statusCode < 400 && text.includes(expected)) resolve({ text, headers: answer.headers });
          else reject(new Error(`${url} answered ${answer.statusCode}, without “${expected}”: ${text.slice(0, 200)}`));
        });
    });
    sent.once('error', reject).end(body);
  });
}

export const percentile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(share * values.length))];

export async function timed(task) {
  const start = performance.now();
  await task();
  return performance.now() - start;
}

/** Milliseconds for each item, one after another. `prepare` is not timed, and gives what is. */
export async function timesFor(items, prepare) {
  const times = [];
  for (const item of items) times.push(await timed(await prepare(item)));
  return times;
}

export const medianFor = async (items, prepare) => percentile(await timesFor(items, prepare), 0.5);

/** Requests a second, by `wrk` with one thread and eight connections, after a warm-up. */
export async function throughput(url, expected, headers = {}) {
  await ask(url, expected, { headers });
  const flags = Object.entries(headers).flatMap(([name, value]) => ['-H', `${name}: ${value}`]);
  await execute('wrk', ['-t1', '-c8', '-d2s', ...flags, url]);
  const { stdout } = await execute('wrk', ['-t1', '-c8', '-d5s', ...flags, url]);
  if (stdout.includes('Non-2xx')) throw new Error(`Some answers failed: ${stdout}`);
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)[1]);
}

export async function until(check, seconds = 600) {
  for (const deadline = Date.now() + seconds * 1000; !(await check().catch(() => false)); await sleep(10)) {
    if (Date.now() > deadline) return check().then(() => Promise.reject(new Error('Gave up waiting')));
  }
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  server.close();
  return port;
}

/** A server's process. It is stopped when the benchmark ends, however that happens. */
export function launch(program, args, options) {
  const child = spawn(program, args, { stdio: ['ignore', 'ignore', 'inherit'], ...options });
  const exited = once(child, 'exit');
  const kill = () => child.kill();
  process.once('exit', kill);
  const stop = () => process.off('exit', kill) && kill() && exited;
  return {
    exited,
    stop,
    resident: () => residentOf(child.pid),
    peak: () => megabytesOf(child.pid, 'VmHWM'),
    residentWithChildren: () => residentOf(child.pid, true),
  };
}

const megabytesOf = (pid, field) =>
  Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;

/** In megabytes. A process that has ended has none. */
function residentOf(pid, withChildren = false) {
  try {
    const own = megabytesOf(pid, 'VmRSS');
    const children = withChildren
      ? (readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [])
      : [];
    return children.reduce((sum, child) => sum + residentOf(child, true), own);
  } catch {
    return 0;
  }
}
