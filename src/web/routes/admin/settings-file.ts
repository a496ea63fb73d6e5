/** The text editor for wiki.yaml, and the confirmation step that all settings forms share. */
import { digest } from '../../../access/secrets.js';
import { SETTINGS_PATH } from '../../../pages/paths.js';
import { Refusal } from '../../../pages/refusal.js';
import { withUnixLineEnds } from '../../../pages/text.js';
import {
  assertSettingsUnchanged,
  findWidenedBySettings,
  saveSettings,
  settingsText,
} from '../../../wiki/edit/settings.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { requireAdmin } from './guards.js';
import { showAdminPage } from './layout.js';

const MAX_LISTED = 1000;

/** The blob id of wiki.yaml, if it exists. Forms post it back as `base`, to detect concurrent changes. */
export const settingsOid = ({ view }: RequestContext): string | undefined => view.file(SETTINGS_PATH)?.oid;

/**
 * Returns the text of wiki.yaml for a form to edit. Throws if the user is not an admin, or if the file is invalid or
 * has changed since the form was shown.
 */
export function loadSettingsForEdit(request: RequestContext): Promise<string> {
  requireAdmin(request);
  if (request.wiki.indexStatus.effectiveSettings.problem) throw new Refusal('invalid', 'Mend wiki.yaml first.');
  assertSettingsUnchanged(request.view, request.field('base') || undefined);
  return settingsText(request.view);
}

/**
 * Saves `text` as wiki.yaml and redirects to `next`. If the change would let more people read something, it lists those
 * files and asks for confirmation first.
 */
export async function saveOrConfirm(request: RequestContext, text: string, next: string): Promise<void> {
  const { view, wiki, locale } = request;
  const base = request.field('base') || undefined;
  assertSettingsUnchanged(view, base);
  const widened = await findWidenedBySettings(view, text);
  // The confirmation is tied to this list, since pages may have been added while the admin was reading it.
  const confirmed = digest(JSON.stringify(widened));
  if (widened.length === 0 || request.field('confirmed') === confirmed) {
    await saveSettings(view, text, base);
    return request.redirect(next);
  }
  const before = await settingsText(view);
  await showAdminPage(request, 'widening', {
    title: locale.t('More people will be able to read this'),
    widened: widened.slice(0, MAX_LISTED),
    total: widened.length,
    diff: await wiki.workers.run('diffTexts', before.length + text.length, before, text),
    form: { text, base, next, confirmed },
  });
}

async function showFile(request: RequestContext, refusal?: Refusal): Promise<void> {
  requireAdmin(request);
  const form = refusal
    ? { text: request.field('text'), base: request.field('base') }
    : { text: await settingsText(request.view), base: settingsOid(request) };
  await showAdminPage(request, 'settings', { title: 'wiki.yaml', ...form }, refusal);
}

async function saveFile(request: RequestContext): Promise<void> {
  requireAdmin(request);
  const text = withUnixLineEnds(request.field('text'));
  const next = request.safeReturnUrl(request.field('next') || request.urls.route('/admin'));
  if (request.fields.has('confirmed')) return saveOrConfirm(request, text, next);
  // A script that posts only `text` and `base` cannot confirm, so it skips that step.
  await saveSettings(request.view, text, request.field('base') || undefined);
  request.redirect(next);
}

export const settingsFileRoutes: Route[] = [
  { method: 'GET', path: '/admin/settings', handle: (request) => showFile(request) },
  { method: 'POST', path: '/admin/settings', handle: saveFile, redisplayForm: showFile },
];
