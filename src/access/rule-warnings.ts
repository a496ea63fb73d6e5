/** Finds the access rules that probably do not do what their author meant. */
import { ancestorsOf, foldCase, globMatcher } from '../pages/names.js';
import type { Location } from '../pages/paths.js';
import { fillPlaceholders, Refusal, type Values } from '../pages/refusal.js';
import { forEachYielding } from '../runtime/pacing.js';
import { type Grant, isAccountName, memoizedAdmitsMore } from './grants.js';
import type { Pattern } from './patterns.js';
import { isRole, type Person } from './person.js';
import { globsOf, RIGHTS, type Right, type Rules } from './rules.js';

export interface RuleWarning {
  /** The rule's index in wiki.yaml. */
  rule: number;
  message: string;
  /** Set for a pattern that would be refused if it were saved now. */
  isError?: boolean;
}

export interface RuleContext {
  rules: Rules;
  files: Location[];
  /** `undefined` where the accounts are not known, as in a clone. */
  accounts?: readonly Pick<Person, 'name' | 'groups'>[];
  t?: (template: string, values?: Values) => string;
}

const MAX_LISTED_NAMES = 5;

function matcherOf(globs: string[]): (name: string) => boolean {
  const matchers = globs.map(globMatcher);
  return (name) => matchers.some((matches) => matches(name));
}

const formatYamlValue = (globs: string[]): string =>
  globs.length === 1 ? JSON.stringify(globs[0]) : `[${globs.map((glob) => JSON.stringify(glob)).join(', ')}]`;

const formatNames = (files: Location[]): string =>
  files
    .slice(0, MAX_LISTED_NAMES)
    .map(({ name }) => name)
    .join(', ') + (files.length > MAX_LISTED_NAMES ? ` (+${files.length - MAX_LISTED_NAMES})` : '');

/** Returns why a pattern cannot be taken as it is written, or `undefined` if it can. */
export function findPatternRefusal(pattern: Pattern, files: Location[]): Refusal | undefined {
  const { written, guesses, hasForeignSyntax } = pattern;
  const matchesAny = (globs: string[]): boolean => {
    const matches = matcherOf(globs);
    return files.some(({ name }) => matches(name));
  };
  if (guesses.length === 0 || matchesAny(globsOf(pattern)) || !(hasForeignSyntax || matchesAny(guesses)))
    return undefined;
  const values = { pattern: written, spelling: formatYamlValue(guesses) };
  if (written.trim().startsWith('!')) {
    return new Refusal(
      'invalid',
      'The pattern “{pattern}” cannot exclude pages. Add a later rule with pages: {spelling}',
      values,
    );
  }
  return new Refusal('invalid', 'The pattern “{pattern}” is not a page’s name. Write pages: {spelling}', values);
}

/** Returns the length of a glob's literal prefix. A more specific rule is an exception to a less specific one. */
export const specificityOf = (glob = ''): number => (/[*?]/.test(glob) ? glob.search(/\/?[*?]/) : glob.length + 0.5);

interface Coverage {
  matched: number;
  /** The matched files for which a later rule wins. */
  overridden: { file: Location; by: Grant }[];
  /** The pages that lie under a match and are not matched themselves. */
  below: Location[];
}

async function coverageOf(
  { rules, files }: RuleContext,
  rule: number,
  right: Right,
  globs: string[],
): Promise<Coverage> {
  const matches = matcherOf(globs);
  const coverage: Coverage = { matched: 0, overridden: [], below: [] };
  await forEachYielding(files, (file) => {
    if (matches(file.name)) {
      const by = rules.grants(right, file)[0] as Grant;
      coverage.matched++;
      if (by.rule > rule) coverage.overridden.push({ file, by });
    } else if (file.kind === 'page' && ancestorsOf(file.name).some(matches)) coverage.below.push(file);
  });
  return coverage;
}

async function* patternWarnings(context: RuleContext, rule: number, pattern: Pattern): AsyncGenerator<string> {
  const { rules, t = fillPlaceholders } = context;
  const source = rules.source[rule];
  const right = RIGHTS.find((one) => source?.[one]);
  if (!source || !right) return;
  const { matched, overridden, below } = await coverageOf(context, rule, right, globsOf(pattern));
  const own: Grant[] = [{ rule, to: source[right] ?? [] }];
  const specificity = specificityOf(pattern.globs[0]);
  const widens = memoizedAdmitsMore();
  const isBroaderAndWider = (grant: Grant): boolean => specificityOf(grant.glob) <= specificity && widens([grant], own);
  const values = { pattern: pattern.written };
  if (matched === 0) yield t('The pattern “{pattern}” matches nothing.', values);

  const opened = overridden.filter(({ by }) => isBroaderAndWider(by));
  const other = (opened[0] ?? overridden[0])?.by.glob ?? '';
  const isExceptionOnly = overridden.every(({ by }) => specificityOf(by.glob) > specificity);
  if (opened.length > 0) {
    const names = formatNames(opened.map(({ file }) => file));
    yield t('The later rule for “{other}” overrides the one for “{pattern}”, and leaves open: {names}. Put it first.', {
      ...values,
      other,
      names,
    });
  } else if (overridden.length === matched && !isExceptionOnly) {
    yield t('The later rule for “{other}” overrides the one for “{pattern}” on every page.', { ...values, other });
  }

  const open = right === 'read' ? below.filter((file) => isBroaderAndWider(rules.grants(right, file)[0] as Grant)) : [];
  if (open.length > 0) {
    const spelling = formatYamlValue(pattern.globs.map((glob) => `${glob.replace(/\/\*$/, '')}/**`));
    yield t('The rule for “{pattern}” leaves subpages open: {names}. To cover them, write pages: {spelling}', {
      ...values,
      names: formatNames(open),
      spelling,
    });
  }
}

function* unknownGranteeWarnings(
  { rules, accounts, t = fillPlaceholders }: RuleContext,
  rule: number,
): Generator<string> {
  if (!accounts) return;
  const groups = new Set(accounts.flatMap((account) => account.groups.map((group) => foldCase(`@${group}`))));
  const names = new Set(accounts.map(({ name }) => foldCase(name)));
  for (const name of new Set(RIGHTS.flatMap((right) => rules.source[rule]?.[right] ?? []))) {
    const folded = foldCase(name);
    if (name.startsWith('@') && !groups.has(folded)) yield t('No account is in the group “{name}”.', { name });
    if (!isAccountName(name) || names.has(folded)) continue;
    const spelling =
      (name.includes(',') && formatYamlValue(name.split(',').map((one) => one.trim()))) ||
      (groups.has(`@${folded}`) && formatYamlValue([`@${name}`])) ||
      (/^(anyone|everyone|everybody|all|public|\*)$/.test(folded) && 'anyone') ||
      [folded, folded.replace(/s$/, '')].find(isRole);
    yield spelling
      ? t('There is no account called “{name}”. Did you mean {spelling}?', { name, spelling })
      : t('There is no account called “{name}”.', { name });
  }
}

export async function findRuleWarnings(context: RuleContext): Promise<RuleWarning[]> {
  const { rules, files, t = fillPlaceholders } = context;
  const warnings: RuleWarning[] = [];
  for (const [rule, patterns] of rules.patterns.entries()) {
    if (patterns.length === 0 || RIGHTS.every((right) => !rules.source[rule]?.[right]))
      warnings.push({ rule, message: t('A rule needs pages, and one of read, edit and propose.') });
    for (const pattern of patterns) {
      const refusal = findPatternRefusal(pattern, files);
      if (refusal) warnings.push({ rule, message: t(refusal.template, refusal.values), isError: true });
      else for await (const message of patternWarnings(context, rule, pattern)) warnings.push({ rule, message });
    }
    for (const message of unknownGranteeWarnings(context, rule)) warnings.push({ rule, message });
  }
  return warnings;
}
