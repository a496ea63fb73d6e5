#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { check } from './check.js';
import { convertCommand } from './convert.js';
import { exportCommand } from './export.js';
import { importCommand } from './import.js';
import { init } from './init.js';
import { newPage } from './new.js';
import { path } from './path.js';
import { serve } from './serve.js';
import { tidy } from './tidy.js';
import { user } from './user.js';

const COMMANDS = [serve, init, user, newPage, path, check, tidy, importCommand, exportCommand, convertCommand];

const { version, description } = JSON.parse(
  readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
) as Record<string, string>;
const program = new Command('sheaf')
  .description(description ?? '')
  .version(version ?? '')
  .configureOutput({
    outputError: (message, write) =>
      write(
        `sheaf: ${message
          .replace(/^error: /, '')
          .trim()
          .replaceAll('\n', ' ')} (see --help)\n`,
      ),
  });
for (const register of COMMANDS) register(program);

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
