// Writes the licence of every package that has code or fonts in a bundle.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;
/** A package that comes bundled names the sources that it holds in comments like this. */
const EMBEDDED = /^\/\/ .*node_modules\/((?:@[^/]+\/)?[^/.][^/]*)\/(?!.*node_modules)/gm;

function licenceIn(folder) {
  const files = readdirSync(folder).filter((name) => /^(licen[cs]e|copying|notice)/i.test(name));
  const texts = files.map((name) => readFileSync(join(folder, name), 'utf8').trim());
  const readme = readdirSync(folder).find((name) => /^readme/i.test(name));
  const inReadme = readme && /^#+ *Licen[cs]e\b([\s\S]*)/im.exec(readFileSync(join(folder, readme), 'utf8'))?.[1];
  return texts.join('\n\n') || inReadme?.trim();
}

function noticeFor(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const text = licenceIn(folder);
  if (!text) throw new Error(`${name} is in a bundle, and has no licence text.`);
  return `${name} ${version}${license ? ` (${license})` : ''}\n\n${text}`;
}

/** `outputs` are those of esbuild's metafiles. */
export function noticesFor(bundleName, outputs) {
  const sources = [...new Set(outputs.flatMap(({ inputs }) => Object.keys(inputs)))].filter(
    (path) => PACKAGE_FOLDER.test(path) && existsSync(path),
  );
  const folders = new Set(sources.map((path) => PACKAGE_FOLDER.exec(path)[0]));
  for (const path of sources.filter((one) => /\.m?js$/.test(one))) {
    for (const [, name] of readFileSync(path, 'utf8').matchAll(EMBEDDED)) folders.add(`node_modules/${name}`);
  }
  const missing = [...folders].filter((folder) => !existsSync(folder));
  if (missing.length > 0)
    throw new Error(`A bundle holds these. Add them to devDependencies for their licences: ${missing}`);
  const notices = [...folders].sort().map(noticeFor);
  return `${[`${bundleName} hold parts of these packages.`, ...notices].join(`\n\n${'='.repeat(79)}\n`)}\n`;
}
