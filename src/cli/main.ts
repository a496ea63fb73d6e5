#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { packageFile } from '../runtime/package-file.js';
import { applyEnvironment } from './environment.js';

/** Commands are imported lazily, since loading one takes a fraction of the time of loading them all. */
const COMMANDS: Record<string, () => Promise<(program: Command) => void>> = {
  serve: async () => (await import('./serve.js')).addServeCommand,
  init: async () => (await import('./init.js')).addInitCommand,
  user: async () => (await import('./user.js')).addUserCommand,
  new: async () => (await import('./new.js')).addNewCommand,
  path: async () => (await import('./path.js')).addPathCommand,
  check: async () => (await import('./check.js')).addCheckCommand,
  tidy: async () => (await import('./tidy.js')).addTidyCommand,
  import: async () => (await import('./import.js')).addImportCommand,
  export: async () => (await import('./export.js')).addExportCommand,
  convert: async () => (await import('./convert.js')).addConvertCommand,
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
const commandName = process.argv[2] ?? '';
for (const [name, load] of Object.entries(COMMANDS)) {
  if (name === commandName || !Object.hasOwn(COMMANDS, commandName)) (await load())(program);
}

// A reader such as `head` may close the pipe before the output ends.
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
