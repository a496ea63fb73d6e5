/** Parses, writes and converts a page's whole text, front matter included. */
import { stringify } from 'yaml';
import type { Format, WriteOptions, Written } from '../markup/format.js';
import { FORMATS, findFormat } from '../markup/formats.js';
import type { Diagnostic, Root } from '../markup/tree.js';
import { type Document, type ReadSettings, readDocument } from './document.js';
import { withMeta } from './front-matter.js';
import { formatOf } from './paths.js';
import { Refusal } from './refusal.js';
import { withUnixLineEnds } from './text.js';

export interface ConvertOptions extends WriteOptions, ReadSettings {
  from: string;
  to: string;
  /** Keeps all of the front matter as it is, for a page that stays in the wiki. */
  keepHeader?: boolean;
}

export interface Converted extends Written {
  /** Markup in the source that is probably a mistake. */
  warnings: Diagnostic[];
}

export const formatsSupporting = (capability: 'read' | 'write'): string[] =>
  Object.keys(FORMATS).filter((name) => FORMATS[name]?.[capability]);

/** Whether files in this markup are pages. */
export const isPageFormat = (name: string): boolean => formatOf(`page.${findFormat(name)?.extensions[0]}`) === name;

/** Returns the markups that a page can be converted to, or edited in. */
export const writablePageFormats = (): string[] => formatsSupporting('write').filter(isPageFormat);

/** Returns the name of the format with this name or extension, in any letter case, or `undefined` if there is none. */
export const resolveFormatName = (nameOrExtension: string): string | undefined =>
  findFormat(nameOrExtension.toLowerCase())
    ? nameOrExtension.toLowerCase()
    : Object.keys(FORMATS).find((name) => FORMATS[name]?.extensions.includes(nameOrExtension.toLowerCase()));

/** Returns the format with this name or extension. Throws a `Refusal` if it is unknown or lacks the capability. */
export function requireFormat(nameOrExtension: string, capability: 'read' | 'write'): Format & { name: string } {
  const name = resolveFormatName(String(nameOrExtension)) ?? '';
  const format = findFormat(name);
  if (format?.[capability]) return { ...format, name };
  const values = { format: nameOrExtension, formats: formatsSupporting(capability).join(', ') };
  if (capability === 'read') throw new Refusal('invalid', 'Sheaf cannot read “{format}”. It reads: {formats}.', values);
  throw new Refusal('invalid', 'Sheaf cannot write “{format}”. It writes: {formats}.', values);
}

/** Returns the front matter's error, if any, and the reader's warnings, with lines counted from the file's start. */
export function warningsOf({ tree, problem, headerLines }: Document): Diagnostic[] {
  const bodyWarnings = (tree.warnings ?? []).map(({ line, message }) => ({ line: line + headerLines, message }));
  return problem
    ? [{ line: problem.line, message: `The front matter cannot be read: ${problem.message}` }, ...bodyWarnings]
    : bodyWarnings;
}

/**
 * Returns the source's front matter, plus the metadata declared in its markup. The key `markup` is removed, since it
 * selects a version of the source's markup.
 */
function preservedFrontMatter(source: string, { body, meta, tree, problem }: Document): string {
  if (problem) return '';
  const changes = Object.fromEntries(Object.keys(tree.meta ?? {}).map((key) => [key, meta[key]]));
  const header = source.slice(0, source.length - body.length);
  return Object.entries({ ...changes, markup: undefined }).reduce(
    (text, [key, value]) => withMeta(text, key, value),
    header,
  );
}

const normalizeSource = (text: string): string => withUnixLineEnds(text.replace(/^\ufeff/, ''));

/** Writes a tree. Metadata that the format cannot express is kept as front matter, or in HTML as a comment. */
function writeWithMeta(tree: Root, to: Format & { name: string }, options: WriteOptions, lineOffset = 0): Written {
  const written = to.write?.(tree, options) as Written;
  const losses = written.losses.map(({ line, message }) => ({ line: line + lineOffset, message }));
  const remainingMeta = Object.entries(tree.meta ?? {}).filter(([key]) => !to.writesMeta?.includes(key));
  if (remainingMeta.length === 0) return { text: written.text, losses };
  const yaml = `---\n${stringify(Object.fromEntries(remainingMeta), { lineWidth: 0 })}---\n`;
  if (to.name === 'markdown') return { text: yaml + written.text, losses };
  const loss = {
    line: 1,
    message: `${to.name} cannot express front matter (${remainingMeta.map(([key]) => key).join(', ')})`,
  };
  const text =
    to.name === 'html' ? `${written.text}<!--\n${yaml.replace(/--(?=!?>)/g, '- -')}-->\n` : yaml + written.text;
  return { text, losses: [loss, ...losses] };
}

/** Returns the metadata without `markup`, which selects a version of the source's markup and is wrong in any other. */
const portableMeta = ({ meta: { markup: _version, ...meta } }: Document): Root['meta'] => meta;

/**
 * Reads a page's text into the document tree, with its front matter in `meta`. `format` is a markup's name or
 * extension. Throws a `Refusal` if it cannot be read; bad markup only produces `warnings`.
 */
export function parse(text: string, format: string, settings: ReadSettings = {}): Root {
  const document = readDocument(normalizeSource(text), requireFormat(format, 'read').name, settings);
  return { ...document.tree, meta: portableMeta(document), warnings: warningsOf(document) };
}

/** Writes a document tree in a format, without modifying it. Throws a `Refusal` if the format cannot be written. */
export function write(tree: Root, format: string, options: WriteOptions = {}): Written {
  return writeWithMeta(tree, requireFormat(format, 'write'), options);
}

/** Converts a page's text from one markup to another. Throws a `Refusal` if either format is unknown. */
export function convert(text: string, options: ConvertOptions): Converted {
  const [from, to] = [requireFormat(options.from, 'read'), requireFormat(options.to, 'write')];
  const source = normalizeSource(text);
  const document = readDocument(source, from.name, options);
  const keepsHeader = options.keepHeader || to.name === 'markdown';
  const tree: Root = { ...document.tree, meta: keepsHeader ? undefined : portableMeta(document) };
  const written = writeWithMeta(tree, to, options, document.headerLines);
  const header = keepsHeader ? preservedFrontMatter(source, document) : '';
  return { text: header + written.text, losses: written.losses, warnings: warningsOf(document) };
}
