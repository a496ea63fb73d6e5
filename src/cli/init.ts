import type { Command } from 'commander';
import { initWiki } from '../wiki/create.js';

export function addInitCommand(program: Command): void {
  program
    .command('init')
    .description('turn a folder into a wiki; its files stay where they are')
    .argument('[dir]', 'the folder', '.')
    .option('--nested', 'make a repository of its own, though the folder lies in another')
    .action(async (directory: string, options: { nested?: boolean }) => {
      const { layout } = await initWiki(directory, options);
      console.log(`${directory} is a wiki now, in the ${layout} layout. Run: sheaf serve ${directory}`);
    });
}
