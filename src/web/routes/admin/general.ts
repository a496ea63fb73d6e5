/** The form for every setting but the access rules. */
import { Refusal } from '../../../pages/refusal.js';
import { isMapping } from '../../../pages/yaml.js';
import type { YamlPath } from '../../../pages/yaml-edit.js';
import { saveLogo, settingsText, withSettings, writtenValue } from '../../../wiki/edit/settings.js';
import { readUploads } from '../../http/body.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { requireAdmin } from './guards.js';
import { showAdminPage } from './layout.js';
import { parseList } from './parse-list.js';
import { loadSettingsForEdit, saveOrConfirm, settingsOid } from './settings-file.js';

/** Each field is named after its setting, with a dot for a nested key. An empty field means the default. */
const FIELDS = [
  ...['title', 'home', 'lang', 'encoding', 'layout', 'logo', 'css', 'wikiwords', 'registration'],
  ...['sync.remote', 'sync.branch', 'sync.seconds'],
  ...['limits.page', 'limits.attachment', 'limits.uploads', 'limits.push', 'limits.rendered'],
];

function readInterwiki(text: string): Record<string, unknown> {
  const written = writtenValue(text, ['interwiki']);
  return isMapping(written) ? written : {};
}

function readFieldValues(text: string): Record<string, string> {
  const fields = Object.fromEntries(FIELDS.map((name) => [name, String(writtenValue(text, name.split('.')) || '')]));
  const prefixes = Object.entries(readInterwiki(text)).map((pair) => pair.join(' '));
  return { ...fields, layout: fields.layout || 'sharded', interwiki: prefixes.join('\n') };
}

function parseSetting(name: string, input: string): unknown {
  if (input === '') return undefined;
  if (name === 'wikiwords') return true;
  return name === 'sync.seconds' && /^\d+(\.\d+)?$/.test(input) ? Number(input) : input;
}

function interwikiChanges(text: string, input: string): [YamlPath, unknown][] {
  const wanted = new Map<string, unknown>(
    parseList(input, /\n/).map((line) => {
      const [, prefix, address] = /^(\S+?):?\s+(\S+)$/.exec(line) ?? [];
      if (!prefix)
        throw new Refusal('invalid', 'Write a prefix and its address on each line, unlike in “{line}”.', { line });
      return [prefix, address];
    }),
  );
  return [...new Set([...wanted.keys(), ...Object.keys(readInterwiki(text))])].map((key) => [
    ['interwiki', key],
    wanted.get(key),
  ]);
}

async function showForm(visit: Visit, refusal?: Refusal): Promise<void> {
  const { wiki, view, urls, locale } = visit;
  requireAdmin(visit);
  if (wiki.indexStatus.effectiveSettings.problem) return visit.redirect(urls.route('/admin/settings'));
  const values = visit.fields.has('layout')
    ? Object.fromEntries(visit.fields)
    : readFieldValues(await settingsText(view));
  const data = { title: locale.t('Settings'), values, base: settingsOid(visit), saved: visit.asked('saved') };
  await showAdminPage(visit, 'general', data, refusal);
}

async function save(visit: Visit): Promise<void> {
  const text = await loadSettingsForEdit(visit);
  const { logo, css } = visit.wiki.settings;
  const current = readFieldValues(text);
  // Without a remote there is no sync, so the other sync fields are ignored.
  const posted = (name: string): string =>
    /^sync\./.test(name) && !visit.field('sync.remote').trim() ? '' : visit.field(name).trim();
  const missingPath = [posted('logo'), posted('css')].find(
    (one) => one && one !== logo && one !== css && !visit.view.file(one),
  );
  if (missingPath) throw new Refusal('invalid', 'There is no file at “{path}”.', { path: missingPath });
  const changed = FIELDS.filter((name) => String(parseSetting(name, posted(name)) ?? '') !== current[name]);
  const values = changed.map((name): [YamlPath, unknown] => [name.split('.'), parseSetting(name, posted(name))]);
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
  { method: 'POST', path: '/admin/general', handle: save, redisplayForm: showForm },
  { method: 'POST', path: '/admin/general', action: 'logo', upload: true, handle: uploadLogo, redisplayForm: showForm },
];
