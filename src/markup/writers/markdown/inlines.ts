import type { Literal, NodeOf } from '../../tree.js';
import type { Handlers } from '../dialect.js';
import type { MarkupWriter } from '../markup-writer.js';
import { escapeText } from './escape.js';

type Style = NodeOf<'emphasis' | 'strong' | 'delete'>;
/** The three kinds of characters that CommonMark tells apart beside a mark. */
type Side = 'blank' | 'sign' | 'word';

const STYLES = {
  emphasis: { marks: ['*', '_'], tag: 'em', name: 'italics' },
  strong: { marks: ['**', '__'], tag: 'strong', name: 'bold text' },
  delete: { marks: ['~~'], tag: 'del', name: 'struck text' },
};
/** Shows nothing, and keeps apart two things that Markdown would read as one. */
export const SEPARATOR = '<span></span>';
const PLAIN_FORMULA = /^(?![\s{(])(?:\\.|[^$\\\n`])+(?<!\s)$/;

/** Whether the content being written must stay on one line. */
const isOneLine = ({ within }: MarkupWriter): boolean => within.includes('tableCell') || within.includes('heading');

const first = (words: string): string => [...words.slice(0, 2)][0] ?? '';
const last = (words: string): string => [...words.slice(-2)].at(-1) ?? '';
const endsWithMark = (written: string, mark: string): boolean =>
  written.endsWith(mark.charAt(0)) && !/(?<!\\)(?:\\\\)*\\.$/.test(written.slice(-20));

function sideOf(character: string): Side {
  if (/^[\t\n\p{Zs}]?$/u.test(character)) return 'blank';
  return /[\p{P}\p{S}]/u.test(character) ? 'sign' : 'word';
}

/** Whether a mark between these two sides clings to the inner one. */
const flanks = (outer: Side, inner: Side): boolean => inner === 'word' || (inner === 'sign' && outer !== 'word');

function fits(mark: string, node: Style, content: string, out: MarkupWriter): boolean {
  const before = sideOf(last(out.before));
  const after = out.next?.type === 'text' ? sideOf(first(out.next.value)) : 'sign';
  const [opening, closing] = [sideOf(first(content)), sideOf(last(content))];
  const mayCloseOuter = out.within.includes(node.type) && flanks(opening, before);
  const runsTogether =
    endsWithMark(out.before, mark) || content.startsWith(mark.charAt(0)) || endsWithMark(content, mark);
  const isInWord = mark.startsWith('_') && (before === 'word' || after === 'word');
  return flanks(before, opening) && flanks(after, closing) && !mayCloseOuter && !runsTogether && !isInWord;
}

/** A style in the first of its marks that works between its neighbours, or else in HTML. */
function style(node: Style, out: MarkupWriter): string {
  const { marks, tag, name } = STYLES[node.type];
  const content = out.inline(node, node.type === 'delete' ? '~' : '*');
  const endsOuterStyle = !out.next && /^(?:emphasis|strong)$/.test(out.within.at(-1) ?? '');
  const mark = (endsOuterStyle ? marks.toReversed() : marks).find((one) => fits(one, node, content, out));
  if (mark) return mark + content + mark;
  out.lose(`${name} at this place in a word`);
  return `<${tag}>${content}</${tag}>`;
}

/** Bold that fills italics is `***both***`, if no other mark stands inside or beside it. */
function emphasis(node: NodeOf<'emphasis'>, out: MarkupWriter): string {
  const [only, second] = node.children;
  const isBoth = only?.type === 'strong' && !second && only.children.every((child) => child.type === 'text');
  if (!isBoth || out.within.some((type) => type in STYLES)) return style(node, out);
  const content = out.inline(only, '*');
  return fits('***', node, content, out) ? `***${content}***` : style(node, out);
}

function textLines({ value }: Literal<'text'>, out: MarkupWriter): string {
  const lines = (isOneLine(out) ? [value.replaceAll('\n', ' ')] : value.split('\n')).map((line, at, all) => {
    const before = at === 0 ? out.before : '';
    const isLast = at === all.length - 1;
    const started = before === '' ? line.replace(/^ +/, '') : line;
    const place = { within: out.within, before, next: isLast ? out.next : undefined };
    return escapeText(isLast ? started : started.replace(/(?<![ \t])[ \t]+$/, ''), place);
  });
  // An empty line would end the paragraph.
  return (lines[0] === '' && out.before === '' ? lines.slice(1) : lines)
    .join('\n')
    .replace(/\n{2,}/g, (ends) => '&#10;'.repeat(ends.length));
}

export const longestRun = (source: string, runs: RegExp): number =>
  (source.match(runs) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);

export function codeSpan(code: string): string {
  const ticks = '`'.repeat(longestRun(code, /`+/g) + 1);
  const losesBlanks = code.startsWith(' ') && code.endsWith(' ') && /[^ ]/.test(code);
  const pad = losesBlanks || code.startsWith('`') || code.endsWith('`') ? ' ' : '';
  return ticks + pad + code + pad + ticks;
}

function inlineMath({ value }: Literal<'inlineMath'>, out: MarkupWriter): string | undefined {
  const tex = value.replaceAll('\n', ' ');
  const lead = /[\w$]$/.test(out.before) ? SEPARATOR : '';
  const touchesWord = out.next?.type === 'text' && /^\w/.test(out.next.value);
  if (!touchesWord && tex.length <= 2000 && PLAIN_FORMULA.test(tex)) return `${lead}$${tex}$`;
  if (/^[^`]+$/.test(tex)) return `${lead}$\`${tex}\`$`;
  return /^[^$]+$/.test(tex) ? `${lead}$$${tex}$$` : undefined;
}

function html({ value, block }: NodeOf<'html'>, out: MarkupWriter): string {
  if (block) return value.replace(/^\s{4,}/, '');
  return isOneLine(out) ? value.replaceAll('\n', ' ') : value;
}

export const INLINES: Handlers = {
  text: textLines,
  emphasis,
  strong: style,
  delete: style,
  inlineMath,
  html,
  break: (_node, out) => (isOneLine(out) || !out.next ? '<br>' : '\\\n'),
  footnoteReference: ({ identifier }) => `[^${identifier}]`,
};
