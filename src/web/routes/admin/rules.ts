/** The forms for editing access rules, and for publishing history that earlier rules keep private. */
import { withoutRule, withRule, withRuleMovedDown } from '../../../access/rule-edits.js';
import { RIGHTS } from '../../../access/rules.js';
import { Refusal } from '../../../pages/refusal.js';
import { problemsInRules } from '../../../wiki/read/check.js';
import { privateHistory, publishHistory } from '../../../wiki/read/private-history.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { requireAdmin } from './guards.js';
import { showAdminPage } from './layout.js';
import { parseList } from './parse-list.js';
import { postedRights, postedRightsFields, toRightsFields } from './rights-form.js';
import { loadSettingsForEdit, saveOrConfirm, settingsOid } from './settings-file.js';

const PAGE_SIZE = 200;

async function showRules(request: RequestContext, refusal?: Refusal): Promise<void> {
  const { wiki, urls, locale } = request;
  requireAdmin(request);
  if (wiki.indexStatus.effectiveSettings.problem) return request.redirect(urls.route('/admin/settings'));
  const warnings = await problemsInRules(wiki, locale.t);
  // After a conflict, the rule at the posted index may be another one.
  const postedIndex = refusal && refusal.code !== 'conflict' ? Number(request.field('index')) : undefined;
  const rules = [...wiki.settings.access, undefined].map((rule, index) => ({
    index,
    rule,
    isOpen: index === postedIndex,
    pages: index === postedIndex ? request.field('pages') : rule?.pages.join('\n'),
    fields: index === postedIndex ? postedRightsFields(request) : toRightsFields(rule),
    warnings: warnings.filter((warning) => warning.rule === index),
  }));
  await showAdminPage(
    request,
    'rules',
    { title: locale.t('Access rules'), rules, base: settingsOid(request) },
    refusal,
  );
}

function applyRuleForm(request: RequestContext, text: string): string {
  const index = Number(request.field('index'));
  const { access } = request.wiki.settings;
  if (!Number.isInteger(index) || index < 0 || index > access.length)
    throw new Refusal('not_found', 'There is nothing at this address.');
  if (request.field('do') === 'remove') return withoutRule(text, index);
  if (request.field('do') === 'up') return withRuleMovedDown(text, Math.max(0, index - 1));
  if (request.field('do') === 'down') return withRuleMovedDown(text, index);
  const rule = { ...postedRights(request, access[index]), pages: parseList(request.field('pages'), /\n/) };
  if (rule.pages.length === 0 || RIGHTS.every((right) => !rule[right]))
    throw new Refusal('invalid', 'A rule needs pages, and one of read, edit and propose.');
  return withRule(text, index, rule);
}

const changeRules = async (request: RequestContext): Promise<void> =>
  saveOrConfirm(
    request,
    applyRuleForm(request, await loadSettingsForEdit(request)),
    request.urls.route('/admin/rules'),
  );

async function showHistory(request: RequestContext, refusal?: Refusal): Promise<void> {
  requireAdmin(request);
  const [all, { offset }] = [await privateHistory(request.wiki), request];
  const data = {
    title: request.locale.t('Private history'),
    files: all.slice(offset, offset + PAGE_SIZE),
    next: all.length > offset + PAGE_SIZE && offset + PAGE_SIZE,
  };
  await showAdminPage(request, 'history', data, refusal);
}

/** Each listed file posts a field `path-N`, and a ticked one also posts `publish-N`. */
async function publish(request: RequestContext): Promise<void> {
  requireAdmin(request);
  const isChosen = (key: string): boolean =>
    request.field('do') === 'all' || request.fields.has(key.replace('path', 'publish'));
  const paths = [...request.fields].flatMap(([key, path]) => (key.startsWith('path-') && isChosen(key) ? path : []));
  await publishHistory(request.view, paths);
  request.redirect(request.urls.route('/admin/history'));
}

export const ruleRoutes: Route[] = [
  { method: 'GET', path: '/admin/rules', handle: (request) => showRules(request) },
  { method: 'POST', path: '/admin/rules', handle: changeRules, redisplayForm: showRules },
  { method: 'GET', path: '/admin/history', handle: (request) => showHistory(request) },
  { method: 'POST', path: '/admin/history', handle: publish, redisplayForm: showHistory },
];
