/** Changes to the access rules, made on the text of wiki.yaml so that only the lines concerned change. */
import { foldName, globMatcher } from '../pages/names.js';
import { type AccessRule, parseSettings } from '../pages/settings.js';
import { insertYamlItem, setYamlValue, swapYamlItems } from '../pages/yaml-edit.js';
import { specificityOf } from './rule-warnings.js';
import { RIGHTS, Rules } from './rules.js';

export type Rights = Omit<AccessRule, 'pages'>;
export type Scope = 'page' | 'tree';

const RULES_PATH = ['access'];

const toYamlValue = (list: string[] | undefined): string | string[] | undefined =>
  list?.length === 1 ? list[0] : list;

const toYamlRule = (rule: AccessRule): object =>
  Object.fromEntries(
    (['pages', ...RIGHTS] as const).flatMap((key) => (rule[key] ? [[key, toYamlValue(rule[key])]] : [])),
  );

function parseRules(text: string): Rules {
  const { access, layout } = parseSettings(text);
  return new Rules(access, layout);
}

export const withoutRule = (text: string, index: number): string =>
  setYamlValue(text, [...RULES_PATH, index], undefined);

/** Swaps a rule with the next one. */
export const withRuleMovedDown = (text: string, index: number): string => swapYamlItems(text, RULES_PATH, index);

/** Replaces the rule at `index`, or appends the rule if there is none at that index. */
export function withRule(text: string, index: number, rule: AccessRule): string {
  const present = parseRules(text).source[index];
  if (!present) return insertYamlItem(text, RULES_PATH, parseRules(text).source.length, toYamlRule(rule));
  const isSame = (a?: string[], b?: string[]): boolean =>
    JSON.stringify(a?.toSorted()) === JSON.stringify(b?.toSorted());
  return (['pages', ...RIGHTS] as const)
    .filter((key) => !isSame(present[key], rule[key]))
    .reduce((edited, key) => setYamlValue(edited, [...RULES_PATH, index, key], toYamlValue(rule[key])), text);
}

const globFor = (name: string, scope: Scope): string => (scope === 'tree' ? `${name}/**` : name);

/**
 * Returns the indexes of the last rule, and of its pattern, for exactly this page or tree, or `undefined` if there is
 * none.
 */
export function findOwnRule(rules: Rules, name: string, scope: Scope): { rule: number; pattern: number } | undefined {
  const isOwn = ({ globs }: { globs: string[] }): boolean =>
    globs.length === 1 && foldName(globs[0] ?? '') === foldName(globFor(name, scope));
  const rule = rules.patterns.findLastIndex((patterns) => patterns.some(isOwn));
  return rule < 0 ? undefined : { rule, pattern: rules.patterns[rule]?.findIndex(isOwn) ?? 0 };
}

function withoutOwnRules(text: string, name: string, scope: Scope): string {
  const rules = parseRules(text);
  const own = findOwnRule(rules, name, scope);
  const rule = own && rules.source[own.rule];
  if (!own || !rule) return text;
  const edited =
    rule.pages.length === 1
      ? withoutRule(text, own.rule)
      : setYamlValue(text, [...RULES_PATH, own.rule, 'pages', own.pattern], undefined);
  return withoutOwnRules(edited, name, scope);
}

/** A page's rule goes after every rule that covers the page, and else before the exceptions for pages under it. */
function findInsertionIndex(
  rules: Rules,
  name: string,
  glob: string,
  { ignoring = -1 } = {},
): { earliest: number; preferred: number } {
  const globs = rules.patterns.map((patterns, at) => (at === ignoring ? [] : patterns.flatMap((one) => one.globs)));
  const covers = globMatcher(glob);
  const isException = (other: string): boolean => specificityOf(other) > specificityOf(glob) && covers(other);
  const earliest =
    globs.findLastIndex((some) => some.some((other) => globMatcher(other)(name) && !isException(other))) + 1;
  const exception = globs.findIndex((some, at) => at >= earliest && some.some(isException));
  return { earliest, preferred: exception < 0 ? globs.length : exception };
}

/** Sets the rule for a page, or for a page and its subpages. If `rights` is empty, removes that rule. */
export function withPageRule(source: string, name: string, scope: Scope, rights: Rights): string {
  const glob = globFor(name, scope);
  // A rule for the page alone would override the one for all under it.
  const text = scope === 'tree' ? withoutOwnRules(source, name, 'page') : source;
  if (RIGHTS.every((right) => !rights[right])) return withoutOwnRules(text, name, scope);

  const rules = parseRules(text);
  const own = findOwnRule(rules, name, scope);
  const pages = own && rules.source[own.rule]?.pages;
  if (own && pages?.length === 1 && own.rule >= findInsertionIndex(rules, name, glob, { ignoring: own.rule }).earliest)
    return withRule(text, own.rule, { pages, ...rights });
  const rest = withoutOwnRules(text, name, scope);
  return insertYamlItem(
    rest,
    RULES_PATH,
    findInsertionIndex(parseRules(rest), name, glob).preferred,
    toYamlRule({ pages: [glob], ...rights }),
  );
}
