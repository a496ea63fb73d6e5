/** The form for every setting but the access rules. */

import { FLAVOUR_NAMES, FLAVOURS } from '../../../pages/flavours/index.js';
import { Refusal } from '../../../pages/refusal.js';
import { DEFAULT_VIDEO_HOSTS } from '../../../pages/settings.js';
import { isMapping } from '../../../pages/yaml.js';
import type { YamlPath } from '../../../pages/yaml-edit.js';
import { explicitSetting, saveLogo, settingsText, withSettings } from '../../../wiki/edit/settings.js';
import { readUploads } from '../../http/body.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { requireAdmin } from './guards.js';
import { showAdminPage } from './layout.js';
import { parseList } from './parse-list.js';
import { loadSettingsForEdit, saveOrConfirm, settingsOid } from './settings-file.js';

/** Each field is named after its setting, with a dot for a nested key. An empty field means the default. */
const FIELDS = [
  ...['title', 'home', 'lang', 'encoding', 'layout', 'flavour', 'logo', 'css', 'wikiwords', 'registration'],
  ...['sync.remote', 'sync.branch', 'sync.seconds'],
  ...['limits.page', 'limits.attachment', 'limits.uploads', 'limits.push', 'limits.rendered'],
];

function readInterwiki(text: string): Record<string, unknown> {
  const written = explicitSetting(text, ['interwiki']);
  return isMapping(written) ? written : {};
}

function readFieldValues(text: string): Record<string, string> {
  const fields = Object.fromEntries(FIELDS.map((name) => [name, String(explicitSetting(text, name.split('.')) || '')]));
  const prefixes = Object.entries(readInterwiki(text)).map((pair) => pair.join(' '));
  return {
    ...fields,
    layout: fields.layout || 'sharded',
    interwiki: prefixes.join('\n'),
    videos: [explicitSetting(text, ['videos']) ?? DEFAULT_VIDEO_HOSTS].flat().join(', '),
  };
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

async function showForm(request: RequestContext, refusal?: Refusal): Promise<void> {
  const { wiki, view, urls, locale } = request;
  requireAdmin(request);
  if (wiki.indexStatus.effectiveSettings.problem) return request.redirect(urls.route('/admin/settings'));
  const values = request.fields.has('layout')
    ? Object.fromEntries(request.fields)
    : readFieldValues(await settingsText(view));
  const flavours = FLAVOUR_NAMES.map((name) => [name, FLAVOURS[name].title]);
  const data = {
    title: locale.t('Settings'),
    values,
    flavours,
    base: settingsOid(request),
    saved: request.queryParam('saved'),
  };
  await showAdminPage(request, 'general', data, refusal);
}

async function save(request: RequestContext): Promise<void> {
  const text = await loadSettingsForEdit(request);
  const { logo, css } = request.wiki.settings;
  const current = readFieldValues(text);
  // Without a remote there is no sync, so the other sync fields are ignored.
  const posted = (name: string): string =>
    /^sync\./.test(name) && !request.field('sync.remote').trim() ? '' : request.field(name).trim();
  const missingPath = [posted('logo'), posted('css')].find(
    (one) => one && one !== logo && one !== css && !request.view.file(one),
  );
  if (missingPath) throw new Refusal('invalid', 'There is no file at “{path}”.', { path: missingPath });
  const changed = FIELDS.filter(
    (name) =>
      (name !== 'flavour' || request.fields.has(name)) &&
      String(parseSetting(name, posted(name)) ?? '') !== current[name],
  );
  const values = changed.map((name): [YamlPath, unknown] => [name.split('.'), parseSetting(name, posted(name))]);
  const hosts = parseList(request.field('videos'), /[\s,]/);
  if (request.fields.has('videos') && hosts.join(', ') !== current.videos) values.push([['videos'], hosts]);
  const edited = withSettings(text, [...values, ...interwikiChanges(text, request.field('interwiki'))]);
  await saveOrConfirm(request, edited, request.urls.route('/admin/general', { saved: 1 }));
}

async function uploadLogo(request: RequestContext): Promise<void> {
  requireAdmin(request);
  for (const upload of (await readUploads(request)).slice(0, 1)) await saveLogo(request.view, upload);
  request.redirect(request.urls.route('/admin/general', { saved: 1 }));
}

export const generalRoutes: Route[] = [
  { method: 'GET', path: '/admin/general', handle: (request) => showForm(request) },
  { method: 'POST', path: '/admin/general', handle: save, redisplayForm: showForm },
  { method: 'POST', path: '/admin/general', action: 'logo', upload: true, handle: uploadLogo, redisplayForm: showForm },
];
