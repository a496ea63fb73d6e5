/** Finds, in the source, every English text that the interface translates. */
import { readdirSync, readFileSync } from 'node:fs';
import { sep } from 'node:path';

const ROOT = new URL('../../', import.meta.url);
const STRING = /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"/g;
const CALL = new RegExp(`\\bt\\(\\s*(${STRING.source})`, 'g');
const REFUSAL = new RegExp(
  `(?:new Refusal\\([^,]+,|super\\(\\s*'\\w+',|new EditConflict\\()\\s*(${STRING.source})`,
  'g',
);

/** Their refusals are for start-up, the command line, git or webhooks, which all speak English. */
const NOT_FOR_BROWSERS = new Set([
  'src/web/routes/api/webhook.ts',
  'src/web/routes/git-http.ts',
  'src/web/routes/git-lfs.ts',
  'src/render/load-plugins.ts',
  'src/web/site.ts',
  'src/wiki/create.ts',
  'src/wiki/open.ts',
]);

/** Where the texts are that reach `t` in a variable. Every string in a pattern's group is one. */
const INDIRECT = [
  ['src/access/audit-log.ts', /const AUDIT_EVENTS = \[([^\]]+)\]/g],
  ['src/access/person.ts', /const ROLES = \[([^\]]+)\]/g],
  ['src/wiki/review/proposal-store.ts', /const STATES = \[([^\]]+)\]/g],
  ['src/wiki/review/proposal-store.ts', /kind: z\.enum\(\[([^\]]+)\]/g],
  ['src/wiki/edit/save.ts', /const template = ([^;]+);/g],
  ['src/markup/writers/html.ts', /\.words\(([^)]+)\)/g],
];

const read = (path) => readFileSync(new URL(path, ROOT), 'utf8');

const filesIn = (folder, extension) =>
  readdirSync(new URL(folder, ROOT), { recursive: true })
    .filter((name) => name.endsWith(extension))
    .map((name) => `${folder}/${name.replaceAll(sep, '/')}`)
    .sort();

const sourcesIn = (...parts) => parts.flatMap((part) => filesIn(`src/${part}`, '.ts'));

const stringsIn = (path, pattern) =>
  [...read(path).matchAll(pattern)]
    .flatMap(([, code]) => code.match(STRING) ?? [])
    .map((literal) => literal.slice(1, -1).replace(/\\(.)/g, '$1'));

function indirect([path, pattern]) {
  const found = stringsIn(path, pattern);
  if (found.length === 0) throw new Error(`${pattern} no longer finds any message in ${path}`);
  return found;
}

/** An alert's title is its kind, with a capital. */
const alertTitles = () =>
  indirect(['src/markup/tree.ts', /type AlertKind = ([^;]+);/g]).map((kind) => kind[0].toUpperCase() + kind.slice(1));

export function englishMessages() {
  const calls = [...filesIn('views', '.njk'), ...sourcesIn('web', 'render', 'access')].flatMap((path) =>
    stringsIn(path, CALL),
  );
  const refusals = sourcesIn('pages', 'access', 'wiki', 'render', 'web')
    .filter((path) => !NOT_FOR_BROWSERS.has(path))
    .flatMap((path) => stringsIn(path, REFUSAL));
  return [...new Set([...calls, ...INDIRECT.flatMap(indirect), ...alertTitles(), ...refusals])];
}

export const placeholdersOf = (text) => [...new Set(text.match(/\{\w+\}/g))].sort();
