import type { WikiFile } from '../indexes/catalog.js';
import { foldCase } from '../pages/names.js';
import { isPortable, SETTINGS_PATH } from '../pages/paths.js';
import { referencesIn } from '../pages/references.js';
import { Refusal } from '../pages/refusal.js';
import { documentOf } from './documents.js';
import type { View } from './view.js';

export interface Problem {
  path: string;
  line: number;
  kind: 'link' | 'front-matter' | 'collision' | 'conflict' | 'path' | 'size' | 'settings';
  message: string;
}

async function problemsInText(view: View, page: WikiFile): Promise<Problem[]> {
  const { path } = page;
  const document = await documentOf(view.wiki, await view.text(page), page.format);
  const problems = referencesIn(document).flatMap(({ reference, line }): Problem[] => {
    const { name, file, folder, url } = view.resolver.resolve(reference, page);
    // A call of a template that does not exist is ordinary text.
    const isFine = file || folder || url || view.builtIn(name) || reference.kind === 'template';
    return isFine ? [] : [{ path, line, kind: 'link', message: `broken link to “${reference.target}”` }];
  });
  const { problem } = document;
  if (problem)
    problems.unshift({
      path,
      line: problem.line,
      kind: 'front-matter',
      message: `bad front matter: ${problem.message}`,
    });
  return problems;
}

/** What is wrong with one file. */
export async function problemsIn(view: View, file: WikiFile): Promise<Problem[]> {
  const { path, name, kind } = file;
  const { catalog, timeline, inForce } = view.wiki.indexes;
  const problems: Problem[] = [];
  const report = (found: Problem['kind'], message: string, line = 1): void =>
    void problems.push({ path, line, kind: found, message });
  if (path === SETTINGS_PATH && inForce.problem)
    report('settings', inForce.problem, Number(/line (\d+)/.exec(inForce.problem)?.[1] ?? 1));
  if (!isPortable(path)) report('path', 'Windows or macOS cannot check out this path');
  if (timeline.conflicts.has(path)) report('conflict', 'a merge kept two versions of this file');
  for (const other of catalog.named(name)) {
    const clashes = other.kind === kind && (kind === 'page' || foldCase(other.name) === foldCase(name));
    if (other !== file && clashes) report('collision', `the name “${name}” collides with ${other.path}`);
  }
  if (kind !== 'page') return problems;
  try {
    return [...problems, ...(await problemsInText(view, file))];
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    report('size', error.message);
    return problems;
  }
}
