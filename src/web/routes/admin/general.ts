/** The form for every setting but the access rules. */
import { Refusal } from '../../../pages/refusal.js';
import { isMapping } from '../../../pages/yaml.js';
import type { YamlPath } from '../../../pages/yaml-edit.js';
import { saveLogo, settingsText, withSettings, writtenValue } from '../../../wiki/edit/settings.js';
import { readUploads } from '../../http/body.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { listIn, requireAdmin, showAdminPage } from './frame.js';
import { saveOrConfirm, settingsBase, textUnderForm } from './settings-file.js';

/** Each field is named for its key, with a dot for a nested one. An empty field stands for the default. */
const FIELDS = [
  ...['title', 'home', 'lang', 'encoding', 'layout', 'logo', 'css', 'wikiwords', 'registration'],
  ...['sync.remote', 'sync.branch', 'sync.seconds'],
  ...['limits.page', 'limits.attachment', 'limits.uploads', 'limits.push', 'limits.rendered'],
];

function interwikiIn(text: string): Record<string, unknown> {
  const written = writtenValue(text, ['interwiki']);
  return isMapping(written) ? written : {};
}

function fieldsIn(text: string): Record<string, string> {
  const fields = Object.fromEntries(FIELDS.map((name) => [name, String(writtenValue(text, name.split('.')) || '')]));
  const prefixes = Object.entries(interwikiIn(text)).map((pair) => pair.join(' '));
  return { ...fields, layout: fields.layout || 'sharded', interwiki: prefixes.join('\n') };
}

function settingFrom(name: string, typed: string): unknown {
  if (typed === '') return undefined;
  if (name === 'wikiwords') return true;
  return name === 'sync.seconds' && /^\d+(\.\d+)?$/.test(typed) ? Number(typed) : typed;
}

function interwikiChanges(text: string, typed: string): [YamlPath, unknown][] {
  const wanted = new Map<string, unknown>(
    listIn(typed, /\n/).map((line) => {
      const [, prefix, address] = /^(\S+?):?\s+(\S+)$/.exec(line) ?? [];
      if (!prefix)
        throw new Refusal('invalid', 'Write a prefix and its address on each line, unlike in “{line}”.', { line });
      return [prefix, address];
    }),
  );
  return [...new Set([...wanted.keys(), ...Object.keys(interwikiIn(text))])].map((key) => [
    ['interwiki', key],
    wanted.get(key),
  ]);
}

async function showForm(visit: Visit, refusal?: Refusal): Promise<void> {
  const { wiki, view, urls, locale } = visit;
  requireAdmin(visit);
  if (wiki.indexStatus.effectiveSettings.problem) return visit.redirect(urls.route('/admin/settings'));
  const values = visit.fields.has('layout') ? Object.fromEntries(visit.fields) : fieldsIn(await settingsText(view));
  const screen = { title: locale.t('Settings'), values, base: settingsBase(visit), saved: visit.asked('saved') };
  await showAdminPage(visit, 'general', screen, refusal);
}

async function save(visit: Visit): Promise<void> {
  const text = await textUnderForm(visit);
  const { logo, css } = visit.wiki.settings;
  const shown = fieldsIn(text);
  // Without a remote there is no sync, whatever its other fields hold.
  const typed = (name: string): string =>
    /^sync\./.test(name) && !visit.field('sync.remote').trim() ? '' : visit.field(name).trim();
  const path = [typed('logo'), typed('css')].find((one) => one && one !== logo && one !== css && !visit.view.file(one));
  if (path) throw new Refusal('invalid', 'There is no file at “{path}”.', { path });
  const changed = FIELDS.filter((name) => String(settingFrom(name, typed(name)) ?? '') !== shown[name]);
  const values = changed.map((name): [YamlPath, unknown] => [name.split('.'), settingFrom(name, typed(name))]);
  const edited = withSettings(text, [...values, ...interwikiChanges(text, visit.field('interwiki'))]);
  await saveOrConfirm(visit, edited, visit.urls.route('/admin/general', { saved: 1 }));
}

async function uploadLogo(visit: Visit): Promise<void> {
  requireAdmin(visit);
  for (const upload of (await readUploads(visit)).slice(0, 1)) await saveLogo(visit.view, upload);
  visit.redirect(visit.urls.route('/admin/general', { saved: 1 }));
}

export const generalRoutes: Route[] = [
  { method: 'GET', path: '/admin/general', handle: (visit) => showForm(visit) },
  { method: 'POST', path: '/admin/general', handle: save, retry: showForm },
  { method: 'POST', path: '/admin/general', action: 'logo', upload: true, handle: uploadLogo, retry: showForm },
];
