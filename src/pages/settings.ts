/** wiki.yaml: its schema, its defaults, and errors that say which line to mend. */
import { z } from 'zod';
import { DEFAULT_INTERWIKI } from '../markup/interwiki.js';
import { detectEncoding, isLegacyEncoding, UTF8, WINDOWS_1252 } from './encodings.js';
import { Refusal, reasonsIn } from './refusal.js';
import { decodeText } from './text.js';
import { parseYaml, YamlError } from './yaml.js';

export const FORMAT = 1;
export const NEW_WIKI_SETTINGS = `format: ${FORMAT}\nlayout: sharded\nhome: Home\n`;

const UNITS: Record<string, number> = { b: 1, kb: 2 ** 10, mb: 2 ** 20, gb: 2 ** 30 };

export function formatSize(bytes: number): string {
  const [unit, scale] = Object.entries(UNITS).findLast(([, least]) => bytes >= least) ?? ['b', 1];
  return `${Number((bytes / scale).toFixed(1))} ${unit.toUpperCase()}`;
}

const words = z.union([z.string().min(1), z.number().transform(String)], 'Expected text');
const oneOrMore = z.union([words.transform((one) => [one]), z.array(words)], 'Expected a name or a list of names');

const size = words.transform((written, context) => {
  const [, amount, unit = 'b'] = /^(\d+(?:\.\d+)?) *([kmg]?b)?$/i.exec(written) ?? [];
  const bytes = Math.round(Number(amount) * (UNITS[unit.toLowerCase()] ?? 1));
  if (!(bytes > 0)) context.addIssue('Expected a size such as “2 MB”');
  return bytes;
});

const accessRule = z.strictObject({
  pages: oneOrMore,
  read: oneOrMore.optional(),
  edit: oneOrMore.optional(),
  propose: oneOrMore.optional(),
});

// Unknown keys are errors: a misspelt `access` must not leave a wiki open.
const schema = z.strictObject({
  format: z.literal(FORMAT, `Expected the line “format: ${FORMAT}”, which is the format that this Sheaf reads`),
  layout: z.enum(['sharded', 'plain']).default('sharded'),
  home: words.optional(),
  title: words.optional(),
  lang: words.default('en'),
  /** The encoding of the pages that are not Unicode. Without it, each one's is guessed. */
  encoding: words
    .refine(
      (name) => /^utf-?8$/i.test(name) || isLegacyEncoding(name),
      'Expected an encoding such as “windows-1251” or “GBK”',
    )
    .transform((name) => (/^utf/i.test(name) ? UTF8 : name))
    .optional(),
  logo: words.optional(),
  css: words.optional(),
  wikiwords: z.boolean().default(false),
  /** The markups from plugin files that pages are written in. */
  markups: oneOrMore.optional(),
  /** The role that people get who make their own accounts. Without it, only admins make accounts. */
  registration: z.enum(['reader', 'editor']).optional(),
  sync: z
    .strictObject({
      // A name and never a URL: where the wiki is sent, and with which credentials, is the operator's to decide.
      remote: z.string().regex(/^\w[\w.-]*$/, 'Expected the name of a git remote, such as “origin”'),
      branch: z
        .string()
        .regex(/^\w[\w./-]*$/, 'Expected the name of a branch')
        .optional(),
      seconds: z.number().min(1).default(60),
    })
    .optional(),
  /** Prefixes that link to other sites, each with its address. `%s` stands for the name, which otherwise goes last. */
  interwiki: z
    .record(z.string(), z.string().regex(/^https?:\/\//, 'Expected a web address'))
    .default({})
    .transform((own) => ({ ...DEFAULT_INTERWIKI, ...own })),
  access: z.array(accessRule).default([]),
  limits: z
    .strictObject({
      page: size.prefault('2 MB'),
      attachment: size.prefault('25 MB'),
      uploads: size.prefault('200 MB'),
      push: size.prefault('500 MB'),
      rendered: size.prefault('10 MB'),
    })
    .prefault({}),
});

export type Settings = z.output<typeof schema>;
export type AccessRule = z.output<typeof accessRule>;

export const defaultSettings = (layout: Settings['layout']): Settings => schema.parse({ format: FORMAT, layout });

/** The format number that a settings file declares, even if nothing else in it can be read. */
export const declaredFormat = (source: string): number => Number(/^format: *(\d+)/m.exec(source)?.[1] ?? FORMAT);

const invalid = (reason: string): Refusal => new Refusal('invalid', 'wiki.yaml is invalid: {reason}.', { reason });

export function parseSettings(source: string): Settings {
  let data: unknown;
  try {
    data = parseYaml(source);
  } catch (error) {
    throw error instanceof YamlError ? invalid(`line ${error.line}: ${error.message}`) : error;
  }
  const result = schema.safeParse(data ?? {});
  if (result.success) return result.data;
  throw invalid(reasonsIn(result.error));
}

/** Parses the file. A rule that was misread would match nothing and so protect nothing, so none may rest on a guess. */
export function readSettings(bytes: Buffer): Settings {
  const [, declared = ''] = /^encoding *: *["']?([\w-]+)/m.exec(bytes.toString('latin1')) ?? [];
  const stated = isLegacyEncoding(declared) ? declared : undefined;
  const settings = parseSettings(decodeText(bytes, stated));
  const { name, isGuess } = detectEncoding(bytes, stated);
  const doubtful = name === WINDOWS_1252 || name === UTF8 ? /[^\p{ASCII}\p{L}’–—]/u : /\P{ASCII}/u;
  if (isGuess && doubtful.test(JSON.stringify(settings.access)))
    throw invalid('it is not UTF-8, so its access rules may be misread. Save it as UTF-8, or state its “encoding”');
  return settings;
}
