/** The report that the git client prints after an accepted push. */

import type { WikiFile } from '../../indexes/index.js';
import { forEachConcurrently } from '../../runtime/pacing.js';
import type { FileChange } from '../../store/objects/trees.js';
import type { PendingPush } from '../../store/transport/push-hooks.js';
import { findWidenedFiles, type ReadersByPath } from '../edit/widened-access.js';
import { formatProblem, isLeftToTool, type Problem, problemsIn, problemsInRules } from '../read/check.js';
import type { View } from '../read/view.js';

export interface PushLinks {
  page(page: WikiFile): string;
  proposal(number: number): string;
}

const MAX_LISTED = 20;
const MAX_WIDENED_LISTED = 500;

/** Prints indented lines, and then how many of `total` were omitted. */
export function reportList(push: PendingPush, lines: string[], total = lines.length): void {
  for (const line of lines) push.sendMessage(`  ${line}`);
  if (total > lines.length) push.sendMessage(`  and ${total - lines.length} more`);
}

/** Prints links to the changed pages, and warnings about them. */
export async function reportPages(
  view: View,
  push: PendingPush,
  changes: FileChange[],
  links: PushLinks,
): Promise<void> {
  const pages = changes.flatMap(({ path }) => view.file(path) ?? []).filter((file) => file.kind === 'page');
  if (pages.length === 0) return;
  push.sendMessage('Changed pages:');
  reportList(push, pages.slice(0, MAX_LISTED).map(links.page), pages.length);
  const problems: Problem[] = [];
  const check = async (page: (typeof pages)[number]): Promise<unknown> =>
    problems.push(...(await problemsIn(view, page)).filter((problem) => !isLeftToTool(problem)).slice(0, 1000));
  await forEachConcurrently(pages.slice(0, 10 * MAX_LISTED), check, 1);
  const warnings = problems.map(formatProblem);
  if (warnings.length > 0) push.sendMessage('Warnings:');
  reportList(push, warnings.slice(0, MAX_LISTED), warnings.length);
}

export async function reportWidened({ wiki }: View, push: PendingPush, before: ReadersByPath): Promise<void> {
  const widened = await findWidenedFiles(wiki, before);
  const lines = widened
    .slice(0, MAX_WIDENED_LISTED)
    .map(({ name, isDeleted, readers }) => `${name}${isDeleted ? ' (deleted)' : ''}: ${readers}`);
  if (lines.length > 0) push.sendMessage('Now readable to more people:');
  reportList(push, lines, widened.length);
}

export async function reportRules({ wiki }: View, push: PendingPush): Promise<void> {
  const problems = await problemsInRules(wiki);
  if (problems.length > 0) push.sendMessage('Warnings about the access rules:');
  reportList(push, problems.slice(0, MAX_LISTED).map(formatProblem), problems.length);
}
