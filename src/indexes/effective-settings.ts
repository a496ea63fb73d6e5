import { SETTINGS_PATH } from '../pages/paths.js';
import { addedMarkupNames } from '../pages/plugin-markups.js';
import { Refusal } from '../pages/refusal.js';
import {
  declaredFormatVersion,
  defaultSettings,
  FORMAT_VERSION,
  readSettings,
  type Settings,
} from '../pages/settings.js';
import { decodeText, isBinary } from '../pages/text.js';
import type { CommitReader } from '../store/objects/commit-reader.js';
import { isRegularFile } from '../store/objects/trees.js';
import { ConversionError } from '../store/store-error.js';
import type { EffectiveSettings } from './query.js';

const UNREADABLE = Buffer.of(0);

/**
 * Returns the bytes of a version of wiki.yaml. A blob that already looks like settings bypasses git's filters, so that
 * no attribute, which editors may set, can disable the rules.
 */
export async function readSettingsBytes({ objects, blobs }: CommitReader, oid: string): Promise<Buffer> {
  const blob = await objects.read(oid);
  if (/^format *:/m.test(decodeText(blob))) return blob;
  return blobs.text({ path: SETTINGS_PATH, oid }, { blob }).catch((error: unknown) => {
    if (error instanceof ConversionError) return UNREADABLE;
    throw error;
  });
}

/** Returns the settings in a blob, or `undefined` if they are invalid. */
export async function readValidSettings(reader: CommitReader, oid: string): Promise<Settings | undefined> {
  try {
    return readSettings(await readSettingsBytes(reader, oid));
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

async function findLastValidSettings(
  reader: CommitReader,
  commit: string,
): Promise<{ settings: Settings; oid: string } | undefined> {
  for await (const { diffs } of reader.log(['--first-parent', commit], { path: SETTINGS_PATH, renames: false })) {
    const file = diffs[0]?.[0]?.after;
    const settings = isRegularFile(file) && (await readValidSettings(reader, file.oid));
    if (file && settings) return { settings, oid: file.oid };
  }
  return undefined;
}

const restrictsReading = ({ access }: Settings): boolean => access.some(({ read }) => read && !read.includes('anyone'));
const ADMINS_ONLY: Settings['access'] = [{ pages: ['**'], read: ['admin'] }];

/**
 * Without its plugin, a page in an added markup is an attachment with another name, which its read rule would miss.
 * So a wiki with such rules lists its markups, and lets only admins in while one of them is not loaded.
 */
function checkMarkups(settings: Settings): EffectiveSettings {
  const [listed, loaded] = [settings.markups ?? [], addedMarkupNames()];
  const missing = listed.find((name) => !loaded.includes(name));
  if (missing) {
    const problem = `wiki.yaml lists the markup “${missing}”, which is not loaded. Give its file with --plugin.`;
    return { settings: restrictsReading(settings) ? { ...settings, access: ADMINS_ONLY } : settings, problem };
  }
  const unlisted = restrictsReading(settings) && loaded.find((name) => !listed.includes(name));
  if (!unlisted) return { settings };
  const problem = `Add “markups: [${loaded.join(', ')}]” to wiki.yaml, so that private pages stay private without the plugin.`;
  return { settings, problem };
}

/** Removing wiki.yaml by hand must not publish what it kept private. */
async function settingsWithoutFile(reader: CommitReader, commit: string): Promise<EffectiveSettings> {
  const last = await findLastValidSettings(reader, commit);
  if (!last || !restrictsReading(last.settings)) return { settings: defaultSettings('plain') };
  const problem = 'wiki.yaml was removed while it kept pages private, so its last version stays in force.';
  return { problem, ...checkMarkups(last.settings), removedBlob: last.oid };
}

/**
 * Returns the effective settings at a commit. Only a manual commit can hold an invalid wiki.yaml. Then the last valid
 * one applies, and if the broken file may have been meant to restrict anything, only admins have access until it is
 * fixed.
 */
export async function settingsAt(reader: CommitReader, commit: string | undefined): Promise<EffectiveSettings> {
  if (!commit) return { settings: defaultSettings('plain') };
  const file = await reader.entryAt(commit, SETTINGS_PATH);
  if (!file) return settingsWithoutFile(reader, commit);
  const bytes = isRegularFile(file) ? await readSettingsBytes(reader, file.oid) : UNREADABLE;
  try {
    return checkMarkups(readSettings(bytes));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const settings =
      (await findLastValidSettings(reader, commit))?.settings ??
      defaultSettings((await reader.entryAt(commit, 'pages/')) ? 'sharded' : 'plain');
    const source = decodeText(bytes);
    // It may be encrypted, by a filter that is not set up.
    const isOpaque = isBinary(bytes) || (source.trim() !== '' && !/\b(format|layout|home|title)\b|^#/im.test(source));
    if (isOpaque || /access|\b(read|edit|pages)\s*:/i.test(source)) settings.access = ADMINS_ONLY;
    return { settings, problem: error.message, tooNew: declaredFormatVersion(source) > FORMAT_VERSION };
  }
}
