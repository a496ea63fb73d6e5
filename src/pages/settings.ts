/** wiki.yaml: its schema, its defaults, and errors that say which line to fix. */

import { z } from 'zod';
import { DEFAULT_INTERWIKI } from '../markup/interwiki.js';
import { detectEncoding, isLegacyEncoding, UTF8, WINDOWS_1252 } from './encodings.js';
import { FLAVOUR_NAMES } from './flavours/index.js';
import { formatZodIssues, Refusal } from './refusal.js';
import { decodeText } from './text.js';
import { parseYaml, YamlError } from './yaml.js';

export const FORMAT_VERSION = 1;
export const NEW_WIKI_SETTINGS = `format: ${FORMAT_VERSION}\nlayout: sharded\nhome: Home\n`;

export const DEFAULT_VIDEO_HOSTS = ['youtube.com', 'vimeo.com'];

const UNITS: Record<string, number> = { b: 1, kb: 2 ** 10, mb: 2 ** 20, gb: 2 ** 30 };

export function formatSize(bytes: number): string {
  const [unit, scale] = Object.entries(UNITS).findLast(([, unitBytes]) => bytes >= unitBytes) ?? ['b', 1];
  return `${Number((bytes / scale).toFixed(1))} ${unit.toUpperCase()}`;
}

const textSchema = z.union([z.string().min(1), z.number().transform(String)], 'Expected text');
const textListSchema = z.union(
  [textSchema.transform((item) => [item]), z.array(textSchema)],
  'Expected a name or a list of names',
);

const sizeSchema = textSchema.transform((value, context) => {
  const [, amount, unit = 'b'] = /^(\d+(?:\.\d+)?) *([kmg]?b)?$/i.exec(value) ?? [];
  const bytes = Math.round(Number(amount) * (UNITS[unit.toLowerCase()] ?? 1));
  if (!(bytes > 0)) context.addIssue('Expected a size such as “2 MB”');
  return bytes;
});

const accessRuleSchema = z.strictObject({
  pages: textListSchema,
  read: textListSchema.optional(),
  edit: textListSchema.optional(),
  propose: textListSchema.optional(),
});

// Unknown keys are errors: a misspelt `access` must not leave a wiki open.
const settingsSchema = z.strictObject({
  format: z.literal(
    FORMAT_VERSION,
    `Expected the line “format: ${FORMAT_VERSION}”, which is the format that this Sheaf reads`,
  ),
  layout: z.enum(['sharded', 'plain']).default('sharded'),
  /** The tool that the pages are written for. Without it, the plain layout's is recognised from its files. */
  flavour: z.enum(FLAVOUR_NAMES).optional(),
  home: textSchema.optional(),
  title: textSchema.optional(),
  lang: textSchema.default('en'),
  /** The encoding of the pages that are not Unicode. Without it, each one's is guessed. */
  encoding: textSchema
    .refine(
      (name) => /^utf-?8$/i.test(name) || isLegacyEncoding(name),
      'Expected an encoding such as “windows-1251” or “GBK”',
    )
    .transform((name) => (/^utf/i.test(name) ? UTF8 : name))
    .optional(),
  logo: textSchema.optional(),
  css: textSchema.optional(),
  /** The attributes that every AsciiDoc page has, besides those of `antora.yml`. */
  attributes: z.record(z.string(), z.coerce.string()).optional(),
  wikiwords: z.boolean().default(false),
  /** The markups from plugin files that pages are written in. */
  markups: textListSchema.optional(),
  /** The role of self-registered accounts. Without it, only admins create accounts. */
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
  /** Prefixes that link to other sites, each with its URL. `%s` stands for the name, which otherwise goes last. */
  interwiki: z
    .record(z.string(), z.string().regex(/^https?:\/\//, 'Expected a web address'))
    .default({})
    .transform((custom) => ({ ...DEFAULT_INTERWIKI, ...custom })),
  /** The hosts whose videos play in a page. A host covers its subdomains. */
  videos: z
    .array(z.string().regex(/^[a-z\d-]+(\.[a-z\d-]+)+$/, 'Expected a host in lower case, such as “vimeo.com”'))
    .default(DEFAULT_VIDEO_HOSTS),
  access: z.array(accessRuleSchema).default([]),
  limits: z
    .strictObject({
      page: sizeSchema.prefault('2 MB'),
      attachment: sizeSchema.prefault('25 MB'),
      uploads: sizeSchema.prefault('200 MB'),
      push: sizeSchema.prefault('500 MB'),
      rendered: sizeSchema.prefault('10 MB'),
    })
    .prefault({}),
});

export type Settings = z.output<typeof settingsSchema> & {
  /** From the configuration of the wiki's tool, and not from wiki.yaml. */
  omittedSyntax?: readonly string[];
};
export type AccessRule = z.output<typeof accessRuleSchema>;

export const defaultSettings = (layout: Settings['layout']): Settings =>
  settingsSchema.parse({ format: FORMAT_VERSION, layout });

/** Returns the format version that a settings file declares, even an invalid file, or else the current version. */
export const declaredFormatVersion = (source: string): number =>
  Number(/^format: *(\d+)/m.exec(source)?.[1] ?? FORMAT_VERSION);

const invalidSettings = (reason: string): Refusal =>
  new Refusal('invalid', 'wiki.yaml is invalid: {reason}.', { reason });

/** Parses the text of wiki.yaml and applies the defaults. Throws a `Refusal` if it is invalid. */
export function parseSettings(source: string): Settings {
  let data: unknown;
  try {
    data = parseYaml(source);
  } catch (error) {
    throw error instanceof YamlError ? invalidSettings(`line ${error.line}: ${error.message}`) : error;
  }
  const result = settingsSchema.safeParse(data ?? {});
  if (result.success) return result.data;
  throw invalidSettings(formatZodIssues(result.error));
}

/**
 * Decodes and parses wiki.yaml. Throws a `Refusal` if it is invalid, or if its access rules depend on a guessed
 * encoding: a wrongly decoded rule would match no page, and so protect none.
 */
export function readSettings(bytes: Buffer): Settings {
  const [, declared = ''] = /^encoding *: *["']?([\w-]+)/m.exec(bytes.toString('latin1')) ?? [];
  const stated = isLegacyEncoding(declared) ? declared : undefined;
  const settings = parseSettings(decodeText(bytes, stated));
  const { name, isGuess } = detectEncoding(bytes, stated);
  const ambiguousCharacter = name === WINDOWS_1252 || name === UTF8 ? /[^\p{ASCII}\p{L}’–—]/u : /\P{ASCII}/u;
  if (isGuess && ambiguousCharacter.test(JSON.stringify(settings.access)))
    throw invalidSettings(
      'it is not UTF-8, so its access rules may be misread. Save it as UTF-8, or state its “encoding”',
    );
  return settings;
}
