/** The forms for the access rules, and for publishing the history that stays under earlier ones. */
import { withoutRule, withRule, withRuleMovedDown } from '../../../access/rule-edits.js';
import { RIGHTS } from '../../../access/rules.js';
import { Refusal } from '../../../pages/refusal.js';
import { problemsInRules } from '../../../wiki/read/check.js';
import { privateHistory, publishHistory } from '../../../wiki/read/private-history.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { listIn, requireAdmin, showAdminPage } from './frame.js';
import { fieldsFor, postedFields, postedRights } from './rights-form.js';
import { saveOrConfirm, settingsBase, textUnderForm } from './settings-file.js';

const FILES_A_SCREEN = 200;

async function showRules(visit: Visit, refusal?: Refusal): Promise<void> {
  const { wiki, urls, locale } = visit;
  requireAdmin(visit);
  if (wiki.indexStatus.effectiveSettings.problem) return visit.redirect(urls.route('/admin/settings'));
  const warnings = await problemsInRules(wiki, locale.t);
  // After a conflict, the rule at the posted index may be another one.
  const retyped = refusal && refusal.code !== 'conflict' ? Number(visit.field('index')) : undefined;
  const rules = [...wiki.settings.access, undefined].map((rule, index) => ({
    index,
    rule,
    isOpen: index === retyped,
    pages: index === retyped ? visit.field('pages') : rule?.pages.join('\n'),
    fields: index === retyped ? postedFields(visit) : fieldsFor(rule),
    warnings: warnings.filter((warning) => warning.rule === index),
  }));
  await showAdminPage(visit, 'rules', { title: locale.t('Access rules'), rules, base: settingsBase(visit) }, refusal);
}

function editedRules(visit: Visit, text: string): string {
  const index = Number(visit.field('index'));
  const { access } = visit.wiki.settings;
  if (!Number.isInteger(index) || index < 0 || index > access.length)
    throw new Refusal('not_found', 'There is nothing at this address.');
  if (visit.field('do') === 'remove') return withoutRule(text, index);
  if (visit.field('do') === 'up') return withRuleMovedDown(text, Math.max(0, index - 1));
  if (visit.field('do') === 'down') return withRuleMovedDown(text, index);
  const rule = { ...postedRights(visit, access[index]), pages: listIn(visit.field('pages'), /\n/) };
  if (rule.pages.length === 0 || RIGHTS.every((right) => !rule[right]))
    throw new Refusal('invalid', 'A rule needs pages, and one of read, edit and propose.');
  return withRule(text, index, rule);
}

const changeRules = async (visit: Visit): Promise<void> =>
  saveOrConfirm(visit, editedRules(visit, await textUnderForm(visit)), visit.urls.route('/admin/rules'));

async function showHistory(visit: Visit, refusal?: Refusal): Promise<void> {
  requireAdmin(visit);
  const [all, { offset }] = [await privateHistory(visit.wiki), visit];
  const screen = {
    title: visit.locale.t('Private history'),
    files: all.slice(offset, offset + FILES_A_SCREEN),
    next: all.length > offset + FILES_A_SCREEN && offset + FILES_A_SCREEN,
  };
  await showAdminPage(visit, 'history', screen, refusal);
}

/** Each listed file has a field `path-N`, and one that is ticked a field `publish-N` too. */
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
  { method: 'POST', path: '/admin/rules', handle: changeRules, retry: showRules },
  { method: 'GET', path: '/admin/history', handle: (visit) => showHistory(visit) },
  { method: 'POST', path: '/admin/history', handle: publish, retry: showHistory },
];
