/**
 * Changes where links point by editing only their own characters, in any markup. Readers do not give offsets, so we
 * ask them: an occurrence of a link's text in the source is that link if putting a marker there changes the link.
 */
import { isWikiWord } from '../markup/wiki-words.js';
import { readDocument } from './document.js';
import { splitFrontMatter, withMeta } from './front-matter.js';
import { type Reference, referencesIn } from './references.js';

/** Replaces the start of one side of a link: its name or address, but not its anchor. */
export interface Retargeting {
  side: 'target' | 'alternative';
  from: string;
  to: string;
}

type Decide = (reference: Reference) => Retargeting | undefined;

interface Occurrence {
  start: number;
  end: number;
}

const NAME_KEYS = ['redirect', 'translation_of', 'parents'] as const;
const MAX_PROBES = 200;

const MARKER = /^[Ss]heafProbe[a-j]+z/;

/** A marker is a WikiWord just when the text that it replaces is one, so it makes and breaks no link. */
function markerFor(replaced: string, number: number): string {
  const letters = String(number).replace(/\d/g, (digit) => 'abcdefghij'.charAt(Number(digit)));
  return `${isWikiWord(replaced) ? 'S' : 's'}heafProbe${letters}z`;
}

function splice(source: string, edits: [Occurrence, string][]): string {
  let done = 0;
  let result = '';
  for (const [{ start, end }, replacement] of edits.toSorted(([a], [b]) => a.start - b.start)) {
    result += source.slice(done, start) + replacement;
    done = end;
  }
  return result + source.slice(done);
}

function occurrencesOf(texts: string[], source: string): Occurrence[] {
  const patterns = [...new Set(texts)]
    .sort((a, b) => b.length - a.length)
    .map((text) => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&').replaceAll(' ', '\\s+'));
  const matches = source.matchAll(new RegExp(`(?<![\\p{L}\\p{N}])(?:${patterns.join('|')})(?![\\p{L}\\p{N}])`, 'gu'));
  return [...matches].map((match) => ({ start: match.index, end: match.index + match[0].length }));
}

function relinkBody(body: string, referencesOf: (source: string) => Reference[], decide: Decide): string | undefined {
  const references = referencesOf(body);
  const wanted = references.map(decide);
  const texts = wanted.flatMap((change) => (change ? [change.from] : []));
  if (texts.length === 0) return body;

  const claimed = new Map<Occurrence, Retargeting>();
  let probes = 0;
  const claim = (occurrences: Occurrence[]): void => {
    if (occurrences.length === 0 || probes++ > MAX_PROBES) return;
    const marked = new Map(
      occurrences.map((occurrence, number) => [
        markerFor(body.slice(occurrence.start, occurrence.end), number),
        occurrence,
      ]),
    );
    const probed = referencesOf(
      splice(
        body,
        [...marked].map(([mark, occurrence]) => [occurrence, mark]),
      ),
    );
    if (probed.length !== references.length) {
      // Some marker changed how the page is read, as one does in the label of a link definition.
      const half = occurrences.length >> 1;
      if (half > 0) for (const part of [occurrences.slice(0, half), occurrences.slice(half)]) claim(part);
      return;
    }
    wanted.forEach((change, at) => {
      const occurrence = change && marked.get(MARKER.exec(probed[at]?.[change.side] ?? '')?.[0] ?? '');
      if (change && occurrence) claimed.set(occurrence, change);
    });
  };
  claim(occurrencesOf(texts, body));

  // Where a blank would end the name, as in `page=Old`, an underscore reaches the same page.
  for (const spell of [(name: string): string => name, (name: string): string => name.replaceAll(' ', '_')]) {
    const result = splice(
      body,
      [...claimed].map(([occurrence, { to }]) => [occurrence, spell(to)]),
    );
    const expected = references.map((reference, at) => {
      const change = wanted[at];
      return change
        ? { ...reference, [change.side]: spell(change.to) + reference[change.side]?.slice(change.from.length) }
        : reference;
    });
    if (JSON.stringify(referencesOf(result)) === JSON.stringify(expected)) return result;
  }
  return undefined;
}

/** Gives the page with its links changed as `decide` says, or nothing if its markup cannot write the new names. */
export function relink(text: string, format: string, wikiwords: boolean, decide: Decide): string | undefined {
  const { meta, body } = splitFrontMatter(text);
  const header = text.slice(0, text.length - body.length);
  const referencesOf = (source: string): Reference[] =>
    referencesIn({ ...readDocument(header + source, format, { wikiwords }), meta: {} }).map(
      ({ reference }) => reference,
    );
  const newBody = relinkBody(body, referencesOf, decide);
  if (newBody === undefined) return undefined;

  let result = header + newBody;
  const renamed = (target: string): string => {
    const change = decide({ kind: 'name', target });
    return change ? change.to + target.slice(change.from.length) : target;
  };
  for (const key of NAME_KEYS) {
    const value = meta[key];
    const changed = Array.isArray(value) ? value.map(renamed) : value && renamed(value);
    if (String(changed) !== String(value)) result = withMeta(result, key, changed);
  }
  return result;
}
