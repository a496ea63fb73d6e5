/** Edits the `nav` of mkdocs.yml. A page cannot have children there. */
import { isMap, isPair, isScalar, isSeq, Lexer, type ParsedNode } from 'yaml';
import { scalarText } from '../config/yaml-data.js';
import { type Item, spanOf } from '../yaml-edit.js';
import { appendItem, type CommaList, copyItem, type ItemText, removeItem, reorderItems } from './comma-list.js';
import { type MkdocsNode, parseMkdocsNav, type YamlCollection, type YamlSlot } from './mkdocs-tree.js';
import type { NavFormat } from './nav-format.js';
import { defineNavFormat, type Edit } from './nav-syntax.js';
import { quoteJson } from './quoting.js';
import {
  commentsStart,
  indentAt,
  insertAt,
  lineEnd,
  lineStart,
  permute,
  reindent,
  removeLines,
  type Span,
  startsLine,
} from './splices.js';

/** MkDocs reads YAML 1.1, in which far more is a boolean, a number or a date. */
const PLAIN = /^(?!(?:y|n|yes|no|on|off|true|false|null)$)(?:\p{L}|\d(?=.*\.md$))[\p{L}\p{M}\p{N} _./()'&+-]*(?<! )$/iu;

/** Writes a string in the quotes that `model` has, or in those that it needs. */
function writeScalar(value: string, model?: unknown): string {
  const style = isScalar(model) ? model.type : undefined;
  if (style === 'QUOTE_SINGLE' && !/[\p{C}\u2028\u2029]/u.test(value)) return `'${value.replaceAll("'", "''")}'`;
  return style !== 'QUOTE_DOUBLE' && PLAIN.test(value) ? value : quoteJson(value);
}

/** Writes a value on one line. Throws if that would lose an alias or a tag. */
function writeFlow(node: unknown): string {
  if (isPair(node)) return `${writeFlow(node.key)}: ${writeFlow(node.value)}`;
  if (isSeq(node) && !node.tag) return `[${node.items.map(writeFlow).join(', ')}]`;
  if (isMap(node) && !node.tag) return `{${node.items.map(writeFlow).join(', ')}}`;
  if (isScalar(node) && !node.tag && node.value !== null) return writeScalar(scalarText(node) ?? '', node);
  throw new TypeError('The value is not plain data');
}

const toCommaList = ({ range, items }: YamlCollection): CommaList => ({
  span: [range[0], range[1]],
  items: (items as Item[]).map(spanOf),
  commentMarker: '#',
});

/** Returns the range of an item of a block collection, from its dash or key to the end of its last line. */
function blockSpan(text: string, { collection, index }: YamlSlot): Span {
  const [start, end] = spanOf(collection.items[index] as Item);
  const token = collection.srcToken;
  const dash = token?.type === 'block-seq' && token.items[index]?.start.find(({ type }) => type === 'seq-item-ind');
  return [dash ? dash.offset : start, lineEnd(text, end - 1)];
}

/** Returns the whole lines of an item of a block collection. Throws if it shares its first line. */
function blockLines(text: string, slot: YamlSlot, withComments: boolean): Span {
  const [start, end] = blockSpan(text, slot);
  if (!startsLine(text, start)) throw new RangeError('The item shares its line');
  return [withComments ? commentsStart(text, start, '#') : lineStart(text, start), end];
}

/** Adds an item after the last of a block collection. `lines` gets the indentation, and the dash with its spaces. */
function appendLines(text: string, collection: YamlCollection, lines: (indent: string, dash: string) => string): Edit {
  const [start, end] = blockSpan(text, { collection, index: collection.items.length - 1 });
  const dash = isSeq(collection) ? (/^- +(?=[^\s#])/.exec(text.slice(start, end))?.[0] ?? '- ') : '';
  return [insertAt(end, lines(' '.repeat(start - lineStart(text, start)), dash))];
}

function appendText(text: string, collection: YamlCollection, item: ItemText): Edit {
  if (collection.flow) return appendItem(text, toCommaList(collection), item);
  return appendLines(text, collection, (indent, dash) => {
    const above = (item.commentsAbove ?? []).map((comment) => `${indent}${comment}\n`).join('');
    const code = reindent(item.code, item.indent ?? '', `${indent}${' '.repeat(dash.length)} `);
    return `${above}${indent}${dash}${code}${item.commentAfter ?? ''}\n`;
  });
}

/** Writes an entry for a collection. In a flow list, a pair has braces if the last one there does. */
function writeEntry(text: string, { content, children }: MkdocsNode, key: string | undefined, value: string): string {
  if (key === undefined) return value;
  const slot = children.findLast((child) => child.key)?.slot;
  const hasBraces = !slot || text[spanOf(slot.collection.items[slot.index] as Item)[0]] === '{';
  return isSeq(content) && content.flow && hasBraces ? `{${key}: ${value}}` : `${key}: ${value}`;
}

function appendCopy(text: string, parent: MkdocsNode, { slot, key, value }: MkdocsNode): Edit {
  const { content } = parent;
  if (!content || !slot) return undefined;
  const { collection, index } = slot;
  const isSameKind = isSeq(collection) === isSeq(content);
  if (collection.flow && isSameKind)
    return appendText(text, content, copyItem(text, { list: toCommaList(collection), index }));
  const source = text.slice(
    ...(collection.flow ? spanOf(collection.items[index] as Item) : blockLines(text, slot, true)),
  );
  if (!collection.flow && !content.flow && isSameKind) {
    const from = indentAt(text, blockSpan(text, slot)[0]);
    return appendLines(text, content, (indent) => reindent(`\n${source}`, from, indent).slice(1));
  }
  // The entry must be written anew, so its comments go above it.
  const code = writeEntry(text, parent, key && writeFlow(key), writeFlow(value));
  const commentsAbove = [...new Lexer().lex(source)].filter((token) => token.startsWith('#'));
  return appendText(text, content, { code, commentsAbove });
}

export const MKDOCS_NAV: NavFormat = defineNavFormat<MkdocsNode>({
  parse: parseMkdocsNav,
  appendCopy,
  reorder(text, { children, content }, order) {
    const slots = children.flatMap(({ slot }) => slot ?? []);
    if (!content || slots.some(({ collection }) => collection !== content)) return undefined;
    if (!content.flow)
      return permute(
        text,
        slots.map((slot) => blockLines(text, slot, true)),
        order,
      );
    const list = toCommaList(content);
    return reorderItems(
      text,
      slots.map(({ index }) => ({ list, index })),
      order,
    );
  },
  retarget(text, { value }, target) {
    const span = spanOf(value as ParsedNode);
    // A block scalar includes its last line break.
    return [[span, writeScalar(target, value) + (text[span[1] - 1] === '\n' ? '\n' : '')]];
  },
  append(text, parent, { label, target }) {
    const { content, slot, children } = parent;
    // With an empty `nav`, MkDocs lists every page, and one entry would hide the others.
    if (!content || (!slot && content.items.length === 0)) return undefined;
    const model = children.findLast((child) => child.target);
    const code = writeEntry(text, parent, label && writeScalar(label, model?.key), writeScalar(target, model?.value));
    return appendText(text, content, { code });
  },
  remove(text, { slot }, wasCopied) {
    if (!slot) return undefined;
    const { collection, index } = slot;
    if (collection.flow) return removeItem(text, { list: toCommaList(collection), index }, wasCopied);
    return [removeLines(text, blockLines(text, slot, wasCopied), wasCopied ? undefined : '#')];
  },
});
