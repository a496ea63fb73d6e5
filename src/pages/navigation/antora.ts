/** Edits Antora's nav.adoc. A list with a title is a section, and the items of any other list are at the top. */
import { parseAntoraNav } from './antora-tree.js';
import type { NavFormat } from './nav-format.js';
import { defineNavFormat } from './nav-syntax.js';
import { type OutlineDialect, type OutlineNode, outlineEdits, outlineSpan } from './outline.js';
import { applySplices, lineEnd, type Splice } from './splices.js';

/** What could start formatting, a macro, an attribute, a replacement or a list. A backslash escapes only some. */
const LABEL_SPECIALS = /[\\[\]{}<>*_`#^~+="@]|&(?=#?\w+;)|:(?! )|;(?=;)|-(?=-)|\.(?=\.)|\((?=\(|C\)|R\)|TM\))|^[./-]/g;
/** A target has no escapes. */
const UNSAFE_TARGET = /[\\[\]{}<>*`^~+]|__|^[^\p{L}\p{N}_./]|\s$/u;

const LIST_SEPARATOR = '//-\n';

const escapeLabel = (label: string): string =>
  label.replace(LABEL_SPECIALS, (character) => `&#${character.charCodeAt(0)};`);

/** Throws if AsciiDoc would take part of the target for markup. */
function writeTarget(target: string): string {
  if (UNSAFE_TARGET.test(target)) throw new TypeError('The target cannot be written in an xref');
  return target;
}

/** Returns the prefix that is one level deeper. */
const deepen = (prefix: string): string =>
  prefix.replace(/[*.-]/, (marker) => (marker === '-' ? '*' : marker + marker));

function replacePrefixes(node: OutlineNode, prefix: string, origin: number): Splice[] {
  const start = node.lines[0] - origin;
  const children = node.children.flatMap((child) => replacePrefixes(child, deepen(prefix), origin));
  return [[[start, start + node.prefix.length], prefix], ...children];
}

const DIALECT: OutlineDialect = {
  firstChildPrefix: (_text, { kind, prefix }) => (kind === 'item' ? deepen(prefix) : '* '),
  writeAsItem: (text, node, prefix) =>
    applySplices(text.slice(...outlineSpan(node)), replacePrefixes(node, prefix, node.lines[0])) ?? '',
  writeLink: (_text, { target, label = '' }) => `xref:${writeTarget(target)}[${escapeLabel(label)}]`,
  separate(before, after, gap) {
    if (before === 'item' && after === 'item') return gap;
    const spaced = gap.startsWith('\n') ? gap : `\n${gap}`;
    // Only a comment after a blank line keeps an item out of the list above it.
    return before === 'title' && after === 'item' && !spaced.includes('\n//') ? spaced + LIST_SEPARATOR : spaced;
  },
};

const EDITS = outlineEdits(DIALECT);

export const ANTORA_NAV: NavFormat = defineNavFormat<OutlineNode>({
  ...EDITS,
  parse: parseAntoraNav,
  retarget: (_text, { targetSpan }, target) => targetSpan && [[targetSpan, writeTarget(target)]],
  remove(text, node, wasCopied, parent) {
    const splices = EDITS.remove(text, node, wasCopied, parent);
    const { kind, target, children, isKeptEmpty, lines } = parent;
    if (kind !== 'title' || !target || children.length > 1 || isKeptEmpty) return splices;
    // AsciiDoc drops a title without a list, so its page becomes an item.
    return splices && [...splices, [[lines[0], lines[0] + 1], `${LIST_SEPARATOR}* `]];
  },
  unlink: (text, { lines: [start], prefix }, label) => [
    [[start + prefix.length, lineEnd(text, start) - 1], escapeLabel(label)],
  ],
});
