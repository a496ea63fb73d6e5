/** The text editor for wiki.yaml, and the confirmation step that all settings forms share. */
import { digest } from '../../../access/secrets.js';
import { SETTINGS_PATH } from '../../../pages/paths.js';
import { Refusal } from '../../../pages/refusal.js';
import { withUnixLineEnds } from '../../../pages/text.js';
import { refuseIfOutdated, saveSettings, settingsText, widenedBySettings } from '../../../wiki/edit/settings.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { requireAdmin } from './guards.js';
import { showAdminPage } from './layout.js';

const MAX_LISTED = 1000;

/** The blob id of wiki.yaml, if it exists. Forms post it back as `base`, to detect concurrent changes. */
export const settingsOid = ({ view }: Visit): string | undefined => view.file(SETTINGS_PATH)?.oid;

/**
 * Returns the text of wiki.yaml for a form to edit. Throws if the user is not an admin, or if the file is invalid or
 * has changed since the form was shown.
 */
export function loadSettingsForEdit(visit: Visit): Promise<string> {
  requireAdmin(visit);
  if (visit.wiki.indexStatus.effectiveSettings.problem) throw new Refusal('invalid', 'Mend wiki.yaml first.');
  refuseIfOutdated(visit.view, visit.field('base') || undefined);
  return settingsText(visit.view);
}

/**
 * Saves `text` as wiki.yaml and redirects to `next`. If the change would let more people read something, it lists those
 * files and asks for confirmation first.
 */
export async function saveOrConfirm(visit: Visit, text: string, next: string): Promise<void> {
  const { view, wiki, locale } = visit;
  const base = visit.field('base') || undefined;
  refuseIfOutdated(view, base);
  const widened = await widenedBySettings(view, text);
  // The confirmation is tied to this list, since pages may have been added while the admin was reading it.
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
    : { text: await settingsText(visit.view), base: settingsOid(visit) };
  await showAdminPage(visit, 'settings', { title: 'wiki.yaml', ...form }, refusal);
}

async function saveFile(visit: Visit): Promise<void> {
  requireAdmin(visit);
  const text = withUnixLineEnds(visit.field('text'));
  const next = visit.safeReturnUrl(visit.field('next') || visit.urls.route('/admin'));
  if (visit.fields.has('confirmed')) return saveOrConfirm(visit, text, next);
  // A script that posts only `text` and `base` cannot confirm, so it skips that step.
  await saveSettings(visit.view, text, visit.field('base') || undefined);
  visit.redirect(next);
}

export const settingsFileRoutes: Route[] = [
  { method: 'GET', path: '/admin/settings', handle: (visit) => showFile(visit) },
  { method: 'POST', path: '/admin/settings', handle: saveFile, redisplayForm: showFile },
];
