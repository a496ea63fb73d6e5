import type { Command } from 'commander';
import { normalizeName } from '../pages/names.js';
import { Refusal } from '../pages/refusal.js';
import { withPluginOption } from './options.js';
import { relativeToCwd, requireDisk, type WikiOption, withWikiOption, withWorkingCopy } from './wiki-option.js';

export function addNewCommand(program: Command): void {
  withWikiOption(withPluginOption(program.command('new')))
    .description('make the file for a new page and print its path')
    .argument('<name>', 'the name of the page')
    .action((rawName: string, options: WikiOption) =>
      withWorkingCopy(options, async (view) => {
        const name = normalizeName(rawName);
        const disk = requireDisk(view);
        const existing = view.resolver.pageNamed(name)?.path;
        const path = existing ?? view.pathForNewPage(name);
        if (existing || disk.inspect(path)) {
          throw new Refusal('exists', '“{name}” already exists, at {path}.', {
            name,
            path: relativeToCwd(options, path),
          });
        }
        await disk.write(path, Buffer.alloc(0));
        console.log(relativeToCwd(options, path));
      }),
    );
}
