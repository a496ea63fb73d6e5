/**
 * Records a release: `node test/compatibility/record.js FOLDER`, where FOLDER is a built checkout of it.
 *
 * The release makes a fixture and then answers the steps in script/. Both go into a folder that is named after its
 * commit, with one step and its answer on each line. The tests take the same steps with the current build.
 */
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { replayInChild } from './replay/child.js';
import { parseHelp } from './replay/help.js';
import { CURRENT_BUILD, filesIn, RELEASES, Release } from './replay/releases.js';
import { replayServer, serveArguments } from './replay/server.js';
import {
  requireEveryFlag,
  requireEveryRoute,
  requireIntended,
  requireNone,
  requireWholeLibrary,
} from './script/checks.js';
import { commandSteps } from './script/commands.js';
import { recordFixture } from './script/fixture.js';
import { librarySteps } from './script/library.js';
import { READS } from './script/reads.js';
import { FIRST_WRITES, STATE } from './script/state.js';
import { WRITES } from './script/writes.js';

if (process.argv.length !== 3) throw new Error('Usage: node test/compatibility/record.js FOLDER');
const build = resolve(process.argv[2]);
const output = (program, ...args) => execFileSync(program, args, { cwd: build, encoding: 'utf8' });
const sheaf = (...args) => output(process.execPath, 'dist/cli/main.js', ...args);

/** The help of a command and of all under it. */
function helpsUnder(words) {
  const help = parseHelp(sheaf(...words, '--help'));
  const inner = Object.keys(help.commands).filter((name) => name !== 'help');
  return [[words.join(' '), help], ...inner.flatMap((name) => helpsUnder([...words, name]))];
}

/** The public members of the class Wiki, from its declaration. */
function membersOfWiki() {
  const declarations = filesIn(join(build, 'dist')).filter((file) => file.endsWith('.d.ts'));
  const text = declarations.map((file) => readFileSync(file, 'utf8')).join('');
  const [body] = /^export declare class Wiki \{.*?^\}/ms.exec(text);
  return body.match(/(?<=^ {4}(readonly |get )?)(?!constructor)\w+(?=[(:?])/gm);
}

function nameOf({ name, request, as, git, run }) {
  if (name) return name;
  return request ? `${request}${as ? ` as ${as}` : ''}` : [git ? 'git' : 'sheaf', ...(git ?? run)].join(' ');
}

/** Every step gets a name of its own, by which a difference can be allowed. */
const names = new Set();

function writePart(folder, part, steps, answers) {
  requireIntended(steps, answers);
  const lines = steps.map((step, at) => {
    let name = nameOf(step).replace(/\{\{\$(.*?)\}\}/g, '<$1>');
    for (let count = 2, first = name; names.has(name); count++) name = `${first} (${count})`;
    names.add(name);
    return `${JSON.stringify({ name, ...step, answer: answers[at] }, (key, value) => (key === 'refused' ? undefined : value))}\n`;
  });
  writeFileSync(join(folder, `${part}.jsonl`), lines.join(''));
}

async function recordServer(release) {
  const parts = { state: STATE, 'first-writes': FIRST_WRITES, reads: READS, writes: WRITES };
  const result = await replayServer(release, build, (part) => parts[part]);
  const answers = { ...result, state: result.opened };
  for (const [part, steps] of Object.entries(parts)) writePart(release.folder, part, steps, answers[part]);
  const isSteady = (at) =>
    [result.written, result.restarted].every((all) => isDeepStrictEqual(all[at], result.opened[at]));
  requireNone('These answers change with the first writes', STATE.filter((_, at) => !isSteady(at)).map(nameOf));
  requireNone(
    'These refs were not restored',
    release.facts.refs.filter((ref) => !result.refs.includes(ref)),
  );
  return result.sent;
}

async function recordCommands(release) {
  const helps = new Map(helpsUnder([]));
  const steps = commandSteps([...helps.keys()], {
    convert: sheaf('convert', '--list').match(/^\S+(?=.* write )/gm),
    export: Object.keys(helps.get('export').positional[1].choices),
  });
  const { answers, sent } = await replayInChild('commands.js', release, build, steps);
  writePart(release.folder, 'commands', steps, answers);
  return { sent, helps, lines: [serveArguments(''), ...steps.flatMap(({ run }) => (run ? [run] : []))] };
}

async function recordLibrary(release) {
  const steps = librarySteps(membersOfWiki());
  const { answers } = await replayInChild('library.js', release, build, steps);
  writePart(release.folder, 'library', steps, answers);
  requireWholeLibrary(steps, answers);
}

const commit = output('git', 'rev-parse', '--short=7', 'HEAD').trim();
const target = join(RELEASES, commit);
if (existsSync(target)) throw new Error(`${commit} is recorded already`);
const folder = mkdtempSync(join(tmpdir(), 'sheaf-recording-'));
try {
  await recordFixture(build, join(folder, 'fixture'));
  const release = new Release(folder, commit);
  const sent = await recordServer(release);
  const commands = await recordCommands(release);
  await recordLibrary(release);
  requireEveryFlag(commands.helps, commands.lines);
  const routes = await requireEveryRoute(build, [...sent, ...commands.sent]);
  const places = [build, resolve(CURRENT_BUILD), join(tmpdir(), 'sheaf-')];
  const namesAPlace = (file) => places.some((place) => readFileSync(file).includes(place));
  requireNone('These files name a local path', filesIn(folder).filter(namesAPlace));
  for (const name of readdirSync(folder)) cpSync(join(folder, name), join(target, name), { recursive: true });
  console.log(`Recorded ${commit}: ${names.size} steps, through all ${routes} routes.`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
