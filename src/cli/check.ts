import type { Command } from 'commander';
import { compareText } from '../pages/names.js';
import { formatProblem, isHarmless, type Problem, problemsIn, problemsInRules } from '../wiki/read/check.js';
import { withPluginOption } from './options.js';
import { type WikiOption, withWikiOption, withWorkingCopy } from './wiki-option.js';

const printProblem = (problem: Problem): void => console.log(formatProblem(problem).replace(/\p{Cc}/gu, '?'));

export function addCheckCommand(program: Command): void {
  withWikiOption(withPluginOption(program.command('check')))
    .description('report broken links, bad front matter, name collisions and doubtful rules; exits with 1 on a problem')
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
        if (problems.length + warnings.length === 0) console.log(`No problems in ${view.pageCount} pages.`);
      }),
    );
}
