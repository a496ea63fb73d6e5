/** Runs `sheaf serve` on a fixture, and takes the recorded steps against it. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { startProvider } from './provider.js';
import { refsOf } from './releases.js';
import { takeSteps, until, whenReady } from './steps.js';

export const PLUGIN = fileURLToPath(new URL('plugin.js', import.meta.url));

export const serveArguments = (issuer) => [
  ...['serve', 'wiki', '--port', '0', '--host', '127.0.0.1', '--plugin', PLUGIN],
  ...['--trust-proxy', '127.0.0.1', '--auth-header', 'X-Remote-User', '--outside-role', 'editor'],
  ...['--oidc-issuer', issuer, '--oidc-client-id', 'sheaf'],
];

/** Serves the workspace's wiki while a task runs, then stops the server as a service manager would. */
export async function whileServing(space, issuer, task) {
  const args = space.nodeArguments(space.main, ...serveArguments(issuer));
  const child = spawn(process.execPath, args, { cwd: space.directory, env: space.env });
  const closed = once(child, 'close');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      output += chunk;
    });
  }
  try {
    const host = await until(() => {
      if (child.exitCode !== null) throw new Error(`Serving failed: ${output}`);
      return /Serving \S+ at http:\/\/(\S+)\/\n/.exec(output)?.[1];
    });
    space.keep('host', host);
    await whenReady(`http://${host}`);
    await task(`http://${host}`);
  } finally {
    child.kill('SIGTERM');
    await closed;
  }
  if (child.exitCode !== 0) throw new Error(`The server ended with ${child.exitCode}: ${output}`);
  // Only the log knows what git has asked for.
  for (const [line] of output.matchAll(/^\{.*"path":"\/wiki\.git\/.*$/gm)) space.sent.push(JSON.parse(line));
}

/** What git objects to in the repository, and which files differ from the branch. */
const faultsOf = (space) =>
  space.git('wiki', ['fsck', '--strict', '--no-dangling', '--no-progress']) + space.git('wiki', ['status', '--short']);

/** `stepsOf` gives the steps of a part. The result has the answers of each stage, in the order of its steps. */
export async function replayServer(release, build, stepsOf) {
  const { issuer, stop } = await startProvider();
  const space = release.restore(build, issuer);
  const result = { sent: space.sent };
  try {
    await whileServing(space, issuer, async (url) => {
      result.opened = await takeSteps(space, url, stepsOf('state'));
      result.refs = refsOf(space);
      result.faultsAtFirst = faultsOf(space);
      result['first-writes'] = await takeSteps(space, url, stepsOf('first-writes'));
      result.written = await takeSteps(space, url, stepsOf('state'));
    });
    await whileServing(space, issuer, async (url) => {
      result.restarted = await takeSteps(space, url, stepsOf('state'));
      result.reads = await takeSteps(space, url, stepsOf('reads'));
      result.writes = await takeSteps(space, url, stepsOf('writes'));
    });
    result.faultsAtLast = faultsOf(space);
    return result;
  } finally {
    stop();
    space.remove();
  }
}
