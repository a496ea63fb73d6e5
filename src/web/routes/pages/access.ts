/** The Access tab: who holds each right on a page and by which rule, and the admin's form for changing that. */
import { personOf } from '../../../access/account.js';
import { type Grant, isAccountName } from '../../../access/grants.js';
import { ownRuleOf, type Scope, withPageRule } from '../../../access/rule-edits.js';
import { RIGHTS, type Right, type Rules } from '../../../access/rules.js';
import type { Refusal } from '../../../pages/refusal.js';
import type { AccessRule } from '../../../pages/settings.js';
import { pageCalled } from '../../../wiki/read/view.js';
import { formErrorData } from '../../http/errors.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { showTemplate } from '../../ui/layout.js';
import { postedRights, postedRightsFields, toRightsFields } from '../admin/rights-form.js';
import { loadSettingsForEdit, saveOrConfirm, settingsOid } from '../admin/settings-file.js';
import { pageLayoutData } from './layout-data.js';
import { requestedPageName } from './requested-page.js';

const MAX_LISTED = 50;

/** Returns the last rule that targets exactly this page or its subtree, with its scope. */
function findOwnRule(
  rules: Rules,
  name: string,
  scopes: Scope[] = ['page', 'tree'],
): { scope: Scope; rule?: AccessRule } {
  const [last] = scopes
    .map((scope) => ({ scope, at: ownRuleOf(rules, name, scope)?.rule ?? -1 }))
    .sort((a, b) => b.at - a.at);
  return last && last.at >= 0 ? { scope: last.scope, rule: rules.source[last.at] } : { scope: 'tree' };
}

function describeRight({ wiki, person }: Visit, name: string, right: Right): object {
  // An anonymous visitor sees roles and groups, but not account names.
  const describe = ({ glob, to }: Grant): object => ({
    glob,
    to: person.signedIn ? to : to.filter((word) => !isAccountName(word)),
    hasHiddenNames: !person.signedIn && to.some(isAccountName),
  });
  const holders = wiki.accounts
    .list()
    .filter((account) => !account.blocked && wiki.rules.may(personOf(account), right, pageCalled(name)));
  const listsAccounts = person.role === 'admin' && holders.length < wiki.accounts.list().length;
  return {
    right,
    grants: wiki.rules.grants(right, pageCalled(name)).map(describe),
    accounts: listsAccounts ? holders.slice(0, MAX_LISTED).map((account) => account.name) : [],
    moreAccounts: listsAccounts && holders.length - MAX_LISTED,
  };
}

/** Returns the additional template data for admins. */
function adminData(visit: Visit, name: string, refusal: Refusal | undefined): object {
  const { wiki, view } = visit;
  const { scope, rule } = findOwnRule(wiki.rules, name);
  const readers = String(wiki.rules.holders('read', pageCalled(name)));
  const different = view
    .below(name)
    .filter((file) => file.kind === 'page' && String(wiki.rules.holders('read', file)) !== readers);
  return {
    subpagesWithOtherReaders: different.slice(0, MAX_LISTED),
    accountNames: wiki.accounts.list().map((account) => account.name),
    form: !wiki.options.mirror && {
      base: settingsOid(visit),
      scope: refusal ? visit.field('scope') : scope,
      fields: refusal ? postedRightsFields(visit) : toRightsFields(rule),
    },
  };
}

async function showAccess(visit: Visit, refusal?: Refusal): Promise<void> {
  const { wiki, view, person, locale } = visit;
  // An admin can set the rule for a folder, or for a page before it is written.
  const name = person.role === 'admin' ? requestedPageName(visit) : view.requirePage(visit.params.name ?? '').name;
  await showTemplate(visit, 'page/access', {
    ...pageLayoutData(visit, name, 'access'),
    title: locale.t('Access to {name}', { name }),
    rights: RIGHTS.map((right) => describeRight(visit, name, right)),
    isOpenWiki: wiki.options.open,
    ...(person.role === 'admin' && adminData(visit, name, refusal)),
    ...formErrorData(visit, refusal),
  });
}

async function changeAccess(visit: Visit): Promise<void> {
  const text = await loadSettingsForEdit(visit);
  const [name, scope] = [
    requestedPageName(visit),
    visit.field('scope') === 'page' ? ('page' as const) : ('tree' as const),
  ];
  const rights = postedRights(visit, findOwnRule(visit.wiki.rules, name, [scope]).rule);
  await saveOrConfirm(visit, withPageRule(text, name, scope, rights), visit.urls.page(name, { action: 'access' }));
}

export const accessRoutes: Route[] = [
  { method: 'GET', path: '/wiki/*name', action: 'access', handle: (visit) => showAccess(visit) },
  { method: 'POST', path: '/wiki/*name', action: 'access', handle: changeAccess, redisplayForm: showAccess },
];
