import { chmod, copyFile, open, readdir, rename, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { replaceFile, syncDirectory } from '../../runtime/durable-file.js';
import type { ApplyPermissions } from '../permissions.js';

/** Moves the packs in a directory into a repository, durably. */
export async function installPacks(from: string, gitdir: string, applyPermissions: ApplyPermissions): Promise<void> {
  const to = join(gitdir, 'objects/pack');
  // git treats a pack as complete once its index exists, so the index is moved last.
  for (const name of (await readdir(from)).sort((a, b) => Number(a.endsWith('.idx')) - Number(b.endsWith('.idx')))) {
    const temporary = join(to, `tmp_${name}`);
    await rename(join(from, name), temporary).catch(() => copyFile(join(from, name), temporary));
    // Windows flushes only a file that is open for writing.
    const { mode } = await stat(temporary);
    await chmod(temporary, mode | 0o200);
    const file = await open(temporary, 'r+');
    await file.sync().finally(() => file.close());
    await chmod(temporary, mode);
    applyPermissions(temporary);
    await replaceFile(temporary, join(to, name));
  }
  await syncDirectory(to);
}
