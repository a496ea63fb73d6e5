/** wiki.yaml as text, and the step that every form takes to save it: showing what would become readable. */
import { digest } from '../../../access/secrets.js';
import { SETTINGS_PATH } from '../../../pages/paths.js';
import { Refusal } from '../../../pages/refusal.js';
import { withUnixLineEnds } from '../../../pages/text.js';
import { refuseIfOutdated, saveSettings, settingsText, widenedBySettings } from '../../../wiki/edit/settings.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { requireAdmin, showAdminPage } from './frame.js';

const MAX_LISTED = 1000;

export const settingsBase = ({ view }: Visit): string | undefined => view.file(SETTINGS_PATH)?.oid;

/** The text that a form edits. Throws if it is invalid, or has changed since the form was shown. */
export function textUnderForm(visit: Visit): Promise<string> {
  requireAdmin(visit);
  if (visit.wiki.indexStatus.effectiveSettings.problem) throw new Refusal('invalid', 'Mend wiki.yaml first.');
  refuseIfOutdated(visit.view, visit.field('base') || undefined);
  return settingsText(visit.view);
}

/** Saves a text as wiki.yaml and goes on to `next`. If more people could then read something, it lists that and asks first. */
export async function saveOrConfirm(visit: Visit, text: string, next: string): Promise<void> {
  const { view, wiki, locale } = visit;
  const base = visit.field('base') || undefined;
  refuseIfOutdated(view, base);
  const widened = await widenedBySettings(view, text);
  // Pages may have been added while the admin read the list.
  const confirmed = digest(JSON.stringify(widened));
  if (widened.length === 0 || visit.field('confirmed') === confirmed) {
    await saveSettings(view, text, base);
    return visit.redirect(next);
  }
  const before = await settingsText(view);
  await showAdminPage(visit, 'widening', {
    title: locale.t('More people will be able to read this'),
    widened: widened.slice(0, MAX_LISTED),
    total: widened.length,
    diff: await wiki.workers.run('diffTexts', before.length + text.length, before, text),
    form: { text, base, next, confirmed },
  });
}

async function showFile(visit: Visit, refusal?: Refusal): Promise<void> {
  requireAdmin(visit);
  const form = refusal
    ? { text: visit.field('text'), base: visit.field('base') }
    : { text: await settingsText(visit.view), base: settingsBase(visit) };
  await showAdminPage(visit, 'settings', { title: 'wiki.yaml', ...form }, refusal);
}

async function saveFile(visit: Visit): Promise<void> {
  requireAdmin(visit);
  const text = withUnixLineEnds(visit.field('text'));
  const next = visit.returnAddress(visit.field('next') || visit.urls.route('/admin'));
  if (visit.fields.has('confirmed')) return saveOrConfirm(visit, text, next);
  // A script that posts only the text and its base cannot be asked.
  await saveSettings(visit.view, text, visit.field('base') || undefined);
  visit.redirect(next);
}

export const settingsFileRoutes: Route[] = [
  { method: 'GET', path: '/admin/settings', handle: (visit) => showFile(visit) },
  { method: 'POST', path: '/admin/settings', handle: saveFile, retry: showFile },
];
