import { z } from 'zod';
import { Refusal } from '../../pages/refusal.js';
import { isMapping, parseYaml, YamlError } from '../../pages/yaml.js';

/** Literal text, or a reference to a group of the match by number or name. Group 0 is the whole match. */
export type ReplacementPart = string | { group: number | string };

export interface Rule {
  /** The rule's position in the file and its name or pattern, as in `2.1 “bold”`. */
  label: string;
  pattern: RegExp;
  replacement: ReplacementPart[];
  /** For a block rule: the group that captures the inner text, and the rules to apply to it. */
  inside?: { group: number; rules: Rule[] };
}

export interface Dictionary {
  rules: Rule[];
}

const KINDS = ['text', 'regex', 'between', 'block'] as const;
const GROUP_REFERENCE = /(\$(?:\$|&|\d+|<\w+>))/;

const textSchema = z.union([z.string(), z.number().transform(String)], 'Expected text in quotes');
const nonEmptyTextSchema = textSchema.refine((value) => value !== '', 'Expected some text');
const ruleListSchema = z.array(z.unknown(), 'Expected a list of rules');
const fileSchema = z.strictObject({ rules: ruleListSchema });
const ruleSchema = z
  .strictObject({
    name: nonEmptyTextSchema.optional(),
    text: nonEmptyTextSchema.optional(),
    regex: nonEmptyTextSchema.optional(),
    between: z.tuple([nonEmptyTextSchema, nonEmptyTextSchema], 'Expected an opening and a closing text').optional(),
    block: nonEmptyTextSchema.optional(),
    replace: textSchema.optional(),
    ignore_case: z.boolean().default(false),
    rules: ruleListSchema.optional(),
  })
  .refine((rule) => KINDS.filter((kind) => rule[kind]).length === 1, `Expected exactly one of ${KINDS.join(', ')}`)
  .refine((rule) => !(rule.text || rule.regex) || rule.replace !== undefined, "Expected replace, which is '' to delete")
  .refine((rule) => !(rule.text || rule.regex) || !rule.rules, 'Only between and block can have rules');

type RuleEntry = z.output<typeof ruleSchema>;

const invalidDictionary = (reason: string): Refusal =>
  new Refusal('invalid', 'The dictionary is invalid: {reason}.', { reason });

const formatIssues = ({ issues }: z.ZodError): string =>
  issues.map(({ path, message }) => [path.join('.'), message].filter(Boolean).join(': ')).join('; ');

const escapeRegExp = (literal: string): string => literal.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

function labelOf(entry: unknown, position: string): string {
  const title = isMapping(entry) ? ['name', ...KINDS].map((key) => entry[key]).find(Boolean) : undefined;
  return title ? `${position} “${[title].flat().join(' … ').replaceAll('\n', '\\n')}”` : position;
}

function compilePattern({ text = '', regex, between, block, ignore_case }: RuleEntry): RegExp {
  const source = regex ?? block ?? between?.map(escapeRegExp).join('(.*?)') ?? escapeRegExp(text);
  return new RegExp(source, `gmu${ignore_case ? 'i' : ''}${between || block ? 'ds' : ''}`);
}

/** Counts and names a pattern's groups. The empty alternative comes first, so the pattern itself is never run. */
function groupsOf({ source, flags }: RegExp): { count: number; names: string[] } {
  const match = new RegExp(`|${source}`, flags).exec('');
  return { count: (match?.length ?? 1) - 1, names: Object.keys(match?.groups ?? {}) };
}

function parseReplacement(template: string, pattern: RegExp): ReplacementPart[] {
  const { count, names } = groupsOf(pattern);
  return template.split(GROUP_REFERENCE).map((part, index): ReplacementPart => {
    if (index % 2 === 0) return part;
    if (part === '$$') return '$';
    if (part === '$&') return { group: 0 };
    const group = part.startsWith('$<') ? part.slice(2, -1) : Number(part.slice(1));
    if (typeof group === 'number' ? group <= count : names.includes(group)) return { group };
    throw new SyntaxError(`The pattern has no group for ${part}`);
  });
}

function parseRule(data: unknown, position: string): Rule {
  const label = labelOf(data, position);
  const { data: entry, error } = ruleSchema.safeParse(data);
  if (error) throw invalidDictionary(`rule ${label}: ${formatIssues(error)}`);
  try {
    const { text, between, block, replace = '$&', rules = [] } = entry;
    const pattern = compilePattern(entry);
    const replacement = text ? [replace] : parseReplacement(replace, pattern);
    if (!between && !block) return { label, pattern, replacement };
    const inside = { group: groupsOf(pattern).count, rules: parseRules(rules, `${position}.`) };
    return { label, pattern, replacement, inside };
  } catch (cause) {
    throw cause instanceof SyntaxError
      ? invalidDictionary(`rule ${label}: ${cause.message.replace(/^.*\/\w+: /s, '')}`)
      : cause;
  }
}

const parseRules = (entries: unknown[], prefix: string): Rule[] =>
  entries.map((entry, index) => parseRule(entry, `${prefix}${index + 1}`));

/** Parses a dictionary's YAML. Throws a `Refusal` that describes the problem if it is invalid. */
export function parseDictionary(source: string): Dictionary {
  try {
    const { data, error } = fileSchema.safeParse(parseYaml(source) ?? {});
    if (error) throw invalidDictionary(formatIssues(error));
    return { rules: parseRules(data.rules, '') };
  } catch (error) {
    throw error instanceof YamlError ? invalidDictionary(`line ${error.line}: ${error.message}`) : error;
  }
}
