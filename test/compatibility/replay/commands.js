/**
 * Runs the built command once for each step. Loading takes most of a command's time, so all run in this one process:
 * dist/cli/main.js is evaluated anew with other arguments and streams, and what it imports stays loaded.
 *
 * - `run` is the arguments, `input` the standard input, and `in` the working directory.
 * - `files` are written first. `out` is a file or folder that the command writes, which is part of the answer.
 * - `steps` are taken while the command serves.
 */
import { once } from 'node:events';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { extname, relative } from 'node:path';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { answerSteps } from './child.js';
import { parseHelp } from './help.js';
import { filesIn } from './releases.js';
import { runGit, takeSteps, until, whenReady } from './steps.js';
import { digestOf, summarizeHtml, summarizePdf } from './summary.js';

const FONT = createRequire(import.meta.url).resolve('dejavu-fonts-ttf/ttf/DejaVuSerif.ttf');
let runs = 0;

/** Runs a command to its end, with `meanwhile` beside it. That gets the output as it grows. */
async function execute(space, { run, input = '', in: folder = '' }, meanwhile) {
  const result = { stdout: '', stderr: '' };
  const { exit } = process;
  for (const name of ['stdout', 'stderr']) {
    process[name].write = (chunk) => {
      result[name] += chunk;
      return true;
    };
  }
  Object.defineProperty(process, 'stdin', { value: Readable.from([Buffer.from(input)]), configurable: true });
  process.argv = [process.execPath, space.main, ...run];
  process.chdir(space.path(folder));
  // The exception that stands for an exit unwinds through the command's own handler, whose words do not count.
  let atExit;
  process.exit = (status = process.exitCode ?? 0) => {
    atExit ??= { status, ...result };
    throw new Error('The command has exited');
  };
  try {
    const ended = import(`${pathToFileURL(space.main)}?run=${runs++}`).finally(() => {
      result.status = process.exitCode ?? 0;
    });
    await Promise.all([ended, meanwhile?.(result)]);
  } catch (error) {
    if (!atExit) throw error;
  } finally {
    Object.assign(process, { exit, exitCode: 0 });
    process.stdout.removeAllListeners('error');
    for (const name of ['stdout', 'stderr']) delete process[name].write;
  }
  return atExit ?? result;
}

async function serve(space, step) {
  let answers;
  const { status, stdout } = await execute(space, step, async (result) => {
    await until(() => /Serving .*\n/.test(result.stdout) || 'status' in result);
    const [, host, prefix] = /at http:\/\/([^/]+)(\S*)\//.exec(result.stdout) ?? [];
    if (!host) throw new Error(result.stderr);
    try {
      space.keep('host', host);
      for (const [at, [, secret]] of [...result.stdout.matchAll(/token=(\S+)/g)].entries())
        space.keep(`setup ${at + 1}`, secret);
      await whenReady(`http://${host}${prefix}`);
      answers = await takeSteps(space, `http://${host}`, step.steps);
    } finally {
      process.emit('SIGTERM');
    }
  });
  return { status, shows: stdout.split('\n').filter((line) => /^(Serving|Make)/.test(line)), answers };
}

function summarizeFile(path) {
  const bytes = readFileSync(path);
  const extension = extname(path);
  if (extension === '.pdf') return summarizePdf(bytes);
  if (extension === '.png') return digestOf(bytes);
  if (extension === '.json') return JSON.parse(bytes);
  if (extension === '.html' && bytes.includes('<body')) return summarizeHtml(String(bytes));
  // Scripts and styles are the release's own, apart from the rule that --stylesheet adds.
  if (extension === '.css') return { hasOwnRule: bytes.includes('.own-rule') };
  return /\.(js|woff2)$/.test(path) ? true : String(bytes);
}

/** Files by their paths, less the hash in the name of an asset. */
function summarizeOutput(space, path) {
  if (!existsSync(path)) return null;
  if (statSync(path).isFile()) return summarizeFile(path);
  const files = filesIn(path).map((file) => [space.mask(relative(path, file)), summarizeFile(file)]);
  return { paths: files.map(([name]) => name), files: Object.fromEntries(files) };
}

/** How standard output is read, if not as text that has to be the same. */
const READERS = {
  help: parseHelp,
  json: JSON.parse,
  lines: (text) => ({ shows: text.split('\n').map((line) => line.replace(/ +/g, ' ')) }),
  nothing: () => undefined,
  version: (text) => /^\d+\.\d+\.\d+/.test(text),
};

/** Where `--notify` calls. */
const listener = createServer((_request, response) => response.end()).listen(0, '127.0.0.1');
await once(listener, 'listening');

await answerSteps(async (space, { steps, ...written }) => {
  Object.assign(space.values, { font: FONT, listener: `http://127.0.0.1:${listener.address().port}/` });
  const step = { ...space.fill(written), steps };
  if (step.git) return runGit(space, step);
  space.write(step.files ?? {}, step.in);
  if (steps) return serve(space, step);
  const { status, stdout, stderr } = await execute(space, step);
  if (step.keepOutput) space.keep(step.keepOutput, stdout.trim());
  return {
    status,
    stdout: step.read && stdout ? READERS[step.read](stdout) : stdout,
    stderr,
    out: step.out && summarizeOutput(space, space.path(step.out)),
  };
});
listener.close().closeAllConnections();
