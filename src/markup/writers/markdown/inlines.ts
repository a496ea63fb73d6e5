import type { Literal, NodeOf } from '../../tree.js';
import type { Handlers, WriterState } from '../dialect.js';
import { escapeText } from './escape.js';

type Style = NodeOf<'emphasis' | 'strong' | 'delete'>;
/** The three classes of characters that CommonMark's flanking rules distinguish. */
type CharacterClass = 'whitespace' | 'punctuation' | 'word';

const STYLES = {
  emphasis: { markers: ['*', '_'], tag: 'em', name: 'italics' },
  strong: { markers: ['**', '__'], tag: 'strong', name: 'bold text' },
  delete: { markers: ['~~'], tag: 'del', name: 'struck text' },
};
/** Invisible markup that separates two constructs which Markdown would parse as one. */
export const SEPARATOR = '<span></span>';
const PLAIN_FORMULA = /^(?![\s{(])(?:\\.|[^$\\\n`])+(?<!\s)$/;

/** Whether the content being written must stay on one line. */
const isOneLine = ({ ancestors }: WriterState): boolean =>
  ancestors.includes('tableCell') || ancestors.includes('heading') || ancestors.includes('title');

const firstCharacter = (text: string): string => [...text.slice(0, 2)][0] ?? '';
const lastCharacter = (text: string): string => [...text.slice(-2)].at(-1) ?? '';
const endsWithMarker = (written: string, marker: string): boolean =>
  written.endsWith(marker.charAt(0)) && !/(?<!\\)(?:\\\\)*\\.$/.test(written.slice(-20));

function classify(character: string): CharacterClass {
  if (/^[\t\n\p{Zs}]?$/u.test(character)) return 'whitespace';
  return /[\p{P}\p{S}]/u.test(character) ? 'punctuation' : 'word';
}

/** CommonMark's flanking rule: whether a marker between these two classes can delimit the inner side. */
const isFlanking = (outer: CharacterClass, inner: CharacterClass): boolean =>
  inner === 'word' || (inner === 'punctuation' && outer !== 'word');

function canUseMarker(marker: string, node: Style, content: string, out: WriterState): boolean {
  const before = classify(lastCharacter(out.before));
  const after = out.next?.type === 'text' ? classify(firstCharacter(out.next.value)) : 'punctuation';
  const [opening, closing] = [classify(firstCharacter(content)), classify(lastCharacter(content))];
  const mayCloseOuter = out.ancestors.includes(node.type) && isFlanking(opening, before);
  const mergesWithNeighbour =
    endsWithMarker(out.before, marker) || content.startsWith(marker.charAt(0)) || endsWithMarker(content, marker);
  const isInWord = marker.startsWith('_') && (before === 'word' || after === 'word');
  return (
    isFlanking(before, opening) && isFlanking(after, closing) && !mayCloseOuter && !mergesWithNeighbour && !isInWord
  );
}

/** Renders a style with the first of its markers that works in this context, or else as HTML. */
function renderStyle(node: Style, out: WriterState): string {
  const { markers, tag, name } = STYLES[node.type];
  const content = out.renderInline(node, node.type === 'delete' ? '~' : '*');
  const endsOuterStyle = !out.next && /^(?:emphasis|strong)$/.test(out.ancestors.at(-1) ?? '');
  const marker = (endsOuterStyle ? markers.toReversed() : markers).find((one) => canUseMarker(one, node, content, out));
  if (marker) return marker + content + marker;
  out.reportLoss(`${name} at this place in a word`);
  return `<${tag}>${content}</${tag}>`;
}

/** Italics around nothing but bold become `***both***`, if no other marker is inside or next to them. */
function emphasis(node: NodeOf<'emphasis'>, out: WriterState): string {
  const [only, second] = node.children;
  const isBoth = only?.type === 'strong' && !second && only.children.every((child) => child.type === 'text');
  if (!isBoth || out.ancestors.some((type) => type in STYLES)) return renderStyle(node, out);
  const content = out.renderInline(only, '*');
  return canUseMarker('***', node, content, out) ? `***${content}***` : renderStyle(node, out);
}

function renderTextLines({ value }: Literal<'text'>, out: WriterState): string {
  const lines = (isOneLine(out) ? [value.replaceAll('\n', ' ')] : value.split('\n')).map((line, at, all) => {
    const before = at === 0 ? out.before : '';
    const isLast = at === all.length - 1;
    const trimmed = before === '' ? line.replace(/^ +/, '') : line;
    const context = { ancestors: out.ancestors, before, next: isLast ? out.next : undefined };
    return escapeText(isLast ? trimmed : trimmed.replace(/(?<![ \t])[ \t]+$/, ''), context);
  });
  // An empty line would end the paragraph.
  return (lines[0] === '' && out.before === '' ? lines.slice(1) : lines)
    .join('\n')
    .replace(/\n{2,}/g, (ends) => '&#10;'.repeat(ends.length));
}

/** Returns the length of the longest match of `runs`, or 0. */
export const longestRun = (source: string, runs: RegExp): number =>
  (source.match(runs) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);

export function codeSpan(code: string): string {
  const ticks = '`'.repeat(longestRun(code, /`+/g) + 1);
  const losesSpaces = code.startsWith(' ') && code.endsWith(' ') && /[^ ]/.test(code);
  const pad = losesSpaces || code.startsWith('`') || code.endsWith('`') ? ' ' : '';
  return ticks + pad + code + pad + ticks;
}

function inlineMath({ value }: Literal<'inlineMath'>, out: WriterState): string | undefined {
  const tex = value.replaceAll('\n', ' ');
  const prefix = /[\w$]$/.test(out.before) ? SEPARATOR : '';
  const touchesWord = out.next?.type === 'text' && /^\w/.test(out.next.value);
  if (!touchesWord && tex.length <= 2000 && PLAIN_FORMULA.test(tex)) return `${prefix}$${tex}$`;
  if (/^[^`]+$/.test(tex)) return `${prefix}$\`${tex}\`$`;
  return /^[^$]+$/.test(tex) ? `${prefix}$$${tex}$$` : undefined;
}

function html({ value, block }: NodeOf<'html'>, out: WriterState): string {
  if (block) return value.replace(/^\s{4,}/, '');
  return isOneLine(out) ? value.replaceAll('\n', ' ') : value;
}

export const MARKDOWN_INLINE_HANDLERS: Handlers = {
  text: renderTextLines,
  emphasis,
  strong: renderStyle,
  delete: renderStyle,
  inlineMath,
  html,
  break: (_node, out) => (isOneLine(out) || !out.next ? '<br>' : '\\\n'),
  footnoteReference: ({ identifier }) => `[^${identifier}]`,
};
