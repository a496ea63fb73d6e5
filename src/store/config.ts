/** The settings of git that Sheaf has to follow itself, since it reads and writes a repository without git. */
import type { Git } from './git.js';

const KEYS =
  '^(core\\.(autocrlf|eol|attributesfile|sharedrepository|hookspath)$|(filter|extensions|mailmap)\\.|lfs\\.storage$)';

export type GitConfig = ReadonlyMap<string, string>;

export const isTrue = (value: string | undefined): boolean => /^(true|yes|on|1)$/i.test(value ?? '');

/** Returns the settings that match `KEYS`, from all of git's configuration files. */
export async function readConfig(git: Git): Promise<GitConfig> {
  const fields = await git.allFields(['config', '-z', '--get-regexp', KEYS], { allowedExitCodes: [1] });
  return new Map(
    fields.map((field) => {
      // A key without a value is true.
      const [, key = '', value = 'true'] = /^([^\n]*)(?:\n(.*))?$/s.exec(field.toString()) ?? [];
      return [key, value];
    }),
  );
}
