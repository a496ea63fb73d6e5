import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratch } from './git.js';

/** Returns the content of each fenced block of one language in a page of the manual. */
export function blocksIn(page, language) {
  const text = readFileSync(new URL(`../../docs/${page}`, import.meta.url), 'utf8');
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\\n([^]+?)^\`\`\``, 'gm'))].map(([, code]) => code);
}

/** Writes a module into a project that has the built package installed, and returns its path. */
export function userModule(code) {
  const project = scratch();
  mkdirSync(join(project, 'node_modules'));
  symlinkSync(fileURLToPath(new URL('../..', import.meta.url)), join(project, 'node_modules/sheaf-wiki'), 'junction');
  writeFileSync(join(project, 'module.mjs'), code);
  return join(project, 'module.mjs');
}
