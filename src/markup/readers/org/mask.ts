/**
 * Hides from uniorg the syntax that it lacks or misreads, by overwriting it with as many neutral characters. Offsets
 * stay the same, and all text is taken from the original, so masking something inside code changes nothing.
 */
import { lazyPattern } from '../patterns.js';

export type MaskedKind =
  'macro' | 'radioTarget' | 'target' | 'inlineSource' | 'inlineCall' | 'inlineFootnote' | 'break';

export interface Masked {
  text: string;
  /** The objects that the reader has to parse itself, by their offset. */
  objects: Map<number, { kind: MaskedKind; source: string }>;
}

interface Rule {
  pattern: string;
  kind?: MaskedKind;
  /** Returns what uniorg gets for a match. By default, all of it is overwritten. */
  replace?: (written: string) => string;
}

export const FILLER = '\uE000';

const fill = (written: string): string => written.replace(/\S/g, FILLER);

/** A line break within a paragraph. */
const WRAP = String.raw`\n(?! *(?:\n|#\+|[|:]|[-+*] |\d+[.)] ))`;
const anyBut = (characters: string): string => String.raw`(?:[^\n${characters}]|${WRAP})`;
const UNBRACKETED = anyBut(String.raw`[\]`);
const BALANCED = String.raw`(?:${UNBRACKETED}|\[(?:${UNBRACKETED}|\[${UNBRACKETED}*\])*\])`;
const HEADER = String.raw`(?:\[[^\]\n]{0,200}\])?`;
const TARGET_NAME = String.raw`(?!\s)[^<>\n]{1,200}(?<!\s)`;
/** The target of a link in brackets, where a backslash escapes a bracket. */
export const LINK_TARGET = String.raw`(?:\\.|${anyBut(String.raw`[\]\\`)}){1,4000}`;

const verbatim = (mark: string): string =>
  String.raw`(?<![^-\s({'"“‘–—*/_+[|])${mark}(?!\s)${anyBut('')}{1,500}?(?<!\s)${mark}(?![^-\s.,:!?;'")}[\]”’–—*/_+|])`;

/** In order of precedence. Patterns have no groups that capture. */
const RULES: Rule[] = [
  { pattern: `${verbatim('=')}|${verbatim('~')}`, replace: String },
  { kind: 'macro', pattern: String.raw`\{\{\{[a-zA-Z][\w-]*(?:\((?:(?!\{\{\{)${anyBut('')}){0,2000}?\))?\}\}\}` },
  { kind: 'radioTarget', pattern: `<<<${TARGET_NAME}>>>` },
  { kind: 'target', pattern: `<<${TARGET_NAME}>>` },
  {
    kind: 'inlineSource',
    pattern: String.raw`\bsrc_[\w+-]{1,40}${HEADER}\{(?:${anyBut('{}')}|\{[^{}\n]*\}){0,2000}\}`,
  },
  { kind: 'inlineCall', pattern: String.raw`\bcall_[\w-]{1,80}${HEADER}\([^()\n]{0,200}\)${HEADER}` },
  // uniorg ends an inline footnote at the first `]`, even that of a link.
  { kind: 'inlineFootnote', pattern: String.raw`\[fn:[\p{L}\p{N}_-]*:${BALANCED}{0,5000}\]` },
  // It throws on a line break at the start of a line.
  { kind: 'break', pattern: String.raw`^\\\\(?=[ \t]*$)` },
  // It knows only ASCII labels.
  { pattern: String.raw`\[fn:[\p{L}\p{N}_-]+\]`, replace: (written) => written.replace(/[^ -~]/g, 'x') },
  // It takes exponential time for backslashes in a link's target.
  { pattern: String.raw`\[\[${LINK_TARGET}\](?=[[\]])`, replace: (written) => `[[${fill(written.slice(2, -1))}]` },
  { pattern: String.raw`\[(?=\[|fn:)` },
  // It ends a URL at a parenthesis.
  { pattern: String.raw`(?<=\bhttps?://)(?:[^\s()<>[\]]{1,500}\([^\s()<>[\]]{0,200}\))+` },
  // It takes two prices for a formula, so only the dollars of a real one are left.
  {
    pattern: String.raw`\$\$[^$]{1,5000}\$\$|\$(?![\s.,;])${anyBut('$|')}{1,500}(?<![\s.,])\$(?![^\s\p{P}|])`,
    replace: String,
  },
  { pattern: String.raw`\$` },
  // It takes an initial for a list's bullet, which Emacs does only on request.
  { pattern: String.raw`^ *[a-zA-Z_](?=[.)]\s)` },
];

const anyRule = lazyPattern(RULES.map(({ pattern }) => `(${pattern})`).join('|'), 'gmu');

export function mask(source: string): Masked {
  const objects: Masked['objects'] = new Map();
  let text = '';
  for (const match of source.matchAll(anyRule())) {
    const { kind, replace = fill } = RULES[match.indexOf(match[0], 1) - 1] ?? {};
    if (kind) objects.set(match.index, { kind, source: match[0] });
    text += source.slice(text.length, match.index) + replace(match[0]);
  }
  return { text: text + source.slice(text.length), objects };
}
