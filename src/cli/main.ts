#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { packageFile } from '../runtime/package-file.js';
import { applyEnvironment } from './environment.js';

/** Only the command that is run gets loaded, which takes a fraction of the time that all of them do. */
const COMMANDS: Record<string, () => Promise<(program: Command) => void>> = {
  serve: async () => (await import('./serve.js')).serve,
  init: async () => (await import('./init.js')).init,
  user: async () => (await import('./user.js')).user,
  new: async () => (await import('./new.js')).newPage,
  path: async () => (await import('./path.js')).path,
  check: async () => (await import('./check.js')).check,
  tidy: async () => (await import('./tidy.js')).tidy,
  import: async () => (await import('./import.js')).importCommand,
  export: async () => (await import('./export.js')).exportCommand,
  convert: async () => (await import('./convert.js')).convertCommand,
};

const { version, description } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as Record<
  string,
  string
>;
const program = new Command('sheaf')
  .description(description ?? '')
  .version(version ?? '')
  .hook('preAction', (_, command) => applyEnvironment(command))
  .configureOutput({
    outputError: (message, write) =>
      write(
        `sheaf: ${message
          .replace(/^error: /, '')
          .trim()
          .replaceAll('\n', ' ')} (see --help)\n`,
      ),
  });
const asked = process.argv[2] ?? '';
for (const [name, load] of Object.entries(COMMANDS)) {
  if (name === asked || !Object.hasOwn(COMMANDS, asked)) (await load())(program);
}

// A reader such as `head` may stop listening before we have finished.
process.stdout.on(
  'error',
  (error: NodeJS.ErrnoException) => error.code === 'EPIPE' || console.error(`sheaf: ${error.message}`),
);

try {
  await program.parseAsync();
} catch (error) {
  console.error(
    `sheaf: ${process.env.SHEAF_DEBUG ? (error as Error).stack : (error as Error).message.replace(/\s*\n\s*/g, ' ')}`,
  );
  process.exitCode = 1;
}
