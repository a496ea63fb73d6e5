/** Parses the `pages` of an access rule as people write them. docs/access.md lists the spellings. */
import { percentDecode } from '../markup/urls.js';
import { joinRelative, normalizeName } from '../pages/names.js';
import { isPageOnly, type Layout, shardOf, withoutExtension } from '../pages/paths.js';

export interface Pattern {
  written: string;
  /** Its plain meaning, as globs over page names. */
  globs: string[];
  /** What its author may have meant instead. Empty if nothing suggests a mistake. */
  guesses: string[];
  /** Whether it is in a syntax that Sheaf lacks, rather than possibly the name of a page that is yet to be made. */
  hasForeignSyntax: boolean;
}

const MAX_ALTERNATIVES = 100;
const INVISIBLE = /[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]/g;
const QUOTED = /^(?:["'`“”„‘’‚«»「]\s*(.*?)\s*["'`“”‘’«»」]|\[\[(.*)\]\])$/s;
/** A separator counts only after a folder or its wildcard, since names may hold commas and spaces. */
const SEPARATOR = /(?<=[/\\]\*{0,2}["'”’»]?)\s*[,;|、]\s*|(?<=[/\\]\*\*["'”’»]?)\s+(?=[^\s/])/;
const SHARDED_PATH = /^pages\/([^/]{1,2})\/(.+)$/su;

const unquote = (text: string): string => QUOTED.exec(text)?.slice(1).find(Boolean) ?? text;

/** Expands `a{b,c}` to `ab` and `ac`, or with other brackets `a(b|c)`. */
function expandAlternatives(text: string, group = /\{([^{}]*,[^{}]*)\}/, separator = ','): string[] {
  const expanded: string[] = [];
  for (const queue = [text]; queue.length > 0; ) {
    if (expanded.length + queue.length > MAX_ALTERNATIVES) return [text];
    const next = queue.shift() as string;
    const choices = group.exec(next)?.[1]?.split(separator);
    if (choices) queue.push(...choices.map((choice) => next.replace(group, () => choice.trim())));
    else expanded.push(next);
  }
  return expanded;
}

/** Returns the name that a path has in a sharded wiki, or `undefined` if it is not in the right shard. */
export function nameInShard(path: string): string | undefined {
  const [, shard, name] = SHARDED_PATH.exec(path) ?? [];
  return name !== undefined && (shard === '*' || shard === shardOf(name)) ? name : undefined;
}

function toGlob(part: string, layout: Layout): string {
  const slashed = unquote(part.trim()).replace(/\\(?=[\p{L}\p{N}*]|$)/gu, '/');
  const normalized = normalizeName(slashed).replace(/^(\.\/)+/, '');
  const name = percentDecode((layout === 'sharded' && nameInShard(normalized)) || normalized);
  if (slashed.endsWith('/')) return name === '' || name.endsWith('**') ? name : `${name}/**`;
  return isPageOnly(name) ? withoutExtension(name) : name;
}

/** Translates a URL, a regular expression or the like to globs. Returns `undefined` for any other text. */
function translateForeignSyntax(text: string, layout: Layout): string[] | undefined {
  const address = /^(?:https?:\/\/.*?)?\/wiki\/([^#]*?)(?:\?\w+=.*|#.*)?$/.exec(text)?.[1];
  if (address !== undefined) return [toGlob(address, layout) || '**'];
  if (/^[./\\]*$/.test(text)) return ['**'];
  if (/(^|\/)\.\.(\/|$)/.test(text)) return [joinRelative('', text) ?? text.replace(/^(\.\.\/)+/, '')];
  // In the plain layout, `docs/.*` may well be meant for dot files.
  const isExpression =
    /^\^|\.[*+]\)?\??\$$|\/\.\+$|\[\w-\w\]/.test(text) || (layout === 'sharded' && /\/\.\*/.test(text));
  if (!isExpression) return undefined;
  const wildcards = text
    .replace(/^\^|\$$/g, '')
    .replace(/\\(\W)/g, '$1')
    .replace(/\(\/\.[*+]\)\?|\/\.[*+]$/, '/**')
    .replace(/\.[*+]/g, '**')
    .replace(/\[\w-\w[^\]]*\]\+?/g, (range) => (range.endsWith('+') ? '*' : '?'));
  return expandAlternatives(wildcards, /\(([^()]*\|[^()]*)\)/, '|').map((glob) => toGlob(glob, layout));
}

/** Returns other possible meanings of a glob that could also be a literal name. */
function guessesFor(glob: string, layout: Layout): string[] {
  const inPages = layout === 'sharded' ? /^pages\/(?:([^/*]{1,2})\/)?(.+)$/su.exec(glob) : undefined;
  if (inPages) return [inPages[1] && inPages[2] === '**' ? `${inPages[1]}*/**` : (inPages[2] as string)];
  const listed = glob.split(/[,;|、]/);
  if (listed.length > 1) return listed.map((part) => toGlob(part, layout)).filter(Boolean);
  const guess = glob
    .replace(/^!/, '')
    .replace(/\\(\W)/g, '$1')
    .replace(/[:/]?\.\*$|:\*{0,2}$/, '/**')
    .replaceAll(':', '/');
  return guess === glob ? [] : [guess];
}

export function parsePattern(written: string, layout: Layout): Pattern {
  const clean = written
    .replace(INVISIBLE, '')
    .replace(/[／＊＼，]/g, (sign) => sign.normalize('NFKC'))
    .replace(/\s/g, ' ')
    .trim();
  const parts = expandAlternatives(clean).flatMap((one) =>
    (/["'”’»]\s*,/.test(one) ? one : unquote(one)).split(SEPARATOR),
  );
  const globs = [...new Set(parts.map((part) => toGlob(part, layout)).filter(Boolean))];
  const foreign = translateForeignSyntax(unquote(clean), layout);
  const guesses = foreign ?? globs.flatMap((glob) => guessesFor(glob, layout));
  return { written, globs, guesses, hasForeignSyntax: foreign !== undefined };
}
