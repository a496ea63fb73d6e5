/** The Access tab: who holds each right on a page and by which rule, and the admin's form for changing that. */
import { personOf } from '../../../access/account.js';
import { type Grant, isAccountName } from '../../../access/grants.js';
import { findOwnRule, type Scope, withPageRule } from '../../../access/rule-edits.js';
import { RIGHTS, type Right, type Rules } from '../../../access/rules.js';
import type { Refusal } from '../../../pages/refusal.js';
import type { AccessRule } from '../../../pages/settings.js';
import { pageLocation } from '../../../wiki/read/view.js';
import { formErrorData } from '../../http/errors.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { showTemplate } from '../../ui/layout.js';
import { postedRights, postedRightsFields, toRightsFields } from '../admin/rights-form.js';
import { loadSettingsForEdit, saveOrConfirm, settingsOid } from '../admin/settings-file.js';
import { pageLayoutData } from './layout-data.js';
import { requestedPageName } from './requested-page.js';

const MAX_LISTED = 50;

/** Returns the last rule that targets exactly this page or its subtree, with its scope. */
function findLastOwnRule(
  rules: Rules,
  name: string,
  scopes: Scope[] = ['page', 'tree'],
): { scope: Scope; rule?: AccessRule } {
  const [last] = scopes
    .map((scope) => ({ scope, at: findOwnRule(rules, name, scope)?.rule ?? -1 }))
    .sort((a, b) => b.at - a.at);
  return last && last.at >= 0 ? { scope: last.scope, rule: rules.source[last.at] } : { scope: 'tree' };
}

function describeRight({ wiki, person }: RequestContext, name: string, right: Right): object {
  // An anonymous visitor sees roles and groups, but not account names.
  const describe = ({ glob, to }: Grant): object => ({
    glob,
    to: person.signedIn ? to : to.filter((word) => !isAccountName(word)),
    hasHiddenNames: !person.signedIn && to.some(isAccountName),
  });
  const holders = wiki.accounts
    .list()
    .filter((account) => !account.blocked && wiki.rules.may(personOf(account), right, pageLocation(name)));
  const listsAccounts = person.role === 'admin' && holders.length < wiki.accounts.list().length;
  return {
    right,
    grants: wiki.rules.grants(right, pageLocation(name)).map(describe),
    accounts: listsAccounts ? holders.slice(0, MAX_LISTED).map((account) => account.name) : [],
    moreAccounts: listsAccounts && holders.length - MAX_LISTED,
  };
}

/** Returns the additional template data for admins. */
function adminData(request: RequestContext, name: string, refusal: Refusal | undefined): object {
  const { wiki, view } = request;
  const { scope, rule } = findLastOwnRule(wiki.rules, name);
  const readers = String(wiki.rules.granteesOf('read', pageLocation(name)));
  const different = view
    .below(name)
    .filter((file) => file.kind === 'page' && String(wiki.rules.granteesOf('read', file)) !== readers);
  return {
    subpagesWithOtherReaders: different.slice(0, MAX_LISTED),
    accountNames: wiki.accounts.list().map((account) => account.name),
    form: !wiki.options.mirror && {
      base: settingsOid(request),
      scope: refusal ? request.field('scope') : scope,
      fields: refusal ? postedRightsFields(request) : toRightsFields(rule),
    },
  };
}

async function showAccess(request: RequestContext, refusal?: Refusal): Promise<void> {
  const { wiki, view, person, locale } = request;
  // An admin can set the rule for a folder, or for a page before it is written.
  const name = person.role === 'admin' ? requestedPageName(request) : view.requirePage(request.params.name ?? '').name;
  await showTemplate(request, 'page/access', {
    ...pageLayoutData(request, name, 'access'),
    title: locale.t('Access to {name}', { name }),
    rights: RIGHTS.map((right) => describeRight(request, name, right)),
    isOpenWiki: wiki.options.open,
    ...(person.role === 'admin' && adminData(request, name, refusal)),
    ...formErrorData(request, refusal),
  });
}

async function changeAccess(request: RequestContext): Promise<void> {
  const text = await loadSettingsForEdit(request);
  const [name, scope] = [
    requestedPageName(request),
    request.field('scope') === 'page' ? ('page' as const) : ('tree' as const),
  ];
  const rights = postedRights(request, findLastOwnRule(request.wiki.rules, name, [scope]).rule);
  await saveOrConfirm(request, withPageRule(text, name, scope, rights), request.urls.page(name, { action: 'access' }));
}

export const accessRoutes: Route[] = [
  { method: 'GET', path: '/wiki/*name', action: 'access', handle: (request) => showAccess(request) },
  { method: 'POST', path: '/wiki/*name', action: 'access', handle: changeAccess, redisplayForm: showAccess },
];
