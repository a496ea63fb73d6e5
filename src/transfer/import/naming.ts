/** Assigns each imported page and attachment a unique name that the wiki can store. */
import { createHash } from 'node:crypto';
import { compareText, foldCase, normalizeName } from '../../pages/names.js';
import { encodeSegment, isPageOnly } from '../../pages/paths.js';
import type { SourceItem } from './stage.js';

export interface NamingOptions {
  /** Prepended to every name, followed by a slash. */
  prefix?: string;
  /** New names for individual pages, keyed by their names in the source. */
  names?: Map<string, string>;
}

/** Leaves room for a number and an extension within the limit of 200. */
const MAX_SEGMENT_BYTES = 170;
const MAX_SEGMENTS = 5;

function shortenSegment(segment: string): string {
  const fits = (text: string, bytes: number): boolean => Buffer.byteLength(encodeSegment(text)) <= bytes;
  if (fits(segment, MAX_SEGMENT_BYTES + 20)) return segment;
  const extension = /\.\w{1,5}$/.exec(segment)?.[0] ?? '';
  const characters = [...segment].slice(0, MAX_SEGMENT_BYTES);
  while (!fits(characters.join(''), MAX_SEGMENT_BYTES)) characters.pop();
  return `${characters.join('')} ${createHash('sha1').update(segment).digest('hex').slice(0, 6)}${extension}`;
}

/** Segments `.` and `..` become underscores, so that no name can escape the wiki. */
function toStorableName(name: string, kind: SourceItem['kind']): string {
  const segments = (normalizeName(name.toWellFormed()) || 'Untitled')
    .split('/')
    .map((segment) => segment.replace(/^\.\.?$/, (dots) => '_'.repeat(dots.length)));
  const isLong = Buffer.byteLength(segments.map(encodeSegment).join('/')) > 900;
  const kept = isLong
    ? [...segments.slice(0, MAX_SEGMENTS - 1), segments.slice(MAX_SEGMENTS - 1).join(' ')].filter(Boolean)
    : segments;
  const result = kept.map(shortenSegment).join('/');
  return kind === 'attachment' && isPageOnly(result) ? `${result}.txt` : result;
}

/** Returns an item's name after applying the name map and the prefix. Attachments move with their page. */
export function mappedName(
  { sourceName, kind }: Pick<SourceItem, 'sourceName' | 'kind'>,
  { prefix, names }: NamingOptions,
): string {
  const pageNameEnd = kind === 'page' ? sourceName.length : Math.max(0, sourceName.lastIndexOf('/'));
  const mapped =
    (names?.get(sourceName.slice(0, pageNameEnd)) ?? sourceName.slice(0, pageNameEnd)) + sourceName.slice(pageNameEnd);
  return prefix ? `${prefix.replace(/\/$/, '')}/${mapped}` : mapped;
}

/**
 * Returns each item's name in the wiki, sorted by name. Where names differ only by case, the largest item keeps its
 * name, since the others are usually redirects to it, and the others are numbered.
 */
export function assignNames(items: SourceItem[], naming: NamingOptions): Map<SourceItem, string> {
  const sizeOf = (item: SourceItem): number => item.revisions.at(-1)?.size ?? 0;
  const taken = new Set<string>();
  const names = new Map<SourceItem, string>();
  for (const item of items.toSorted((a, b) => sizeOf(b) - sizeOf(a) || compareText(a.sourceName, b.sourceName))) {
    const preferred = toStorableName(mappedName(item, naming), item.kind);
    let name = preferred;
    for (let number = 2; taken.has(item.kind + foldCase(name)); number++) {
      name = preferred.replace(item.kind === 'page' ? /()$/ : /(\.[^./]*)?$/, ` (${number})$1`);
    }
    taken.add(item.kind + foldCase(name));
    names.set(item, name);
  }
  return new Map([...names].sort(([, a], [, b]) => compareText(a, b)));
}
