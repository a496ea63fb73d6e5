/** Edits mdBook's SUMMARY.md. Its order is fixed: prefix chapters, numbered chapters, parts, suffix chapters. */
import type { NavFormat } from './nav-format.js';
import { defineNavFormat } from './nav-syntax.js';
import { type OutlineDialect, type OutlineNode, outlineEdits, outlineSpan } from './outline.js';
import { leadingSpace, reindent } from './splices.js';
import { parseSummary } from './summary-tree.js';

const ENTITY_START = '&(?=#?\\w+;)';
const LABEL_SPECIALS = new RegExp(`[\\\\[\\]*\`<]|(?<![\\p{L}\\p{N}])_|_(?![\\p{L}\\p{N}])|${ENTITY_START}`, 'gu');
const ADDRESS_SPECIALS = new RegExp(`[\\\\()<>]|${ENTITY_START}`, 'g');

/** Writes an address in angle brackets if `model` has them, and otherwise with `%20` for a space. */
function writeAddress(text: string, target: string, model?: OutlineNode): string {
  const escaped = target.replace(ADDRESS_SPECIALS, '\\$&');
  return model?.targetSpan && text[model.targetSpan[0]] === '<' ? `<${escaped}>` : escaped.replaceAll(' ', '%20');
}

const markerWidth = (prefix: string): number => prefix.trimStart().length;

const DIALECT: OutlineDialect = {
  firstChildPrefix(text, { kind, prefix }) {
    if (kind === 'line') return undefined;
    if (kind !== 'item') return /^[-*+] (?=\[)/m.exec(text)?.[0] ?? '- ';
    const step = /^[ \t]+(?=[-*+] \[)/m.exec(text)?.[0] ?? '';
    const width = markerWidth(prefix);
    const fits = step === '\t' || (step.length >= width && step.length < width + 4);
    return leadingSpace(prefix) + (fits ? step : ' '.repeat(width)) + prefix.trimStart().replace(/^\d+/, '1');
  },
  writeAsItem(text, node, prefix) {
    const growth = markerWidth(prefix) - markerWidth(node.prefix);
    const from = leadingSpace(node.prefix) + ' '.repeat(Math.max(0, -growth));
    const to = leadingSpace(prefix) + ' '.repeat(Math.max(0, growth));
    const source = text.slice(...outlineSpan(node)).slice(node.prefix.length);
    return prefix + reindent(source.trimStart(), from, to);
  },
  writeLink: (text, { label = '', target }, sibling) =>
    `[${label.replace(LABEL_SPECIALS, '\\$&')}](${writeAddress(text, target, sibling)})`,
  separate: (before, after, gap) =>
    gap.startsWith('\n') || (before === after && before !== 'title') ? gap : `\n${gap}`,
  // A prefix or suffix chapter between numbered ones becomes numbered.
  kindsInOrder(nodes) {
    const isNumbered = nodes.map(({ kind }) => kind !== 'line');
    const [first, last] = [isNumbered.indexOf(true), isNumbered.lastIndexOf(true)];
    return nodes.map(({ kind }, index) => (kind === 'line' && index > first && index < last ? 'item' : kind));
  },
  // A chapter after a part title belongs to that part, so the last place at the top is before the first part.
  appendIndex({ children }, moved) {
    const firstPart = children.findIndex(({ kind }) => kind === 'title');
    if (firstPart >= 0 && moved?.kind !== 'title') return firstPart;
    return children.findLastIndex(({ kind }) => kind !== 'line') + 1 || children.length;
  },
};

export const SUMMARY_NAV: NavFormat = defineNavFormat<OutlineNode>({
  ...outlineEdits(DIALECT),
  parse: parseSummary,
  labelsPages: true,
  retarget: (text, node, target) => node.targetSpan && [[node.targetSpan, writeAddress(text, target, node)]],
  // A draft chapter has no address.
  unlink: (_text, { targetSpan }) => targetSpan && [[targetSpan, '']],
});
