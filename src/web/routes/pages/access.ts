/** Who may read, edit and propose on a page and by which rule, and the form in which an admin changes that. */
import { personOf } from '../../../access/account.js';
import { type Grant, isAccountName } from '../../../access/grants.js';
import { ownRuleOf, type Scope, withPageRule } from '../../../access/rule-edits.js';
import { RIGHTS, type Right, type Rules } from '../../../access/rules.js';
import type { Refusal } from '../../../pages/refusal.js';
import type { AccessRule } from '../../../pages/settings.js';
import { pageCalled } from '../../../wiki/read/view.js';
import { outcomeOf } from '../../http/errors.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { show } from '../../ui/layout.js';
import { fieldsFor, postedFields, postedRights } from '../admin/rights-form.js';
import { saveOrConfirm, settingsBase, textUnderForm } from '../admin/settings-file.js';
import { pageFrame, subjectOf } from './frame.js';

const MAX_LISTED = 50;

/** The page's own rule that comes last, of those for it alone and for all under it. */
function ownRule(rules: Rules, name: string, scopes: Scope[] = ['page', 'tree']): { scope: Scope; rule?: AccessRule } {
  const [last] = scopes
    .map((scope) => ({ scope, at: ownRuleOf(rules, name, scope)?.rule ?? -1 }))
    .sort((a, b) => b.at - a.at);
  return last && last.at >= 0 ? { scope: last.scope, rule: rules.source[last.at] } : { scope: 'tree' };
}

function describeRight({ wiki, person }: Visit, name: string, right: Right): object {
  // A visitor learns of roles and groups, but not who has an account.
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

/** What an admin is told and offered besides. */
function adminScreen(visit: Visit, name: string, refusal: Refusal | undefined): object {
  const { wiki, view } = visit;
  const { scope, rule } = ownRule(wiki.rules, name);
  const readers = String(wiki.rules.holders('read', pageCalled(name)));
  const different = view
    .below(name)
    .filter((file) => file.kind === 'page' && String(wiki.rules.holders('read', file)) !== readers);
  return {
    different: different.slice(0, MAX_LISTED),
    accountNames: wiki.accounts.list().map((account) => account.name),
    form: !wiki.options.mirror && {
      base: settingsBase(visit),
      scope: refusal ? visit.field('scope') : scope,
      fields: refusal ? postedFields(visit) : fieldsFor(rule),
    },
  };
}

async function showAccess(visit: Visit, refusal?: Refusal): Promise<void> {
  const { wiki, view, person, locale } = visit;
  // An admin can set the rule for a folder, or for a page before it is written.
  const name = person.role === 'admin' ? subjectOf(visit) : view.requirePage(visit.params.name ?? '').name;
  await show(visit, 'page/access', {
    ...pageFrame(visit, name, 'access'),
    title: locale.t('Access to {name}', { name }),
    rights: RIGHTS.map((right) => describeRight(visit, name, right)),
    isOpenWiki: wiki.options.open,
    ...(person.role === 'admin' && adminScreen(visit, name, refusal)),
    ...outcomeOf(visit, refusal),
  });
}

async function changeAccess(visit: Visit): Promise<void> {
  const text = await textUnderForm(visit);
  const [name, scope] = [subjectOf(visit), visit.field('scope') === 'page' ? ('page' as const) : ('tree' as const)];
  const rights = postedRights(visit, ownRule(visit.wiki.rules, name, [scope]).rule);
  await saveOrConfirm(visit, withPageRule(text, name, scope, rights), visit.urls.page(name, { action: 'access' }));
}

export const accessRoutes: Route[] = [
  { method: 'GET', path: '/wiki/*name', action: 'access', handle: (visit) => showAccess(visit) },
  { method: 'POST', path: '/wiki/*name', action: 'access', handle: changeAccess, retry: showAccess },
];
