import { isTimeout, runWithTimeLimit } from '../../markup/time-limit.js';
import { Refusal } from '../../pages/refusal.js';
import { withUnixLineEnds } from '../../pages/text.js';
import type { Dictionary, Rule } from './parse.js';
import { Placeholders } from './placeholders.js';

export interface RuleUse {
  rule: string;
  count: number;
}

const TIMEOUT_SECONDS = 5;
/** The result may be at most `factor` times as long as the input, plus `allowance` characters. */
const MAX_GROWTH = { factor: 10, allowance: 1_000_000 };

const flattenRules = (rules: Rule[]): Rule[] =>
  rules.flatMap((rule) => [rule, ...flattenRules(rule.inside?.rules ?? [])]);

const groupText = (match: RegExpExecArray, group: number | string): string =>
  (typeof group === 'number' ? match[group] : match.groups?.[group]) ?? '';

/** Returns the first non-empty match at or after `from`. */
function findNextBlock({ pattern }: Rule, text: string, from: number): RegExpExecArray | undefined {
  const search = new RegExp(pattern);
  search.lastIndex = from;
  for (const match of text.matchAll(search)) if (match[0] !== '') return match;
  return undefined;
}

class Conversion {
  readonly counts = new Map<Rule, number>();
  /** The label of the rule being applied, for error messages. */
  currentRule = '';

  constructor(private readonly maxLength: number) {}

  convert(text: string, rules: Rule[]): string {
    if (rules.length === 0) return text;
    const added = flattenRules(rules).flatMap(({ replacement }) =>
      replacement.filter((piece) => typeof piece === 'string'),
    );
    const placeholders = new Placeholders(text + added.join(''));
    let result = this.replaceBlocks(
      text,
      rules.filter((rule) => rule.inside),
      placeholders,
    );
    for (const rule of rules.filter(({ inside }) => !inside)) {
      const replaced = this.replaceAll(result, rule);
      if (replaced !== result) this.assertWithinLimit(placeholders.restoredLength(replaced));
      result = replaced;
    }
    return placeholders.restore(result);
  }

  /**
   * Converts each block and replaces it with a placeholder. The block that starts first wins, so one kind of block may
   * contain another's delimiters.
   */
  private replaceBlocks(text: string, rules: Rule[], placeholders: Placeholders): string {
    const nextMatches = new Map<Rule, RegExpExecArray | undefined>();
    let [result, offset, length] = ['', 0, text.length];
    for (;;) {
      let first: { rule: Rule; match: RegExpExecArray } | undefined;
      for (const rule of rules) {
        this.currentRule = rule.label;
        if (!nextMatches.has(rule) || (nextMatches.get(rule)?.index ?? offset) < offset)
          nextMatches.set(rule, findNextBlock(rule, text, offset));
        const match = nextMatches.get(rule);
        if (match && match.index < (first?.match.index ?? Infinity)) first = { rule, match };
      }
      if (!first) return result + text.slice(offset);
      const { rule, match } = first;
      const block = this.convertBlock(rule, match);
      length += block.length - match[0].length;
      this.assertWithinLimit(length);
      result += text.slice(offset, match.index) + placeholders.add(block, rule.label);
      offset = match.index + match[0].length;
    }
  }

  private convertBlock(rule: Rule, match: RegExpExecArray): string {
    const { group = 0, rules = [] } = rule.inside ?? {};
    const inside = this.convert(groupText(match, group), rules);
    this.currentRule = rule.label;
    const span = match.indices?.[group];
    return this.expand(rule, (wanted) => {
      // A group that encloses the inner text, such as the whole match, expands with that text converted.
      const outer = typeof wanted === 'number' ? match.indices?.[wanted] : match.indices?.groups?.[wanted];
      if (!span || !outer || outer[0] > span[0] || outer[1] < span[1]) return groupText(match, wanted);
      return match.input.slice(outer[0], span[0]) + inside + match.input.slice(span[1], outer[1]);
    });
  }

  private replaceAll(text: string, rule: Rule): string {
    this.currentRule = rule.label;
    let [result, offset] = ['', 0];
    for (const match of text.matchAll(rule.pattern)) {
      result += text.slice(offset, match.index) + this.expand(rule, (group) => groupText(match, group));
      offset = match.index + match[0].length;
      this.assertWithinLimit(result.length);
    }
    return result + text.slice(offset);
  }

  /** Fills in the rule's replacement, and counts that as a use. */
  private expand(rule: Rule, textOfGroup: (group: number | string) => string): string {
    this.counts.set(rule, (this.counts.get(rule) ?? 0) + 1);
    let result = '';
    for (const piece of rule.replacement) {
      result += typeof piece === 'string' ? piece : textOfGroup(piece.group);
      this.assertWithinLimit(result.length);
    }
    return result;
  }

  private assertWithinLimit(length: number): void {
    if (length <= this.maxLength) return;
    throw new Refusal(
      'too_large',
      'Rule {rule} makes the text longer than {limit} characters. Check its replacement.',
      {
        rule: this.currentRule,
        limit: this.maxLength,
      },
    );
  }
}

/**
 * Returns the converted text and each rule's number of matches, in the order of the file. Throws a `Refusal` naming the
 * rule if the conversion times out or its result grows too large.
 */
export function applyDictionary(
  text: string,
  { rules }: Dictionary,
  timeoutSeconds = TIMEOUT_SECONDS,
): { text: string; uses: RuleUse[] } {
  const conversion = new Conversion(text.length * MAX_GROWTH.factor + MAX_GROWTH.allowance);
  const convert = (): string => conversion.convert(withUnixLineEnds(text), rules);
  try {
    const converted = runWithTimeLimit(convert, timeoutSeconds * 1000);
    const uses = flattenRules(rules).map((rule) => ({ rule: rule.label, count: conversion.counts.get(rule) ?? 0 }));
    return { text: converted, uses };
  } catch (error) {
    // A pattern that overflows the backtracking stack throws a RangeError.
    if (!isTimeout(error) && !(error instanceof RangeError)) throw error;
    throw new Refusal(
      'too_large',
      'Rule {rule} was stopped because it ran away. Simplify its pattern: avoid a repetition inside a repetition.',
      {
        rule: conversion.currentRule,
      },
    );
  }
}
