import { read } from '../../markup/formats.js';
import { textOf } from '../../markup/walk.js';
import { foldWord, isRunEnd, wordsIn } from '../../pages/words.js';
import type { Query } from './query.js';

export interface Snippet {
  text: string;
  /** The stretches of `text` that match, as start and end offsets. */
  highlights: [number, number][];
}

const LENGTH = 220;
const LEAD = 60;
const MAX_TRIES = 8;

function matchesIn(text: string, { clauses }: Query): [number, number][] {
  const words = wordsIn(text);
  const found: [number, number][] = [];
  words.forEach(({ start }, first) => {
    for (const { terms, prefix, excluded } of clauses) {
      const fits = (term: string, at: number): boolean => {
        const word = words[first + at]?.term ?? '';
        return prefix && at === terms.length - 1 ? word.startsWith(term) : word === term;
      };
      const last = words[first + terms.length - 1];
      if (excluded || !last || !terms.every(fits)) continue;
      const lastTerm = terms.at(-1) ?? '';
      const end = isRunEnd(lastTerm) ? last.start + lastTerm.length : last.end;
      const previous = found.at(-1);
      if (previous && start <= previous[1]) previous[1] = Math.max(previous[1], end);
      else found.push([start, end]);
    }
  });
  return found;
}

/** The words of a stretch of source. Only that stretch is parsed, which is what keeps a page of results quick. */
function plainText(source: string, format: string): string {
  const words = textOf(read(source.replace(/^[ \t]+/gm, ''), format));
  return words
    .replace(/\|(?:[-: ]*\|)*/g, ' ')
    .replace(/\s+/g, ' ')
    .trim()
    .normalize('NFC');
}

function cut(text: string, around: number, query: Query): Snippet {
  const afterBlank = (at: number, fallback: number): number => {
    const blank = text.indexOf(' ', at);
    return blank >= 0 && blank < at + 20 ? blank : fallback;
  };
  const start = around > LEAD ? afterBlank(around - LEAD, around - LEAD - 1) + 1 : 0;
  const end = afterBlank(start + LENGTH, start + LENGTH);
  const [lead, shown] = [start > 0 ? '… ' : '', text.slice(start, end).toWellFormed()];
  return {
    text: `${lead}${shown}${end < text.length ? ' …' : ''}`,
    highlights: matchesIn(shown, query).map(([from, to]) => [lead.length + from, lead.length + to]),
  };
}

/** A few lines of a page's body around the first match, or its opening if only the title matched. */
export function snippetOf(body: string, format: string, query: Query): Snippet {
  const wanted = query.clauses.flatMap(({ terms, excluded }) => (excluded ? [] : terms.slice(0, 1)));
  let tries = 0;
  for (let start = 0; start < body.length && wanted.length > 0 && tries < MAX_TRIES; ) {
    const end = body.indexOf('\n', start) + 1 || body.length;
    const folded = foldWord(body.slice(start, end));
    const at = wanted.map((term) => wordStart(folded, term)).find((offset) => offset >= 0);
    if (at !== undefined) {
      tries++;
      const from = start + Math.max(0, at - 1000);
      const to = Math.min(from + 2000, body.indexOf('\n', start + at + LENGTH / 2) + 1 || body.length);
      const text = plainText(body.slice(from, to), format);
      const [first] = matchesIn(text, query);
      if (first) return cut(text, first[0], query);
    }
    start = end;
  }
  return cut(plainText(body.slice(0, 1000), format), 0, query);
}

/** Where a term stands other than in the middle of a Latin word. */
function wordStart(folded: string, term: string): number {
  let at = folded.indexOf(term);
  while (at > 0 && /^[a-z\d]{2}/.test(folded.slice(at - 1, at + 1))) at = folded.indexOf(term, at + 1);
  return at;
}
