// Bundles the server into dist/, with its types, and the browser's scripts and styles under names that hold their hashes.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { build } from 'esbuild';
import { noticesFor } from './notices.mjs';

const resolve = createRequire(import.meta.url).resolve;
const NOTICES = 'THIRD-PARTY-NOTICES.txt';

/** Every browser that can show Sheaf reads WOFF2, so KaTeX's other two copies of each font are left out. */
const onlyWoff2 = {
  name: 'only-woff2',
  setup: (bundler) =>
    bundler.onLoad({ filter: /katex\.min\.css$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(/,url\([^)]+\.(woff|ttf)\) format\("\w+"\)/g, ''),
      loader: 'css',
    })),
};

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [join(dirname(resolve('typescript/package.json')), 'bin/tsc')], { stdio: 'inherit' });
// Node takes a millisecond for each module that it loads, at every start and in every thread. So the packages that
// are always loaded and have many modules are bundled too.
const BUNDLED_PACKAGES = ['diff', 'entities', 'parse5', 'yaml', 'zod'];
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const server = await build({
  entryPoints: ['index', 'cli/main', 'pages/worker', 'transfer/export/pdf/thread'].map((name) => `src/${name}.ts`),
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  platform: 'node',
  target: 'node20.19',
  format: 'esm',
  external: Object.keys(dependencies).filter((name) => !BUNDLED_PACKAGES.includes(name)),
  // yaml is CommonJS, and requires Node's own modules.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module';\nconst require = requireFrom(import.meta.url);",
  },
  metafile: true,
  bundle: true,
  splitting: true,
});
writeFileSync(`dist/${NOTICES}`, noticesFor('The files of Sheaf’s server', Object.values(server.metafile.outputs)));
chmodSync('dist/cli/main.js', 0o755);

const entryPoints = [
  ...['site', 'editor', 'diagrams'].map((name) => `src/browser/${name}.ts`),
  ...['site.css', 'editor.css', 'math.css', 'export.css', 'icon.svg'].map((name) => `views/styles/${name}`),
];
// An exported site is also read from a disk, where browsers load no modules.
const classicScripts = ['src/browser/static-search.ts'];
const common = {
  banner: { js: `/*! Licences: ${NOTICES} */` },
  outdir: 'dist/assets',
  entryNames: '[name]-[hash]',
  target: 'es2022',
  bundle: true,
  minify: true,
  metafile: true,
};
const classic = await build({ ...common, entryPoints: classicScripts, format: 'iife' });
const { metafile } = await build({
  ...common,
  entryPoints,
  chunkNames: 'part-[hash]',
  loader: { '.woff2': 'file', '.svg': 'copy' },
  format: 'esm',
  splitting: true,
  plugins: [onlyWoff2],
});

const outputs = Object.entries({ ...metafile.outputs, ...classic.metafile.outputs });
const sourceOf = ({ entryPoint, inputs }) => entryPoint ?? Object.keys(inputs)[0];
const entries = outputs
  .filter(([, output]) => [...entryPoints, ...classicScripts].includes(sourceOf(output)))
  .map(([file, output]) => [basename(sourceOf(output)).replace(/\.ts$/, '.js'), basename(file)]);
writeFileSync(
  `dist/assets/${NOTICES}`,
  noticesFor(
    'Sheaf’s scripts, styles and fonts for the browser',
    outputs.map(([, output]) => output),
  ),
);
const manifest = { entries: Object.fromEntries(entries), files: [...outputs.map(([file]) => basename(file)), NOTICES] };
writeFileSync('dist/assets/manifest.json', JSON.stringify(manifest));
