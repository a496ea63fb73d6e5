import type { Command } from 'commander';
import { initWiki } from '../wiki/create.js';

export function init(program: Command): void {
  program
    .command('init')
    .description('turn a folder into a wiki; its files stay where they are')
    .argument('[dir]', 'the folder', '.')
    .action(async (directory: string) => {
      const { layout } = await initWiki(directory);
      console.log(`${directory} is a wiki now, in the ${layout} layout. Run: sheaf serve ${directory}`);
    });
}
