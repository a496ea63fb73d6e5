import type { Command } from 'commander';
import { compareText } from '../pages/names.js';
import { type Problem, problemsIn } from '../wiki/check.js';
import { inWorkingCopy, type WikiOption, withWikiOption } from './wiki-option.js';

export function check(program: Command): void {
  withWikiOption(program.command('check'))
    .description('report broken links, bad front matter and name collisions; exits with 1 if there are any')
    .option('--json', 'print the problems as JSON')
    .action((options: WikiOption & { json?: boolean }) =>
      inWorkingCopy(options, async (view) => {
        const { catalog } = view.wiki.indexes;
        const problems: Problem[] = [];
        for (const file of [...catalog.allFiles()].sort((a, b) => compareText(a.path, b.path))) {
          for (const problem of await problemsIn(view, file)) problems.push(problem);
        }
        if (options.json) console.log(JSON.stringify({ pages: catalog.pageCount, problems }, null, 2));
        else if (problems.length === 0) console.log(`No problems in ${catalog.pageCount} pages.`);
        else
          for (const { path, line, message } of problems)
            console.log(`${path}:${line}: ${message}`.replace(/\p{Cc}/gu, '?'));
        process.exitCode = problems.length > 0 ? 1 : 0;
      }),
    );
}
