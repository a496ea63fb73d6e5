/** Inline markup, by docutils' recognition rules. It does not nest. */
import { type Node, text } from '../../tree.js';
import { InlineGrammar, type InlineRule, type Scanner } from '../inline.js';
import type { ParseState } from '../parse-state.js';
import { lazyPattern } from '../patterns.js';
import { markEscapes, removeEscapes, restoreBackslashes, unescapeUrl } from './escapes.js';
import { buildLink, buildPending, buildTargetReference, EMAIL, parseTarget, SIMPLE_NAME } from './references.js';
import { readRole } from './roles.js';
import { normalizeName, type RstState, stateOf, type Target } from './state.js';

/**
 * What may come before a start-string, and after an end-string. Beyond ASCII, that is nearly all punctuation. The first
 * lookbehind only rejects most positions cheaply.
 */
const BEFORE = String.raw`(?<![a-z])(?<=^|[\s'"</:\p{Ps}\p{Pi}\p{Pf}\p{Pd}]|(?![!-~])\p{Po})`;
const AFTER = String.raw`(?=$|[\s\0'">/:.,;!?\\\p{Pe}\p{Pi}\p{Pf}\p{Pd}]|(?![!-~])\p{Po})`;
/** A start-string between a pair of brackets or quotes, as in `(*)`, is text. */
const ENCLOSING_PAIR = /^(?:''|""|<>|\(\)|\[\]|\{\}|(?![!-~])[\p{Ps}\p{Pi}\p{Pf}](?![!-~])[\p{Pe}\p{Pi}\p{Pf}])$/u;
const EMBEDDED_TARGET = /(?:^|\s)<([^<>]+)>$/;
const URL_SCHEME = '(?:(?:https?|s?ftps?|ssh|git|ircs?|nntp)://|mailto:|news:|tel:)';
const URL_REST = String.raw`[-\w.!~*'()[\];/:@&=+$,%?#\0\p{L}]{0,2000}[\w~*/=+\p{L}]`;

/** The end-strings that do not occur in the rest of a text, so that unclosed markup causes no repeated searches. */
const missingEnds = new WeakMap<Scanner, Set<RegExp>>();

/** Consumes text up to and including an end-string, and returns its match, or `undefined` if there is none. */
function takeThrough(end: RegExp, scanner: Scanner): RegExpExecArray | undefined {
  const missing = missingEnds.get(scanner);
  if (missing?.has(end)) return undefined;
  end.lastIndex = scanner.offset + 1;
  const match = end.exec(scanner.source) ?? undefined;
  if (match) scanner.offset = end.lastIndex;
  else missingEnds.set(scanner, (missing ?? new Set<RegExp>()).add(end));
  return match;
}

interface Delimited {
  /** The text between the delimiters, with its escapes marked. */
  content: string;
  opening: RegExpExecArray;
  closing: RegExpExecArray;
  state: RstState;
}

function delimitedRule(start: string, end: string, read: (markup: Delimited) => Node | Node[]): InlineRule {
  const endPattern = lazyPattern(end + AFTER, 'gu');
  return {
    starts: { source: String.raw`${BEFORE}${start}(?=\S)` },
    read(opening, scanner) {
      const { source, offset } = scanner;
      if (!opening[1] && ENCLOSING_PAIR.test(source.charAt(opening.index - 1) + source.charAt(offset)))
        return undefined;
      const closing = takeThrough(endPattern(), scanner);
      if (!closing) return text(opening[0]);
      return read({ content: source.slice(offset, closing.index), opening, closing, state: stateOf(scanner) });
    },
  };
}

const wordRule = (pattern: string, read: (match: RegExpExecArray, state: RstState) => Node): InlineRule => ({
  starts: { source: BEFORE + pattern + AFTER },
  read: (match, scanner) => read(match, stateOf(scanner)),
});

/** `suffix` is `_` for a named reference, and `__` for an anonymous one. */
const buildReference = (name: string, suffix: string, state: RstState, children: Node[] = [text(name)]): Node =>
  suffix === '_'
    ? buildTargetReference(name, children)
    : buildPending('`…`__', { kind: 'anonymous', index: state.anonymousReferenceCount++ }, children);

function readPhraseReference(content: string, suffix: string, state: RstState): Node {
  const embedded = EMBEDDED_TARGET.exec(content);
  if (!embedded?.[1]) return buildReference(removeEscapes(content), suffix, state);
  const written = embedded[1];
  const isAlias = /[^\0]_$/.test(written) && !/^\w+:\/\//.test(written);
  const target: Target = isAlias ? { alias: normalizeName(removeEscapes(written.slice(0, -1))) } : parseTarget(written);
  const title = removeEscapes(content.slice(0, embedded.index).trimEnd());
  const label = title || (isAlias ? removeEscapes(written.slice(0, -1)) : unescapeUrl(written));
  const name = normalizeName(label);
  const isCircular = 'alias' in target && target.alias === name;
  if (suffix === '_' && !isCircular && !state.targets.has(name)) state.targets.set(name, target);
  return buildLink(target, [text(label)]);
}

function readInterpreted({ content, opening, closing: [, role, suffix], state }: Delimited): Node | Node[] {
  if (suffix && !opening[1]) return readPhraseReference(content, suffix, state);
  return readRole(opening[1] ?? role ?? state.defaultRole, content, state);
}

function readInlineTarget({ content, state }: Delimited): Node[] {
  const words = removeEscapes(content);
  return [state.addLabel(normalizeName(words), words), text(words)];
}

function readSubstitution({ content, closing: [, suffix], state }: Delimited): Node {
  const name = removeEscapes(content).replace(/\s+/g, ' ');
  const node = buildPending(`|${name}|`, { kind: 'substitution', name }, [text(name)]);
  return suffix ? buildReference(name, suffix, state, [node]) : node;
}

export const isFootnoteLabel = (label: string): boolean => /^(?:\d+$|[#*])/.test(label);
const NOTE_LABEL = String.raw`\[(#?${SIMPLE_NAME}|[#*])\]`;

const styled =
  (type: 'strong' | 'emphasis') =>
  ({ content }: Delimited): Node => ({ type, children: [text(removeEscapes(content))] });

const RULES: InlineRule[] = [
  { starts: /\0[\s\S]?/, read: ([marked]) => text(removeEscapes(marked)) },
  delimitedRule('``', String.raw`(?<!\s)\x60\x60`, ({ content }) => ({
    type: 'inlineCode',
    value: restoreBackslashes(content).replaceAll('\n', ' '),
  })),
  delimitedRule(String.raw`\*\*`, String.raw`(?<![\s\0])\*\*`, styled('strong')),
  delimitedRule(String.raw`\*(?!\*)`, String.raw`(?<![\s\0])\*`, styled('emphasis')),
  delimitedRule(
    `(?::(${SIMPLE_NAME}):)?\`(?!\`)`,
    String.raw`(?<!(?<!\0)\s|\0)\x60(?::(${SIMPLE_NAME}):|(__?))?`,
    readInterpreted,
  ),
  delimitedRule('_`', String.raw`(?<![\s\0])\x60`, readInlineTarget),
  delimitedRule(String.raw`\|(?!\|)`, String.raw`(?<![\s\0])\|(__?)?`, readSubstitution),
  wordRule(`${NOTE_LABEL}_`, ([, label = '']) => {
    const kind = isFootnoteLabel(label) ? 'footnote' : 'citation';
    return buildPending(`[${label}]_`, { kind, name: normalizeName(label) }, [text(`[${label}]`)]);
  }),
  wordRule(URL_SCHEME + URL_REST, ([marked]) => {
    const url = removeEscapes(marked);
    return { type: 'link', url, children: [text(url)] };
  }),
  wordRule(EMAIL, ([address]) => ({ type: 'link', url: `mailto:${address}`, children: [text(address)] })),
  wordRule(`(${SIMPLE_NAME})(__?)`, ([, name = '', suffix = ''], state) => buildReference(name, suffix, state)),
];

const GRAMMAR = new InlineGrammar(RULES, []);

export const parseInline = (source: string, line: number, state: ParseState): Node[] =>
  GRAMMAR.read(markEscapes(source), line, state);
