/** Converts the objects of paragraphs, cells and titles. */
import type { LatexFragment, OrgNode, Text } from 'uniorg';
import { type Node, type SpanType, text } from '../../tree.js';
import { wrapInTag } from '../constructs.js';
import { asParagraph } from '../lists.js';
import { citeFootnote, defineFootnote } from './footnotes.js';
import { convertLink } from './links.js';
import { expandMacro } from './macros.js';
import { FILLER, type MaskedKind } from './mask.js';
import { endOf, type Fragment, type Handlers, lineOf, sourceOf, startOf } from './state.js';

const PAGE_LAYOUT_COMMAND =
  /^\\(?:newpage|clearpage|pagebreak|noindent|maketitle|(?:big|med|small)skip|[hv]space\*?\{.*)$/;

const MASKED_OBJECTS: Record<MaskedKind, (source: string, line: number, fragment: Fragment) => Node[]> = {
  macro: expandMacro,
  target: (source, _line, { state }) => state.addTarget(source.slice(2, -2)),
  radioTarget(source, line, fragment) {
    const name = source.slice(3, -3);
    fragment.state.radioTargets.add(name);
    return [...fragment.state.addTarget(name), ...fragment.parseInline(name, line)];
  },
  inlineSource: (source) => [
    { type: 'inlineCode', value: source.replace(/^[^[{]+(?:\[[^\]]*\])?\{/, '').slice(0, -1) },
  ],
  inlineCall: (source) => [{ type: 'inlineCode', value: source }],
  inlineFootnote(source, line, fragment) {
    const colon = source.indexOf(':', 4);
    const content = asParagraph(fragment.parseInline(source.slice(colon + 1, -1).trim(), line), line);
    return [citeFootnote(defineFootnote(source.slice(4, colon), content, line, fragment.state), line)];
  },
  break: () => [{ type: 'break' }],
};

function convertText(node: Text, fragment: Fragment): Node[] {
  const { source, masked } = fragment;
  const nodes: Node[] = [];
  let offset = startOf(node);
  const addTextUpTo = (end: number): void => {
    if (end > offset) nodes.push(text(source.slice(offset, end).replaceAll('\\-', '\u00AD')));
  };
  for (let at = node.value.indexOf(FILLER); at >= 0; at = node.value.indexOf(FILLER, at + 1)) {
    const start = startOf(node) + at;
    const object = masked.objects.get(start);
    if (!object) continue;
    addTextUpTo(start);
    for (const one of MASKED_OBJECTS[object.kind](object.source, fragment.lineAt(start), fragment)) nodes.push(one);
    offset = start + object.source.length;
  }
  addTextUpTo(endOf(node));
  return nodes;
}

/** Returns the TeX of a formula, or `undefined` for a command outside one, such as `\ref{a}`. */
export function formulaOf(node: LatexFragment, fragment: Fragment): { value: string; isDisplay: boolean } | undefined {
  const source = sourceOf(node, fragment);
  const opener = /^(?:\$\$?|\\[([])/.exec(source)?.[0];
  if (!opener) return undefined;
  return { value: source.slice(opener.length, -opener.length).trim(), isDisplay: opener === '$$' || opener === '\\[' };
}

/** Shows `<2024-01-02 Tue>--<2024-01-03 Wed>` without its brackets. */
export const formatTimestamps = (source: string): string =>
  source.replace(/[>\]]--[<[]/g, ' – ').replace(/[<>[\]]/g, '');

/** uniorg also starts a span in the middle of `C++/CLI and g++`. This keeps that marker as text. */
function reparseAfterMarker(node: OrgNode, fragment: Fragment): Node[] {
  const source = sourceOf(node, fragment);
  return [text(source.charAt(0)), ...fragment.parseInline(source.slice(1), lineOf(node, fragment))];
}

type Span = OrgNode & { contentsBegin?: number; children: OrgNode[] };

const span =
  (type: SpanType) =>
  (node: Span, fragment: Fragment): Node[] =>
    node.contentsBegin === startOf(node)
      ? reparseAfterMarker(node, fragment)
      : [{ type, children: fragment.inlines(node.children) }];

function code(node: OrgNode & { value: string }, fragment: Fragment): Node[] {
  const value = sourceOf(node, fragment).slice(1, -1);
  if (value.length !== node.value.length) return reparseAfterMarker(node, fragment);
  return [{ type: 'inlineCode', value: value.replace(/\n */g, ' ') }];
}

const HANDLERS: Handlers = {
  text: convertText,
  bold: span('strong'),
  italic: span('emphasis'),
  underline: span('underline'),
  'strike-through': span('delete'),
  subscript: span('subscript'),
  superscript: span('superscript'),
  code,
  verbatim: code,
  link: convertLink,
  entity: ({ name, utf8 }) => [text(name.startsWith('_') ? '\u2002'.repeat(name.length - 1) : utf8)],
  'line-break': () => [{ type: 'break' }],
  timestamp: (node, fragment) => [text(formatTimestamps(sourceOf(node, fragment)))],
  // uniorg counts the space after it as part of it.
  'statistics-cookie': (node, { source }) => [text(source.slice(startOf(node), endOf(node) + node.postBlank))],
  'footnote-reference': (node, fragment) => [
    citeFootnote(sourceOf(node, fragment).slice(4, -1), lineOf(node, fragment)),
  ],
  'export-snippet': (node, fragment) =>
    node.backEnd.toLowerCase() === 'html' ? [{ type: 'html', value: sourceOf(node, fragment).slice(7, -2) }] : [],
  'latex-fragment'(node, fragment) {
    const formula = formulaOf(node, fragment);
    if (formula) return [{ type: 'inlineMath', value: formula.value }];
    // Such text is as often a path on Windows as it is TeX.
    return PAGE_LAYOUT_COMMAND.test(node.value) ? [] : [text(sourceOf(node, fragment))];
  },
  // The bibliography is another file, so a citation shows its keys.
  citation(node, fragment) {
    const source = sourceOf(node, fragment);
    const references = source.slice(source.indexOf(':') + 1, -1).replace(/(?<![\p{L}\p{N}])@/gu, '');
    const words = references.trim().replace(/;\s*/g, '; ');
    return wrapInTag('cite', [text('('), ...fragment.parseInline(words, lineOf(node, fragment)), text(')')]);
  },
};

export function convertInline(node: OrgNode, fragment: Fragment): Node[] {
  const handler = HANDLERS[node.type] as ((node: OrgNode, fragment: Fragment) => Node[]) | undefined;
  return handler ? handler(node, fragment) : [text(sourceOf(node, fragment))];
}
