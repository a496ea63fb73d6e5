/** What makes a recording fail: a step that did not do what it was written for, or a part of the release left out. */
import { readFileSync } from 'node:fs';
import { register } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { match } from 'path-to-regexp';
import { filesIn } from '../replay/releases.js';

export function requireNone(problem, items) {
  if (items.length > 0) throw new Error(`${problem}:\n  ${items.join('\n  ')}`);
}

function* surprisesIn(steps, answers) {
  for (const [at, step] of steps.entries()) {
    const answer = answers[at];
    const failed = step.request ? answer.status >= 400 : answer.status > 0;
    if (answer.error || failed !== Boolean(step.refused)) yield JSON.stringify([step, answer]).slice(0, 900);
    else if (step.steps) yield* surprisesIn(step.steps, answer.answers ?? answer.result);
  }
}

export const requireIntended = (steps, answers) =>
  requireNone('These steps did not go as intended', [...surprisesIn(steps, answers)]);

/** A build does not export its route table, so the bundle that has it is loaded with one more export. */
async function routeTableOf(build) {
  const hasTable = (file) => file.endsWith('.js') && /^var ROUTES = /m.test(readFileSync(file, 'utf8'));
  const bundle = filesIn(join(build, 'dist')).find(hasTable);
  if (!bundle) throw new Error('The build has no table called ROUTES');
  const hooks = `export async function load(url, context, next) {
    const loaded = await next(url, context);
    return url.endsWith('?table') ? { ...loaded, source: loaded.source + 'export { ROUTES as table };' } : loaded;
  }`;
  register(`data:text/javascript,${encodeURIComponent(hooks)}`);
  return (await import(`${pathToFileURL(bundle)}?table`)).table;
}

/** Each route must have answered a request without refusing it. */
export async function requireEveryRoute(build, sent) {
  const table = await routeTableOf(build);
  const routeOf = ({ method, path, action }) => {
    const fitting = table.filter((route) => route.method === method && match(route.path, { decode: false })(path));
    return fitting.find((route) => route.action === action) ?? fitting.find((route) => !route.action);
  };
  const wasServed = ({ status, location }) => status < 400 && !location?.startsWith('/login?');
  const reached = new Set(sent.filter(wasServed).map(routeOf));
  const missed = table.filter((route) => !reached.has(route));
  requireNone(
    'No step exercises these routes',
    missed.map(({ method, path, action }) => `${method} ${path}${action ? `?action=${action}` : ''}`),
  );
  return table.length;
}

/** `helps` maps each command to its parsed help, and `lines` are the command lines that were run. */
export function requireEveryFlag(helps, lines) {
  const missed = [...helps].flatMap(([command, { flags }]) => {
    const own = lines.filter((line) => line.join(' ').startsWith(command));
    const unused = Object.keys(flags).filter((flag) => flag !== '-h' && !own.some((line) => line.includes(flag)));
    const isRun = own.some((line) => !line.includes('--help'));
    return isRun ? unused.map((flag) => `${command} ${flag}`) : [command];
  });
  requireNone('No step uses these commands and flags', missed);
}

/** Each export must have a program of its name, and the plugin must use each member of its wiki. */
export function requireWholeLibrary(steps, answers) {
  const resultOf = (program) => answers[steps.findIndex((step) => step.program === program)]?.result;
  requireNone('No program uses these parts of the library', [
    ...Object.keys(resultOf('exports').values).filter((name) => !resultOf(name)),
    ...Object.keys(resultOf('definePlugin')).filter((name) => !steps.some(({ member }) => member === name)),
  ]);
}
