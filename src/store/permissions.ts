/** `core.sharedRepository`: the permissions that let several users write to one repository. */
import { chmodSync, statSync } from 'node:fs';
import { type GitConfig, isTrue } from './config.js';

/** Sets the permissions that git would set on new files and directories in the git directory. */
export type ApplyPermissions = (...paths: string[]) => void;

export const KEEP_PERMISSIONS: ApplyPermissions = () => {};

export function sharedPermissions(config: GitConfig): ApplyPermissions {
  const setting = config.get('core.sharedrepository') ?? '';
  const isExact = /^0[0-7]{3}$/.test(setting);
  const named = /^(all|world|everybody|2)$/.test(setting) ? 0o664 : setting === 'group' || isTrue(setting) ? 0o660 : 0;
  const granted = isExact ? Number.parseInt(setting, 8) & 0o666 : named;
  if (!granted) return KEEP_PERMISSIONS;
  return (...paths) => {
    for (const path of paths) {
      try {
        const stats = statSync(path);
        let bits = stats.mode & 0o200 ? granted : granted & ~0o222;
        if (stats.mode & 0o100) bits |= (bits & 0o444) >> 2;
        const mode = (stats.mode & (isExact ? 0o7000 : 0o7777)) | bits | (stats.isDirectory() ? 0o2000 : 0);
        if (mode !== (stats.mode & 0o7777)) chmodSync(path, mode);
      } catch {
        // It belongs to another user, whose git has set its permissions.
      }
    }
  };
}
