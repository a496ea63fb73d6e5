/** Parses the trunk of an RCS file, which holds the newest text in full and a reverse delta for each older one. */
import { Refusal } from '../../../pages/refusal.js';
import { decodeText } from '../../../pages/text.js';

export interface Version {
  /** Counted from 1. RCS writes 3 as `1.3`. */
  number: number;
  author: string;
  time: number;
  comment: string;
  bytes: Buffer;
}

type Phrases = Map<string, string>;

const NUMBER = /^\d[\d.]*$/;

const parseError = (cause: string): Refusal => new Refusal('invalid', cause);

/** Expects a Latin-1 string, with one character per byte, so that binary files are preserved. */
class Tokeniser {
  private readonly pattern = /[ \t-\r]*([@;:]|[^ \t-\r@;:]+)/y;

  constructor(private readonly source: string) {}

  /** Returns a word, a punctuation mark, or a string with its opening `@`. Throws a `Refusal` at the end of input. */
  next(): string {
    const token = this.pattern.exec(this.source)?.[1];
    if (!token) throw parseError('it is cut short');
    if (token !== '@') return token;
    const start = this.pattern.lastIndex;
    let end = this.source.indexOf('@', start);
    while (end >= 0 && this.source[end + 1] === '@') end = this.source.indexOf('@', end + 2);
    if (end < 0) throw parseError('it is cut short');
    this.pattern.lastIndex = end + 1;
    return `@${this.source.slice(start, end).replaceAll('@@', '@')}`;
  }

  /** Reads phrases such as `author anna;` up to the next revision number or `desc`, and returns that token too. */
  readPhrases(): [Phrases, string] {
    const phrases: Phrases = new Map();
    for (let key = this.next(); ; key = this.next()) {
      if (key === 'desc' || NUMBER.test(key)) return [phrases, key];
      const words: string[] = [];
      for (let word = this.next(); word !== ';'; word = this.next()) words.push(word.replace(/^@/, ''));
      phrases.set(key, words.join(' '));
    }
  }

  /** Skips past a keyword and returns the string that follows it. */
  readStringAfter(keyword: string): string {
    while (this.next() !== keyword);
    return this.next().slice(1);
  }
}

const splitLines = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

/** `d3 2` deletes two lines from line 3, and `a3 2` adds the next two after it. Numbers refer to the unedited text. */
function applyEditScript(lines: string[], script: string[], revision: string): string[] {
  const runs: string[][] = [];
  let consumed = 0;
  for (let index = 0; index < script.length; ) {
    const [, command, line, length] = /^([ad])(\d+) (\d+)\s*$/.exec(script[index++] ?? '') ?? [];
    const [kept, count] = [Number(line) - (command === 'd' ? 1 : 0), Number(length)];
    // TWiki's own RcsLite may add at a line that it has just deleted.
    const fits = command === 'd' ? kept >= consumed && kept + count <= lines.length : kept <= lines.length;
    if (!command || !fits) throw parseError(`the edits of revision ${revision} do not fit its text`);
    runs.push(lines.slice(consumed, kept));
    consumed = Math.max(consumed, command === 'd' ? kept + count : kept);
    if (command === 'd') continue;
    runs.push(script.slice(index, index + count));
    index += count;
  }
  return [...runs, lines.slice(consumed)].flat();
}

/** Dates are in UTC, and those before 2000 may lack the century. */
function parseRcsDate(date = ''): number {
  const [year = 0, month = 1, ...rest] = date.split('.').map(Number);
  return Date.UTC(year, month - 1, ...rest) / 1000 || 0;
}

/** Yields the newest version first. Throws a `Refusal` on reaching damage, so only the older versions are lost. */
export function* parseRcsVersions(file: Buffer, encoding?: string): Generator<Version> {
  const decode = (bytes = ''): string => decodeText(Buffer.from(bytes, 'latin1'), encoding).trim();
  const source = file.toString('latin1');
  if (!/^\s*head\b/.test(source)) throw parseError('it is not an RCS file');
  const tokens = new Tokeniser(source);
  const deltas = new Map<string, Phrases>();
  let [admin, following] = tokens.readPhrases();
  while (following !== 'desc') {
    const [phrases, next] = tokens.readPhrases();
    deltas.set(following, phrases);
    following = next;
  }
  tokens.next();

  let lines: string[] | undefined;
  for (let wanted = admin.get('head'); wanted; ) {
    const [revision, log, text] = [tokens.next(), tokens.readStringAfter('log'), tokens.readStringAfter('text')];
    if (revision !== wanted) continue;
    const delta = deltas.get(revision);
    if (!delta) throw parseError(`revision ${revision} has no date`);
    lines = lines ? applyEditScript(lines, splitLines(text), revision) : splitLines(text);
    yield {
      number: Number(revision.split('.').at(-1)),
      author: decode(delta.get('author')),
      time: parseRcsDate(delta.get('date')),
      comment: decode(log),
      bytes: Buffer.from(lines.join(''), 'latin1'),
    };
    wanted = delta.get('next');
  }
}
