/**
 * Changes where links point by editing only their own characters, in any markup. Readers do not report offsets, so
 * links are found by probing: an occurrence of a link's text in the source is that link if replacing it with a marker
 * changes the parsed link.
 */

import { escapeRegExp } from '../markup/escape-regexp.js';
import { findFormat } from '../markup/formats.js';
import { isWikiWord } from '../markup/wiki-words.js';
import { type ReadSettings, readDocument } from './document.js';
import { mapMeta, splitFrontMatter } from './front-matter.js';
import { foldName, normalizeName } from './names.js';
import { findReferences, PROPERTY_LINK, propertyLinksIn, type Reference } from './references.js';

/** Replaces the start of one side of a link: its name or address, but not its anchor. */
export interface LinkChange {
  side: 'target' | 'alternative';
  from: string;
  to: string;
  /** Set to write `to` as it is, instead of in the markup's spelling of a whole name. */
  isVerbatim?: boolean;
}

type LinkMapper = (reference: Reference) => LinkChange | undefined;

interface Occurrence {
  start: number;
  end: number;
}

const NAME_KEYS = ['redirect', 'translation_of', 'parents'] as const;
const MAX_PROBES = 200;

/**
 * Ways to write a name, given the preceding character. They are tried in order. Where a space would end the name, as in
 * `page=Old`, an underscore reaches the same page. A bare WikiWord needs brackets if its new name is not one.
 */
const NAME_STYLES: ((name: string, previous: string) => string)[] = [
  (name) => name,
  (name, previous) => (/[=:]/.test(previous) ? name.replaceAll(' ', '_') : name),
  (name, previous) =>
    /[=:]/.test(previous) ? name.replaceAll(' ', '_') : /[\s(*_]/.test(previous) ? `[[${name}]]` : name,
  (name) => name.replaceAll(' ', '_'),
];

const MARKER = /heafProbe[a-j]+z/;

/** A marker is a WikiWord only if the replaced text is, and keeps its extension, so no link appears or disappears. */
function createMarker(replaced: string, number: number): string {
  const letters = String(number).replace(/\d/g, (digit) => 'abcdefghij'.charAt(Number(digit)));
  return `${isWikiWord(replaced) ? 'S' : 's'}heafProbe${letters}z${/\.\w{1,5}$/.exec(replaced)?.[0] ?? ''}`;
}

function splice(source: string, edits: [Occurrence, string][]): string {
  let consumed = 0;
  let result = '';
  for (const [{ start, end }, replacement] of edits.toSorted(([a], [b]) => a.start - b.start)) {
    result += source.slice(consumed, start) + replacement;
    consumed = end;
  }
  return result + source.slice(consumed);
}

function findOccurrences(texts: string[], source: string): Occurrence[] {
  const patterns = [...new Set(texts)]
    .sort((a, b) => b.length - a.length)
    .map((text) => escapeRegExp(text).replaceAll(' ', '\\s+'))
    // Markdown may have a backslash before these.
    .map((pattern) => pattern.replace(/\\[()]|_/g, '\\\\?$&'));
  const matches = source.matchAll(new RegExp(`(?<![\\p{L}\\p{N}])(?:${patterns.join('|')})(?![\\p{L}\\p{N}])`, 'gu'));
  return [...matches].map((match) => ({ start: match.index, end: match.index + match[0].length }));
}

const sideOf = (reference: Reference | undefined, { side }: LinkChange): string => reference?.[side] ?? '';

/** Finds the source range of each link that is to change. */
function locateLinks(
  body: string,
  referencesOf: (source: string) => Reference[],
  references: Reference[],
  changes: (LinkChange | undefined)[],
): Map<Occurrence, LinkChange> {
  const located = new Map<Occurrence, LinkChange>();
  let probes = 0;
  const probe = (occurrences: Occurrence[]): void => {
    if (occurrences.length === 0 || probes++ > MAX_PROBES) return;
    const markers = occurrences.map((one, number): [Occurrence, string] => [
      one,
      createMarker(body.slice(one.start, one.end), number),
    ]);
    const occurrenceByMarker = new Map(markers.map(([one, mark]) => [MARKER.exec(mark)?.[0], one]));
    const probed = referencesOf(splice(body, markers));
    if (probed.length !== references.length || probed.some(({ kind }, at) => kind !== references[at]?.kind)) {
      // Some marker changed how the page is read, as one does in the label of a link definition.
      const half = occurrences.length >> 1;
      if (half > 0) for (const part of [occurrences.slice(0, half), occurrences.slice(half)]) probe(part);
      return;
    }
    changes.forEach((change, at) => {
      const occurrence = change && occurrenceByMarker.get(MARKER.exec(sideOf(probed[at], change))?.[0] ?? '');
      if (change && occurrence) located.set(occurrence, change);
    });
  };
  const texts = changes.flatMap((change, at) => (change ? [references[at]?.written ?? change.from] : []));
  probe(findOccurrences(texts, body));
  return located;
}

function relinkBody(
  body: string,
  referencesOf: (source: string) => Reference[],
  changeFor: LinkMapper,
  formatPageName: (name: string) => string,
): string | undefined {
  const references = referencesOf(body);
  const changes = references.map(changeFor);
  if (!changes.some(Boolean)) return body;
  const located = [...locateLinks(body, referencesOf, references, changes)];
  const comparisonKey = (reference: Reference): string =>
    foldName(`${reference.kind} ${normalizeName(reference.target)} ${reference.alternative}`);
  const expected = references.map((reference, at) => {
    const change = changes[at];
    return comparisonKey(
      change
        ? { ...reference, [change.side]: change.to + sideOf(reference, change).slice(change.from.length) }
        : reference,
    );
  });

  for (const style of NAME_STYLES) {
    const edits = located.map(([occurrence, { to, isVerbatim }]): [Occurrence, string] => [
      occurrence,
      style(isVerbatim ? to : formatPageName(to), body[occurrence.start - 1] ?? ' '),
    ]);
    const result = splice(body, edits);
    if (String(referencesOf(result).map(comparisonKey)) === String(expected)) return result;
  }
  return undefined;
}

/** Returns the page with its links changed by `changeFor`, or `undefined` if its markup cannot write the new names. */
export function relink(
  text: string,
  format: string,
  settings: ReadSettings,
  changeFor: LinkMapper,
): string | undefined {
  const { meta, body } = splitFrontMatter(text);
  const header = text.slice(0, text.length - body.length);
  const referencesOf = (source: string): Reference[] =>
    findReferences({ ...readDocument(header + source, format, settings), meta: {} }).map(({ reference }) => reference);
  const newBody = relinkBody(body, referencesOf, changeFor, findFormat(format)?.formatPageName ?? String);
  if (newBody === undefined) return undefined;

  const renameTarget = (target: string): string => {
    const change = changeFor({ kind: 'name', target });
    return change ? change.to + target.slice(change.from.length) : target;
  };
  const renameProperty = (value: string): string =>
    value.replace(PROPERTY_LINK, (link, target: string) => `[[${renameTarget(target)}${link.slice(2 + target.length)}`);
  const properties = Object.keys(meta).filter((key) => propertyLinksIn(meta[key]).length > 0);
  const renamed = NAME_KEYS.filter((key) => meta[key]).reduce(
    (result, key) => mapMeta(result, key, renameTarget),
    header + newBody,
  );
  return properties.reduce((result, key) => mapMeta(result, key.toLowerCase(), renameProperty), renamed);
}
