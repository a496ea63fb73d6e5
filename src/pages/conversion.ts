/** A page's whole text, front matter included, from one markup to another. */
import { stringify } from 'yaml';
import type { Format, WriteOptions, Written } from '../markup/format.js';
import { FORMATS, formatCalled } from '../markup/formats.js';
import type { Remark, Root } from '../markup/tree.js';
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
  warnings: Remark[];
}

export const formatsThat = (able: 'read' | 'write'): string[] =>
  Object.keys(FORMATS).filter((name) => FORMATS[name]?.[able]);

/** The markups in which a page can be kept. */
export const PAGE_FORMATS = formatsThat('read').filter((name) => formatOf(`page.${FORMATS[name]?.extensions[0]}`));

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

export function warningsOf({ tree, problem, headerLines }: Document): Remark[] {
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

export function convert(text: string, options: ConvertOptions): Converted {
  const [from, to] = [requireFormat(options.from, 'read'), requireFormat(options.to, 'write')];
  const source = withUnixLineEnds(text.replace(/^\ufeff/, ''));
  const document = readDocument(source, from.name, options);
  const { markup: _generation, ...meta } = document.meta;
  const keepsHeader = options.keepHeader || to.name === 'markdown';
  const tree: Root = { ...document.tree, meta: keepsHeader ? undefined : meta };
  const written = to.write?.(tree, options) as Written;
  const losses = written.losses.map(({ line, message }) => ({ line: line + document.headerLines, message }));
  const warnings = warningsOf(document);
  if (keepsHeader) return { text: keptHeader(source, document) + written.text, losses, warnings };

  const left = Object.entries(meta).filter(([key]) => !to.writesMeta?.includes(key));
  if (left.length === 0) return { text: written.text, losses, warnings };
  const yaml = `---\n${stringify(Object.fromEntries(left), { lineWidth: 0 })}---\n`;
  const loss = { line: 1, message: `${to.name} cannot express front matter (${left.map(([key]) => key).join(', ')})` };
  const kept =
    to.name === 'html' ? `${written.text}<!--\n${yaml.replace(/--(?=!?>)/g, '- -')}-->\n` : yaml + written.text;
  return { text: kept, losses: [loss, ...losses], warnings };
}
