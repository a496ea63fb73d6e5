import { isUtf8 } from 'node:buffer';
import { findRuleWarnings, type RuleContext } from '../../access/rule-warnings.js';
import { readSettingsBytes, type WikiFile } from '../../indexes/index.js';
import { visit } from '../../markup/walk.js';
import type { Document } from '../../pages/document.js';
import { UTF8, WINDOWS_1252 } from '../../pages/encodings.js';
import { foldCase } from '../../pages/names.js';
import { isPortable, SETTINGS_PATH } from '../../pages/paths.js';
import { findReferences } from '../../pages/references.js';
import { Refusal } from '../../pages/refusal.js';
import { decodeText, linesOf } from '../../pages/text.js';
import { itemLineNumbers } from '../../pages/yaml-edit.js';
import { locateInvisiblePage } from '../edit/tidy.js';
import type { Wiki } from '../wiki.js';
import { readPageDocument } from './documents.js';
import type { View } from './view.js';

export interface Problem {
  path: string;
  line: number;
  kind:
    | 'link'
    | 'front-matter'
    | 'collision'
    | 'conflict'
    | 'path'
    | 'size'
    | 'settings'
    | 'rule'
    | 'encoding'
    | 'storage'
    | 'stray'
    | 'outside'
    | 'markup';
  message: string;
  /** For markup that Sheaf does not know, its name. */
  construct?: string;
}

export interface RuleProblem extends Problem {
  /** The rule's index in wiki.yaml, from 0. */
  rule: number;
  /** Set for a pattern that would be refused if it were saved now. Any other problem may be on purpose. */
  isError?: boolean;
}

export const formatProblem = ({ path, line, message }: Problem): string => `${path}:${line}: ${message}`;

/** Returns warnings about the access rules. They name private pages, so are for admins and the operator only. */
export async function problemsInRules(wiki: Wiki, t?: RuleContext['t']): Promise<RuleProblem[]> {
  const { rules, fullIndex, indexStatus, repository } = wiki;
  const file = fullIndex.catalog.file(SETTINGS_PATH);
  if (!file || rules.source.length === 0 || indexStatus.effectiveSettings.problem) return [];
  const files = [...fullIndex.catalog.allFiles()].filter(({ kind }) => kind !== 'review');
  const accounts = wiki.accounts.list();
  const warnings = await findRuleWarnings({ rules, files, accounts: accounts.length > 0 ? accounts : undefined, t });
  const lines =
    warnings.length > 0 ? itemLineNumbers(decodeText(await readSettingsBytes(repository, file.oid)), ['access']) : [];
  return warnings.map((warning) => ({ path: SETTINGS_PATH, line: lines[warning.rule] ?? 1, kind: 'rule', ...warning }));
}

/** Returns each unknown construct once, at its first line, and the reader's warnings. */
function findUnreadMarkup({ tree, headerLines }: Omit<Document, 'body'>, path: string): Problem[] {
  const lines = new Map<string, number>();
  let line = 1;
  visit(tree, (node) => {
    line = node.line ?? line;
    if (node.type === 'unknown' && !lines.has(node.name)) lines.set(node.name, line);
  });
  const unknown = [...lines].map(([construct, at]) => ({
    line: at,
    construct,
    message: `unknown markup ${construct}`,
  }));
  return [...unknown, ...(tree.warnings ?? [])].map((one) => ({
    path,
    kind: 'markup',
    ...one,
    line: one.line + headerLines,
  }));
}

async function problemsInText(view: View, page: WikiFile): Promise<Problem[]> {
  const { path } = page;
  const document = await readPageDocument(view.wiki, await view.text(page), page.format);
  const problems = findReferences(document).flatMap(({ reference, line }): Problem[] => {
    const target = view.resolver.resolve(reference, page);
    if (target.isOutside)
      return [{ path, line, kind: 'outside', message: `the link to “${reference.target}” leads outside the wiki` }];
    // A call of a template that does not exist is ordinary text.
    const isFine = !view.isMissing(target) || reference.kind === 'template' || reference.include === 'optional';
    return isFine ? [] : [{ path, line, kind: 'link', message: `broken link to “${reference.target}”` }];
  });
  problems.push(...findUnreadMarkup(document, path));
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

async function firstNonUtf8Line(view: View, page: WikiFile): Promise<number> {
  const lines = linesOf((await view.bytes(page)).toString('latin1'));
  return lines.findIndex((line) => !isUtf8(Buffer.from(line, 'latin1'))) + 1;
}

/** Returns the problems of one file, such as broken links, name collisions and a guessed encoding. */
export async function problemsIn(view: View, file: WikiFile): Promise<Problem[]> {
  const { path, name, kind } = file;
  const { catalog, timeline } = view.wiki.fullIndex;
  const { effectiveSettings } = view.wiki.indexStatus;
  const problems: Problem[] = [];
  const report = (found: Problem['kind'], message: string, line = 1): void =>
    void problems.push({ path, line, kind: found, message });
  if (path === SETTINGS_PATH && effectiveSettings.problem)
    report('settings', effectiveSettings.problem, Number(/line (\d+)/.exec(effectiveSettings.problem)?.[1] ?? 1));
  if (view.sites.isUnreadable(path))
    report('markup', 'this configuration cannot be read as data, so its tool’s defaults apply');
  if (!isPortable(path)) report('path', 'Windows or macOS cannot check out this path');
  if (timeline.conflicts.has(path)) report('conflict', 'a merge kept two versions of this file');
  for (const other of catalog.named(name)) {
    const collides = other.kind === kind && (kind === 'page' || foldCase(other.name) === foldCase(name));
    if (other !== file && collides) report('collision', `the name “${name}” collides with ${other.path}`);
  }
  if (locateInvisiblePage(catalog, file))
    report('stray', 'this page lies outside pages/ and does not show. Run: sheaf tidy');
  const { blobs } = view.wiki.repository;
  const [filter, pointer] = await Promise.all([blobs.findMissingFilter(path), blobs.readPointer(file.oid)]);
  if (filter) report('storage', `its git filter “${filter}” is not configured, so it cannot be changed`);
  if (pointer && !blobs.lfs.has(pointer)) report('storage', `its Git LFS object ${pointer.oid} is missing`);
  if (kind !== 'page' || problems.some((problem) => problem.kind === 'storage')) return problems;
  try {
    const guessed = await view.guessedEncoding(file);
    const remedy = 'Save it as UTF-8, or state “encoding” in wiki.yaml';
    if (guessed === UTF8)
      report(
        'encoding',
        'it has bytes that are not UTF-8, whose encoding is guessed',
        await firstNonUtf8Line(view, file),
      );
    else if (guessed)
      report('encoding', `its encoding is guessed to be ${guessed}. ${remedy}`, await firstNonUtf8Line(view, file));
    return [...problems, ...(await problemsInText(view, file))];
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    report(error.code === 'too_large' ? 'size' : 'storage', error.message);
    return problems;
  }
}

/** Whether a problem is only markup or a link that the wiki's own tool may know. */
export const isLeftToTool = ({ kind }: Problem): boolean => kind === 'markup' || kind === 'outside';

/** Whether a problem is left to the tool, or is only that a page is read as Windows-1252, the usual and mostly right guess. */
export const isHarmless = async (view: View, file: WikiFile, problem: Problem): Promise<boolean> =>
  isLeftToTool(problem) || (problem.kind === 'encoding' && (await view.guessedEncoding(file)) === WINDOWS_1252);
