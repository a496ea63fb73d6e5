import type { Command } from 'commander';
import { Refusal } from '../pages/refusal.js';
import { planTidying } from '../wiki/edit/tidy.js';
import { withPluginOption } from './options.js';
import { requireDisk, type WikiOption, withWikiOption, withWorkingCopy } from './wiki-option.js';

export function addTidyCommand(program: Command): void {
  withWikiOption(withPluginOption(program.command('tidy')))
    .description('move stray files into their shards and mend relative links, for you to commit')
    .option('--dry-run', 'only say what would move')
    .action((options: WikiOption & { dryRun?: boolean }) =>
      withWorkingCopy(options, async (view) => {
        const disk = requireDisk(view);
        const { edits, renames, relinked, left, blocked } = await planTidying(view);
        for (const [, path] of renames) {
          const isOccupied = !renames.some(([from]) => from.toLowerCase() === path.toLowerCase()) && disk.inspect(path);
          if (isOccupied)
            throw new Refusal('exists', 'Something that git does not track is in the way at {path}.', { path });
        }
        await view.wiki.repository.blobs.assertFiltersKept(edits);
        for (const [from, to] of renames) console.log(`${from} -> ${to}`);
        for (const name of relinked) console.log(`links rewritten in “${name}”`);
        for (const name of left) console.error(`sheaf: the links in “${name}” could not be rewritten`);
        for (const path of blocked)
          console.error(`sheaf: ${path} stays, since another file has its name. Rename one of them.`);
        process.exitCode = blocked.length > 0 ? 1 : 0;
        if (renames.length === 0) console.log('Nothing to move.');
        if (options.dryRun || renames.length === 0) return;

        // Go through a dangling commit, so that each file is stored and checked out by the attributes of its new path.
        const { repository, head } = view.wiki;
        const parents = head ? [head] : [];
        const commit = await repository.writeCommit({ parents, edits, author: view.person, message: 'Tidy' });
        const changes = await repository.diff(head, commit);
        // Removals go first, for file systems that ignore case.
        for (const { path, after } of changes) if (!after) await disk.remove(path);
        for (const { path, after } of changes)
          if (after) await disk.write(path, await repository.blobs.forWorkTree({ path, oid: after.oid }));
        console.log('Commit the result with: git add -A && git commit');
      }),
    );
}
