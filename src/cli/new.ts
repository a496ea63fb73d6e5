import type { Command } from 'commander';
import { normalizeName } from '../pages/names.js';
import { Refusal } from '../pages/refusal.js';
import { withPluginOption } from './options.js';
import { diskOf, inWorkingCopy, shellPath, type WikiOption, withWikiOption } from './wiki-option.js';

export function newPage(program: Command): void {
  withWikiOption(withPluginOption(program.command('new')))
    .description('make the file for a new page and print its path')
    .argument('<name>', 'the name of the page')
    .action((typed: string, options: WikiOption) =>
      inWorkingCopy(options, async (view) => {
        const name = normalizeName(typed);
        const disk = diskOf(view);
        const existing = view.resolver.pageNamed(name)?.path;
        const path = existing ?? view.pathForNewPage(name);
        if (existing || disk.inspect(path)) {
          throw new Refusal('exists', '“{name}” already exists, at {path}.', { name, path: shellPath(options, path) });
        }
        await disk.write(path, Buffer.alloc(0));
        console.log(shellPath(options, path));
      }),
    );
}
