import { SETTINGS_PATH } from '../pages/paths.js';
import { Refusal } from '../pages/refusal.js';
import { declaredFormat, defaultSettings, FORMAT, parseSettings, type Settings } from '../pages/settings.js';
import { decodeText } from '../pages/text.js';
import type { Archive } from '../store/archive.js';
import { readLog } from '../store/log.js';
import { isRegularFile } from '../store/trees.js';

export interface SettingsInForce {
  settings: Settings;
  /** Why wiki.yaml is not what is in force. */
  problem?: string;
  /** Whether a later Sheaf wrote the repository, so that this one must not touch it. */
  tooNew?: boolean;
}

async function lastValidSettings(archive: Archive, commit: string): Promise<Settings> {
  for await (const { diffs } of readLog(archive.git, ['--first-parent', commit, '--', SETTINGS_PATH], {
    renames: false,
  })) {
    const file = diffs[0]?.[0]?.after;
    try {
      if (isRegularFile(file)) return parseSettings(decodeText(await archive.objects.read(file.oid)));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }
  return defaultSettings((await archive.entryAt(commit, 'pages/')) ? 'sharded' : 'plain');
}

/**
 * The settings of a commit. Only a commit made by hand can hold an invalid wiki.yaml. Then the last valid one stays in
 * force, and if the broken file may have been meant to restrict anything, only admins get in until it is mended.
 */
export async function settingsAt(archive: Archive, commit: string | undefined): Promise<SettingsInForce> {
  const file = commit ? await archive.entryAt(commit, SETTINGS_PATH) : undefined;
  if (!commit || !file) return { settings: defaultSettings('plain') };
  const source = isRegularFile(file) ? decodeText(await archive.objects.read(file.oid)) : 'access';
  try {
    return { settings: parseSettings(source) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const settings = await lastValidSettings(archive, commit);
    if (/access|\b(read|edit|pages)\s*:/i.test(source)) settings.access = [{ pages: ['**'], read: ['admin'] }];
    return { settings, problem: error.message, tooNew: declaredFormat(source) > FORMAT };
  }
}
