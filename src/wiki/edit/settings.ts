/** Changing wiki.yaml: as a whole, key by key, or with a new logo. */
import { isDeepStrictEqual } from 'node:util';
import { findSettingsRefusal } from '../../access/exposure-checks.js';
import { extensionOf, SETTINGS_PATH } from '../../pages/paths.js';
import { Refusal } from '../../pages/refusal.js';
import { FORMAT_VERSION, parseSettings } from '../../pages/settings.js';
import { isMapping, parseYaml } from '../../pages/yaml.js';
import { setYamlValue, type YamlPath } from '../../pages/yaml-edit.js';
import type { FileEdit } from '../../store/repository.js';
import { withoutLocation } from '../read/pictures/photos.js';
import type { View } from '../read/view.js';
import type { Upload } from './attach.js';
import { findWidenedFiles, snapshotReaders, type WidenedFile } from './widened-access.js';
import { commitChange } from './write.js';

const LOGO_STEM = '.sheaf/logo.';
const LOGO_EXTENSIONS = ['svg', 'png', 'jpg', 'jpeg', 'webp', 'gif', 'avif', 'ico'];

/** Returns the text of wiki.yaml. If there is no such file, returns a text that states the settings in effect. */
export async function settingsText(view: View): Promise<string> {
  const oid = view.file(SETTINGS_PATH)?.oid ?? view.wiki.indexStatus.effectiveSettings.removedBlob;
  return oid ? view.text({ path: SETTINGS_PATH, oid }) : `format: ${FORMAT_VERSION}\nlayout: plain\n`;
}

/** Returns the value that a valid wiki.yaml sets for a key, or `undefined` if it sets none. Defaults are ignored. */
export const explicitSetting = (text: string, path: YamlPath): unknown =>
  path.reduce<unknown>((data, key) => (isMapping(data) ? data[key] : undefined), parseYaml(text));

/** Sets some keys, and removes those whose value is `undefined`. A key that has its value already is not touched. */
export const withSettings = (text: string, values: [path: YamlPath, value: unknown][]): string =>
  values.reduce(
    (edited, [path, value]) =>
      isDeepStrictEqual(explicitSetting(edited, path), value) ? edited : setYamlValue(edited, path, value),
    text,
  );

/** Returns the files that more people could read if this text were wiki.yaml. Throws if the gate would refuse it. */
export async function findWidenedBySettings({ wiki }: View, text: string): Promise<WidenedFile[]> {
  const next = parseSettings(text);
  const refusal = findSettingsRefusal(wiki.rules, next, [...wiki.fullIndex.catalog.allFiles()]);
  if (refusal) throw refusal;
  await wiki.whenHistoryReady();
  return findWidenedFiles(wiki, await snapshotReaders(wiki), next);
}

/**
 * Throws a `Refusal` if wiki.yaml is no longer the blob `base` that an edit started from. Access rules are never
 * merged, because a person has to review them.
 */
export function assertSettingsUnchanged(view: View, base: string | undefined): void {
  if (view.file(SETTINGS_PATH)?.oid !== base)
    throw new Refusal('conflict', 'Someone else has changed the settings. Copy your text, and open them again.');
}

async function settingsEdits(view: View, text: string): Promise<FileEdit[]> {
  const file = view.file(SETTINGS_PATH);
  const { content, isChanged } = file ? await view.encode(file, text) : { content: Buffer.from(text), isChanged: true };
  return isChanged ? [{ path: SETTINGS_PATH, content }] : [];
}

export async function saveSettings(view: View, text: string, base: string | undefined): Promise<void> {
  await commitChange(view.wiki, view.person, async () => {
    assertSettingsUnchanged(view, base);
    return { edits: await settingsEdits(view, text), message: { summary: 'Change the settings' } };
  });
}

/** Stores a picture and sets it as the logo, in one commit. It replaces a logo that was uploaded before. */
export async function saveLogo(view: View, upload: Upload): Promise<void> {
  const extension = extensionOf(upload.name).toLowerCase();
  if (!LOGO_EXTENSIONS.includes(extension))
    throw new Refusal('invalid', 'A logo must be a picture: {choices}.', { choices: LOGO_EXTENSIONS.join(', ') });
  const [path, content] = [LOGO_STEM + extension, await withoutLocation(upload)];
  await commitChange(view.wiki, view.person, async () => {
    const text = await settingsText(view);
    const { logo = '' } = parseSettings(text);
    const replaced =
      logo !== path && logo.startsWith(LOGO_STEM) && view.file(logo) ? [{ path: logo, content: undefined }] : [];
    const edits = [
      ...(await settingsEdits(view, withSettings(text, [[['logo'], path]]))),
      ...replaced,
      { path, content },
    ];
    return { edits, message: { summary: 'Change the logo' } };
  });
}
