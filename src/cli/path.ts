import type { Command } from 'commander';
import { normalizeName } from '../pages/names.js';
import { Refusal } from '../pages/refusal.js';
import { withPluginOption } from './options.js';
import { inWorkingCopy, shellPath, type WikiOption, withWikiOption } from './wiki-option.js';

export function path(program: Command): void {
  withWikiOption(withPluginOption(program.command('path')))
    .description('print the path of a page’s file')
    .argument('<name>', 'the name of the page, an alias or a former name')
    .action((name: string, options: WikiOption) =>
      inWorkingCopy(options, (view) => {
        const page = view.page(normalizeName(name));
        if (!page)
          throw new Refusal('not_found', 'There is no page called “{name}”. Make it with: sheaf new "{name}"', {
            name,
          });
        console.log(shellPath(options, page.path));
      }),
    );
}
