// Fails when a source file imports from a layer above its own, or takes part in a cycle. Imports of types count too.
import { readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';

const LAYERS = [
  'index.ts',
  'cli',
  'web',
  'transfer',
  'render',
  'wiki',
  'access',
  'indexes',
  'state',
  'store',
  'pages',
  'markup',
  'runtime',
];
/** Layers that may import only some of those below them. */
const ONLY_IMPORTS = { state: ['runtime'], store: ['runtime'], markup: [] };
const PURE = ['pages', 'markup'];
/** Packages that only one file or layer may import. */
const CONFINED = { 'gray-matter': 'pages/front-matter.ts', 'isomorphic-git': 'store/', koa: 'web/' };

/** The index has one entry point. Only `Wiki` builds it, and only code that needs private pages too goes past a `View`. */
const INDEX_IMPORTS = { 'indexes/index.ts': /^/, 'indexes/indexes.ts': /^wiki\/wiki\.ts$/ };
const INDEX_MEMBERS = [
  { name: 'indexes', use: /\.indexes\b|[{,]\s*indexes\s*[,}:]/, allowedIn: /^wiki\/wiki\.ts$/ },
  { name: 'fullIndex', use: /\bfullIndex\b/, allowedIn: /^(wiki|transfer\/import)\// },
];

const root = process.argv[2] ?? 'src';
const layerOf = (file) => file.split('/')[0];
const targetOf = (file, specifier) => posix.join(posix.dirname(file), specifier).replace(/\.js$/, '.ts');

function packageFault(file, name) {
  const home = CONFINED[name];
  if (home && !file.startsWith(home)) return `only ${home} may import it`;
  // That module reads no file but Asciidoctor's own code, to run it in a realm of its own.
  const doesIo = /^node:(fs|child_process|http|net)/.test(name) && !file.endsWith('readers/asciidoc/engine.ts');
  return doesIo && PURE.includes(layerOf(file)) ? `${layerOf(file)} is pure` : undefined;
}

function moduleFault(file, target) {
  const [from, to] = [layerOf(file), layerOf(target)];
  if (from === to) return undefined;
  if (from === 'browser' || to === 'browser') return 'browser and server share no code';
  if (ONLY_IMPORTS[from]?.includes(to) === false) return `${from} knows nothing of ${to}`;
  if (!LAYERS.includes(from) || LAYERS.indexOf(to) <= LAYERS.indexOf(from)) return `${to} is not below ${from}`;
  return to === 'indexes' && !INDEX_IMPORTS[target]?.test(file)
    ? 'the index is queried through indexes/index.ts'
    : undefined;
}

/** Returns one cycle for each import that closes one, as the files in the order of import. */
function findCycles(imports) {
  const [cycles, done, trail] = [[], new Set(), []];
  const visit = (file) => {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file]);
    else if (!done.has(file)) {
      trail.push(file);
      for (const target of imports.get(file) ?? []) visit(target);
      done.add(trail.pop());
    }
  };
  for (const file of imports.keys()) visit(file);
  return cycles;
}

const files = readdirSync(root, { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.replaceAll(sep, '/'))
  .sort();
const imports = new Map(files.map((file) => [file, new Set()]));
const faults = [];
for (const file of files) {
  const source = readFileSync(`${root}/${file}`, 'utf8');
  for (const [, specifier] of source.matchAll(/(?:\bfrom |^import |\bimport\()'([^']+)'/gm)) {
    const target = specifier.startsWith('.') ? targetOf(file, specifier) : undefined;
    if (target) imports.get(file).add(target);
    const reason = target ? moduleFault(file, target) : packageFault(file, specifier);
    if (reason) faults.push(`${root}/${file} imports ${specifier}: ${reason}`);
  }
  for (const { name, use, allowedIn } of INDEX_MEMBERS)
    if (use.test(source) && !allowedIn.test(file)) faults.push(`${root}/${file} uses ${name}: ask the person's View`);
}
faults.push(...findCycles(imports).map((cycle) => `Import cycle: ${cycle.join(' -> ')}`));

for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
console.log(`Checked the imports of ${files.length} files.`);
