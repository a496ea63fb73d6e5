import { SETTINGS_PATH } from '../pages/paths.js';
import { Refusal } from '../pages/refusal.js';
import { FORMAT } from '../pages/settings.js';
import { encodeLike } from '../pages/text.js';
import type { View } from './view.js';
import { commitChange } from './write.js';

/** The text of wiki.yaml, or for a repository without one, the text that would change nothing. */
export async function settingsText(view: View): Promise<string> {
  const file = view.file(SETTINGS_PATH);
  return file ? view.text(file) : `format: ${FORMAT}\nlayout: plain\n`;
}

/** `base` is the blob that the edit started from. Access rules are never merged: a person has to look at them. */
export async function saveSettings(view: View, text: string, base: string | undefined): Promise<void> {
  await commitChange(view.wiki, view.person, async () => {
    const file = view.file(SETTINGS_PATH);
    if (file?.oid !== base)
      throw new Refusal('conflict', 'Someone else has changed the settings. Copy your text, and open them again.');
    const original = file ? await view.bytes(file.oid) : Buffer.alloc(0);
    const content = encodeLike(original, text);
    return {
      edits: content.equals(original) ? [] : [{ path: SETTINGS_PATH, content }],
      message: { summary: 'Change the settings' },
    };
  });
}
