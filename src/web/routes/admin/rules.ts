/** The forms for editing access rules, and for publishing history that earlier rules keep private. */
import { withoutRule, withRule, withRuleMovedDown } from '../../../access/rule-edits.js';
import { RIGHTS } from '../../../access/rules.js';
import { Refusal } from '../../../pages/refusal.js';
import { problemsInRules } from '../../../wiki/read/check.js';
import { privateHistory, publishHistory } from '../../../wiki/read/private-history.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { requireAdmin } from './guards.js';
import { showAdminPage } from './layout.js';
import { parseList } from './parse-list.js';
import { postedRights, postedRightsFields, toRightsFields } from './rights-form.js';
import { loadSettingsForEdit, saveOrConfirm, settingsOid } from './settings-file.js';

const PAGE_SIZE = 200;

async function showRules(visit: Visit, refusal?: Refusal): Promise<void> {
  const { wiki, urls, locale } = visit;
  requireAdmin(visit);
  if (wiki.indexStatus.effectiveSettings.problem) return visit.redirect(urls.route('/admin/settings'));
  const warnings = await problemsInRules(wiki, locale.t);
  // After a conflict, the rule at the posted index may be another one.
  const postedIndex = refusal && refusal.code !== 'conflict' ? Number(visit.field('index')) : undefined;
  const rules = [...wiki.settings.access, undefined].map((rule, index) => ({
    index,
    rule,
    isOpen: index === postedIndex,
    pages: index === postedIndex ? visit.field('pages') : rule?.pages.join('\n'),
    fields: index === postedIndex ? postedRightsFields(visit) : toRightsFields(rule),
    warnings: warnings.filter((warning) => warning.rule === index),
  }));
  await showAdminPage(visit, 'rules', { title: locale.t('Access rules'), rules, base: settingsOid(visit) }, refusal);
}

function applyRuleForm(visit: Visit, text: string): string {
  const index = Number(visit.field('index'));
  const { access } = visit.wiki.settings;
  if (!Number.isInteger(index) || index < 0 || index > access.length)
    throw new Refusal('not_found', 'There is nothing at this address.');
  if (visit.field('do') === 'remove') return withoutRule(text, index);
  if (visit.field('do') === 'up') return withRuleMovedDown(text, Math.max(0, index - 1));
  if (visit.field('do') === 'down') return withRuleMovedDown(text, index);
  const rule = { ...postedRights(visit, access[index]), pages: parseList(visit.field('pages'), /\n/) };
  if (rule.pages.length === 0 || RIGHTS.every((right) => !rule[right]))
    throw new Refusal('invalid', 'A rule needs pages, and one of read, edit and propose.');
  return withRule(text, index, rule);
}

const changeRules = async (visit: Visit): Promise<void> =>
  saveOrConfirm(visit, applyRuleForm(visit, await loadSettingsForEdit(visit)), visit.urls.route('/admin/rules'));

async function showHistory(visit: Visit, refusal?: Refusal): Promise<void> {
  requireAdmin(visit);
  const [all, { offset }] = [await privateHistory(visit.wiki), visit];
  const data = {
    title: visit.locale.t('Private history'),
    files: all.slice(offset, offset + PAGE_SIZE),
    next: all.length > offset + PAGE_SIZE && offset + PAGE_SIZE,
  };
  await showAdminPage(visit, 'history', data, refusal);
}

/** Each listed file posts a field `path-N`, and a ticked one also posts `publish-N`. */
async function publish(visit: Visit): Promise<void> {
  requireAdmin(visit);
  const isChosen = (key: string): boolean =>
    visit.field('do') === 'all' || visit.fields.has(key.replace('path', 'publish'));
  const paths = [...visit.fields].flatMap(([key, path]) => (key.startsWith('path-') && isChosen(key) ? path : []));
  await publishHistory(visit.view, paths);
  visit.redirect(visit.urls.route('/admin/history'));
}

export const ruleRoutes: Route[] = [
  { method: 'GET', path: '/admin/rules', handle: (visit) => showRules(visit) },
  { method: 'POST', path: '/admin/rules', handle: changeRules, redisplayForm: showRules },
  { method: 'GET', path: '/admin/history', handle: (visit) => showHistory(visit) },
  { method: 'POST', path: '/admin/history', handle: publish, redisplayForm: showHistory },
];
