/** A page's whole text, front matter included: to the tree, from the tree, and from one markup to another. */
import { stringify } from 'yaml';
import type { Format, WriteOptions, Written } from '../markup/format.js';
import { FORMATS, formatCalled } from '../markup/formats.js';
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

export const formatsThat = (able: 'read' | 'write'): string[] =>
  Object.keys(FORMATS).filter((name) => FORMATS[name]?.[able]);

/** Whether files in this markup are pages. */
export const isPageFormat = (name: string): boolean => formatOf(`page.${formatCalled(name)?.extensions[0]}`) === name;

/** Returns the markups that a page can be converted to, or edited in. */
export const writablePageFormats = (): string[] => formatsThat('write').filter(isPageFormat);

/** The name of a format, given that or one of its extensions. */
export const formatName = (written: string): string | undefined =>
  formatCalled(written.toLowerCase())
    ? written.toLowerCase()
    : Object.keys(FORMATS).find((name) => FORMATS[name]?.extensions.includes(written.toLowerCase()));

export function requireFormat(written: string, able: 'read' | 'write'): Format & { name: string } {
  const name = formatName(String(written)) ?? '';
  const format = formatCalled(name);
  if (format?.[able]) return { ...format, name };
  const values = { format: written, formats: formatsThat(able).join(', ') };
  if (able === 'read') throw new Refusal('invalid', 'Sheaf cannot read “{format}”. It reads: {formats}.', values);
  throw new Refusal('invalid', 'Sheaf cannot write “{format}”. It writes: {formats}.', values);
}

export function warningsOf({ tree, problem, headerLines }: Document): Diagnostic[] {
  const own = (tree.warnings ?? []).map(({ line, message }) => ({ line: line + headerLines, message }));
  return problem
    ? [{ line: problem.line, message: `The front matter cannot be read: ${problem.message}` }, ...own]
    : own;
}

/** The source's own header, with what its markup said about the page. `markup` told generations of the old one apart. */
function keptHeader(source: string, { body, meta, tree, problem }: Document): string {
  if (problem) return '';
  const changes = Object.fromEntries(Object.keys(tree.meta ?? {}).map((key) => [key, meta[key]]));
  const header = source.slice(0, source.length - body.length);
  return Object.entries({ ...changes, markup: undefined }).reduce(
    (text, [key, value]) => withMeta(text, key, value),
    header,
  );
}

const normalizeSource = (text: string): string => withUnixLineEnds(text.replace(/^\ufeff/, ''));

/** Writes a tree. What the format cannot say of `tree.meta` is kept as front matter, or in HTML as a comment. */
function writeWithMeta(tree: Root, to: Format & { name: string }, options: WriteOptions, firstLine = 0): Written {
  const written = to.write?.(tree, options) as Written;
  const losses = written.losses.map(({ line, message }) => ({ line: line + firstLine, message }));
  const left = Object.entries(tree.meta ?? {}).filter(([key]) => !to.writesMeta?.includes(key));
  if (left.length === 0) return { text: written.text, losses };
  const yaml = `---\n${stringify(Object.fromEntries(left), { lineWidth: 0 })}---\n`;
  if (to.name === 'markdown') return { text: yaml + written.text, losses };
  const loss = { line: 1, message: `${to.name} cannot express front matter (${left.map(([key]) => key).join(', ')})` };
  const text =
    to.name === 'html' ? `${written.text}<!--\n${yaml.replace(/--(?=!?>)/g, '- -')}-->\n` : yaml + written.text;
  return { text, losses: [loss, ...losses] };
}

/** `markup` only tells generations of the source's markup apart, and would mislead in any other text. */
const portableMeta = ({ meta: { markup: _generation, ...meta } }: Document): Root['meta'] => meta;

/**
 * Reads a page's text into the document tree, with its front matter in `meta`. `format` is a markup's name or
 * extension. Throws a `Refusal` if it cannot be read; bad markup only gives `warnings`.
 */
export function parse(text: string, format: string, settings: ReadSettings = {}): Root {
  const document = readDocument(normalizeSource(text), requireFormat(format, 'read').name, settings);
  return { ...document.tree, meta: portableMeta(document), warnings: warningsOf(document) };
}

/** Writes a document tree in a format, and leaves the tree as it is. Throws a `Refusal` if the format cannot be written. */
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
  const header = keepsHeader ? keptHeader(source, document) : '';
  return { text: header + written.text, losses: written.losses, warnings: warningsOf(document) };
}
