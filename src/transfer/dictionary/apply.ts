import { runInNewContext } from 'node:vm';
import { Refusal } from '../../pages/refusal.js';
import { withUnixLineEnds } from '../../pages/text.js';
import type { Dictionary, Rule } from './parse.js';
import { Shelf } from './shelf.js';

export interface RuleUse {
  rule: string;
  count: number;
}

const SECONDS = 5;
/** A result may be this many times as long as the text, and this many characters more. */
const GROWTH = { factor: 10, allowance: 1_000_000 };

const everyRule = (rules: Rule[]): Rule[] => rules.flatMap((rule) => [rule, ...everyRule(rule.inside?.rules ?? [])]);

const groupOf = (match: RegExpExecArray, group: number | string): string =>
  (typeof group === 'number' ? match[group] : match.groups?.[group]) ?? '';

/** The first match at or after `from` that is not empty. */
function blockFrom({ pattern }: Rule, text: string, from: number): RegExpExecArray | undefined {
  const search = new RegExp(pattern);
  search.lastIndex = from;
  for (const match of text.matchAll(search)) if (match[0] !== '') return match;
  return undefined;
}

class Conversion {
  readonly counts = new Map<Rule, number>();
  /** The label of the rule at work, which a refusal names. */
  working = '';

  constructor(private readonly maxLength: number) {}

  convert(text: string, rules: Rule[]): string {
    if (rules.length === 0) return text;
    const added = everyRule(rules).flatMap(({ replacement }) =>
      replacement.filter((piece) => typeof piece === 'string'),
    );
    const shelf = new Shelf(text + added.join(''));
    let result = this.shelveBlocks(
      text,
      rules.filter((rule) => rule.inside),
      shelf,
    );
    for (const rule of rules.filter(({ inside }) => !inside)) {
      const replaced = this.replaceAll(result, rule);
      if (replaced !== result) this.limit(shelf.lengthOf(replaced));
      result = replaced;
    }
    return shelf.restore(result);
  }

  /** The block that starts first wins, so one kind of block may show another's marks. */
  private shelveBlocks(text: string, rules: Rule[], shelf: Shelf): string {
    const upcoming = new Map<Rule, RegExpExecArray | undefined>();
    let [result, done, length] = ['', 0, text.length];
    for (;;) {
      let first: { rule: Rule; match: RegExpExecArray } | undefined;
      for (const rule of rules) {
        this.working = rule.label;
        if (!upcoming.has(rule) || (upcoming.get(rule)?.index ?? done) < done)
          upcoming.set(rule, blockFrom(rule, text, done));
        const match = upcoming.get(rule);
        if (match && match.index < (first?.match.index ?? Infinity)) first = { rule, match };
      }
      if (!first) return result + text.slice(done);
      const { rule, match } = first;
      const block = this.convertBlock(rule, match);
      length += block.length - match[0].length;
      this.limit(length);
      result += text.slice(done, match.index) + shelf.put(block, rule.label);
      done = match.index + match[0].length;
    }
  }

  private convertBlock(rule: Rule, match: RegExpExecArray): string {
    const { group = 0, rules = [] } = rule.inside ?? {};
    const inside = this.convert(groupOf(match, group), rules);
    this.working = rule.label;
    const span = match.indices?.[group];
    return this.expand(rule, (wanted) => {
      // Each group that encloses the inside, such as the whole match, gives it as converted.
      const outer = typeof wanted === 'number' ? match.indices?.[wanted] : match.indices?.groups?.[wanted];
      if (!span || !outer || outer[0] > span[0] || outer[1] < span[1]) return groupOf(match, wanted);
      return match.input.slice(outer[0], span[0]) + inside + match.input.slice(span[1], outer[1]);
    });
  }

  private replaceAll(text: string, rule: Rule): string {
    this.working = rule.label;
    let [result, done] = ['', 0];
    for (const match of text.matchAll(rule.pattern)) {
      result += text.slice(done, match.index) + this.expand(rule, (group) => groupOf(match, group));
      done = match.index + match[0].length;
      this.limit(result.length);
    }
    return result + text.slice(done);
  }

  /** Fills in the rule's replacement, and counts that as a use. */
  private expand(rule: Rule, textOfGroup: (group: number | string) => string): string {
    this.counts.set(rule, (this.counts.get(rule) ?? 0) + 1);
    let result = '';
    for (const piece of rule.replacement) {
      result += typeof piece === 'string' ? piece : textOfGroup(piece.group);
      this.limit(result.length);
    }
    return result;
  }

  private limit(length: number): void {
    if (length <= this.maxLength) return;
    throw new Refusal(
      'too_large',
      'Rule {rule} makes the text longer than {limit} characters. Check its replacement.',
      {
        rule: this.working,
        limit: this.maxLength,
      },
    );
  }
}

/** Errors of node:vm come from another realm, so `instanceof` does not know them. */
const isTimeout = (error: unknown): boolean => (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';

/** Converts a text, and tells how often each rule matched, in the order of the file. */
export function applyDictionary(
  text: string,
  { rules }: Dictionary,
  seconds = SECONDS,
): { text: string; uses: RuleUse[] } {
  const conversion = new Conversion(text.length * GROWTH.factor + GROWTH.allowance);
  const convert = (): string => conversion.convert(withUnixLineEnds(text), rules);
  try {
    // Only a script's timeout can interrupt a regular expression. The script is fixed: no rule becomes code.
    const converted: string = runInNewContext('convert()', { convert }, { timeout: seconds * 1000 });
    const uses = everyRule(rules).map((rule) => ({ rule: rule.label, count: conversion.counts.get(rule) ?? 0 }));
    return { text: converted, uses };
  } catch (error) {
    // A pattern that runs out of room for backtracking throws a RangeError.
    if (!isTimeout(error) && !(error instanceof RangeError)) throw error;
    throw new Refusal(
      'too_large',
      'Rule {rule} was stopped because it ran away. Simplify its pattern: avoid a repetition inside a repetition.',
      {
        rule: conversion.working,
      },
    );
  }
}
