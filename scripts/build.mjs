// Compiles the server into dist/, and bundles the browser's scripts and styles under names that hold their hashes.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { build } from 'esbuild';

const resolve = createRequire(import.meta.url).resolve;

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
chmodSync('dist/cli/main.js', 0o755);

const entryPoints = [
  ...['site', 'editor', 'diagrams'].map((name) => `src/browser/${name}.ts`),
  ...['site.css', 'editor.css', 'math.css', 'icon.svg'].map((name) => `views/styles/${name}`),
];
const { metafile } = await build({
  entryPoints,
  outdir: 'dist/assets',
  entryNames: '[name]-[hash]',
  chunkNames: 'part-[hash]',
  loader: { '.woff2': 'file', '.svg': 'copy' },
  format: 'esm',
  target: 'es2022',
  bundle: true,
  splitting: true,
  minify: true,
  metafile: true,
  plugins: [onlyWoff2],
});

const outputs = Object.entries(metafile.outputs);
const sourceOf = ({ entryPoint, inputs }) => entryPoint ?? Object.keys(inputs)[0];
const entries = outputs
  .filter(([, output]) => entryPoints.includes(sourceOf(output)))
  .map(([file, output]) => [basename(sourceOf(output)).replace(/\.ts$/, '.js'), basename(file)]);
const manifest = { entries: Object.fromEntries(entries), files: outputs.map(([file]) => basename(file)) };
writeFileSync('dist/assets/manifest.json', JSON.stringify(manifest));
