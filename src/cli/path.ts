import type { Command } from 'commander';
import { normalizeName } from '../pages/names.js';
import { Refusal } from '../pages/refusal.js';
import { withPluginOption } from './options.js';
import { relativeToCwd, type WikiOption, withWikiOption, withWorkingCopy } from './wiki-option.js';

export function addPathCommand(program: Command): void {
  withWikiOption(withPluginOption(program.command('path')))
    .description('print the path of a page’s file')
    .argument('<name>', 'the name of the page, an alias or a former name')
    .action((name: string, options: WikiOption) =>
      withWorkingCopy(options, (view) => {
        const page = view.page(normalizeName(name));
        if (!page)
          throw new Refusal('not_found', 'There is no page called “{name}”. Make it with: sheaf new "{name}"', {
            name,
          });
        console.log(relativeToCwd(options, page.path));
      }),
    );
}
