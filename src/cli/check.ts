import type { Command } from 'commander';
import { compareText } from '../pages/names.js';
import { formatProblem, isHarmless, type Problem, problemsIn, problemsInRules } from '../wiki/read/check.js';
import { withPluginOption } from './options.js';
import { type WikiOption, withWikiOption, withWorkingCopy } from './wiki-option.js';

const printLine = (line: string): void => console.log(line.replace(/\p{Cc}/gu, '?'));
const printProblem = (problem: Problem): void => printLine(formatProblem(problem));

/** Prints how many pages have each construct that Sheaf does not know, the most frequent first. */
function printConstructs(warnings: Problem[]): void {
  const counts = new Map<string, number>();
  for (const { construct } of warnings) if (construct) counts.set(construct, (counts.get(construct) ?? 0) + 1);
  if (counts.size > 0) console.log('\nMarkup that Sheaf does not know, and on how many pages:');
  for (const [construct, count] of [...counts].sort(([, a], [, b]) => b - a))
    printLine(`${String(count).padStart(6)}  ${construct}`);
}

export function addCheckCommand(program: Command): void {
  withWikiOption(withPluginOption(program.command('check')))
    .description(
      'report broken links, bad front matter, unknown markup, name collisions and doubtful rules; exits with 1 on a problem',
    )
    .option('--state <dir>', 'where the wiki keeps its private state')
    .option('--json', 'print the problems as JSON')
    .action((options: WikiOption & { json?: boolean }) =>
      withWorkingCopy(options, async (view) => {
        const ruleProblems = await problemsInRules(view.wiki);
        const warnings: Problem[] = ruleProblems.filter(({ isError }) => !isError);
        const problems: Problem[] = ruleProblems.filter(({ isError }) => isError);
        for (const file of view.files().sort((a, b) => compareText(a.path, b.path))) {
          for (const problem of await problemsIn(view, file))
            ((await isHarmless(view, file, problem)) ? warnings : problems).push(problem);
        }
        process.exitCode = problems.length > 0 ? 1 : 0;
        if (options.json) return console.log(JSON.stringify({ pages: view.pageCount, problems, warnings }, null, 2));
        for (const warning of warnings) printProblem({ ...warning, message: `warning: ${warning.message}` });
        for (const problem of problems) printProblem(problem);
        printConstructs(warnings);
        if (problems.length + warnings.length === 0) console.log(`No problems in ${view.pageCount} pages.`);
      }),
    );
}
