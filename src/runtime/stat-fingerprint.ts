import { statSync } from 'node:fs';

/** Returns a string that changes whenever a file does, or `''` if there is no such file. */
export function statFingerprint(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats ? `${stats.ino} ${stats.mtimeMs} ${stats.size}` : '';
}
