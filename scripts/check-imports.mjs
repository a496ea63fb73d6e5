// Fails when a source file imports from a layer above its own. The linter looks for cycles within a layer.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';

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
const PURE = ['pages', 'markup'];
/** Packages that only one file or layer may import. */
const CONFINED = { 'gray-matter': 'pages/front-matter.ts', 'isomorphic-git': 'store/', koa: 'web/' };

const root = process.argv[2] ?? 'src';
const layerOf = (file) => file.split(sep)[0];

function fault(file, specifier) {
  const from = layerOf(file);
  if (!specifier.startsWith('.')) {
    const home = CONFINED[specifier];
    if (home && !file.replaceAll(sep, '/').startsWith(home)) return `only ${home} may import it`;
    const impure = /^node:(fs|child_process|http|net)/.test(specifier);
    return impure && PURE.includes(from) ? `${from} is pure` : undefined;
  }
  const to = layerOf(relative(root, join(root, dirname(file), specifier)));
  if (from === to) return undefined;
  if (from === 'browser' || to === 'browser') return 'browser and server share no code';
  if (from === 'store' && to !== 'runtime') return 'store knows nothing of pages';
  return LAYERS.includes(from) && LAYERS.indexOf(to) > LAYERS.indexOf(from) ? undefined : `${to} is not below ${from}`;
}

const files = readdirSync(root, { recursive: true }).filter((file) => file.endsWith('.ts'));
for (const file of files) {
  const source = readFileSync(join(root, file), 'utf8');
  for (const [, specifier] of source.matchAll(/(?:\bfrom |^import |\bimport\()'([^']+)'/gm)) {
    const reason = fault(file, specifier);
    if (!reason) continue;
    console.error(`${join(root, file)} imports ${specifier}: ${reason}`);
    process.exitCode = 1;
  }
}
console.log(`Checked the imports of ${files.length} files.`);
