import type { StateInline } from 'markdown-it';
import type { Image, Node } from '../../../../tree.js';
import { buildAlert, parseAlignment } from '../../../constructs.js';
import { type AttributeList, isPlainlyAttributes, parseAttributes } from '../../rules/attribute-list.js';
import { readBlocks } from '../../rules/block-body.js';
import { addBlockRule, type BlockRule, type BlockStart, indentOf } from '../../rules/block-rule.js';
import { pushAlert } from '../../rules/block-tokens.js';
import { patternRule } from '../../rules/inline-rule.js';
import { pushEdit } from '../../rules/node-rule.js';
import { addHeadingRule } from '../common/heading-ids.js';
import type { SyntaxExtension } from '../extension.js';

const INLINE = /\{([^{}\n]{1,1000})\}/y;
const LINE = /^\{([^{}]{1,1000})\}$/;
const SIZE = /^(\d+(?:\.\d+)?%?)(?:px)?$/;
/** The classes with which Jekyll's themes make callouts. */
const ALERT_CLASS = /^(?:note|tip|info|important|warning|caution|danger)$/;
const NOT_ELEMENTS = new Set(['softbreak', 'hardbreak', 'text_special', 'link_open']);

function applyToImage(image: Image, { values, classes }: AttributeList): void {
  const declarations = (values.get('style') ?? '').split(';').map((one) => one.split(':').map((part) => part.trim()));
  const styleOf = (property: string): string | undefined => declarations.find(([name]) => name === property)?.[1];
  for (const side of ['width', 'height'] as const) {
    const size = SIZE.exec(values.get(side) ?? styleOf(side) ?? '')?.[1];
    if (size) image[side] = size;
  }
  const places = [values.get('align'), styleOf('float'), ...classes.map((name) => name.replace(/^align-?/, ''))];
  const align = places.map(parseAlignment).find(Boolean);
  if (align) image.align = align;
}

function applyToInline(siblings: Node[], list: AttributeList): void {
  const node = siblings.at(-1);
  const title = list.values.get('title');
  if (node?.type === 'image') applyToImage(node, list);
  if (title && (node?.type === 'image' || node?.type === 'link')) node.title = title;
  if (!list.id) return;
  if (node?.type === 'link' && node.children.length === 0) siblings.pop();
  siblings.push({ type: 'anchor', id: list.id });
}

function applyToBlock(siblings: Node[], list: AttributeList, line: number): void {
  const node = siblings.at(-1);
  const [only, second] = node?.type === 'paragraph' ? node.children : [];
  const name = list.classes.find((one) => ALERT_CLASS.test(one));
  if (only?.type === 'image' && !second) applyToImage(only, list);
  if (name && (node?.type === 'paragraph' || node?.type === 'blockquote')) {
    const blocks = node.type === 'paragraph' ? [node] : node.children;
    siblings[siblings.length - 1] = { ...buildAlert(name, blocks), line: node.line };
  }
  if (!list.id) return;
  const anchor: Node = { type: 'anchor', id: list.id };
  if (node?.type === 'heading') node.explicitId = list.id;
  else if (node?.type === 'paragraph') node.children.push(anchor);
  else siblings.splice(-1, 0, { type: 'paragraph', children: [anchor], line });
}

/** kramdown also takes a list on the line before its block. */
function readBeforeBlock(start: BlockStart, { id, classes }: AttributeList): number {
  const { state, first, end } = start;
  if (id) pushEdit(state, (siblings) => siblings.push({ type: 'paragraph', children: [{ type: 'anchor', id }] }));
  const name = classes.find((one) => ALERT_CLASS.test(one));
  let next = first + 1;
  while (name && next < end && !state.isEmpty(next) && indentOf(state, next) >= state.blkIndent) next++;
  if (!name || next === first + 1) return next;
  return pushAlert(start, { name }, () => {
    readBlocks(state, first + 1, next);
    return next;
  });
}

const BLOCK_ATTRIBUTES: BlockRule = {
  name: 'block_attributes',
  markers: '{',
  match(start) {
    const { state, first, text } = start;
    const list = parseAttributes(LINE.exec(text)?.[1] ?? '');
    if (!list || !isPlainlyAttributes(list)) return undefined;
    const followsBlock = first > 0 && !state.isEmpty(first - 1);
    // On its own, `{size=3}` is more likely text.
    if (!followsBlock && !/^\{ *[:.#]/.test(text)) return undefined;
    return () => {
      if (!followsBlock) return readBeforeBlock(start, list);
      pushEdit(state, (siblings) => applyToBlock(siblings, list, first + 1));
      return first + 1;
    };
  },
};

function readInlineAttributes([written, inside = '']: RegExpExecArray, state: StateInline): boolean {
  const list = parseAttributes(inside);
  if (!list) return false;
  const previous = state.pending === '' ? state.tokens.at(-1)?.type : undefined;
  const followsElement = previous !== undefined && !NOT_ELEMENTS.has(previous);
  const endsBlock = state.pos + written.length === state.src.length && state.pending.endsWith(' ');
  const isAccepted = isPlainlyAttributes(list)
    ? followsElement || inside.startsWith(':') || (endsBlock && /^ *[.#]/.test(inside))
    : previous === 'link_close' || previous === 'image';
  if (!isAccepted) return false;
  if (endsBlock) state.pending = state.pending.trimEnd();
  pushEdit(state, (siblings) => applyToInline(siblings, list));
  return true;
}

/**
 * `{: #id .class key=value }` after an inline element, or on the line after a block. Ids, titles, and the size and
 * place of a picture are kept. The rest is styling.
 */
export const attributes: SyntaxExtension = {
  addRules(parser) {
    addBlockRule(parser, BLOCK_ATTRIBUTES);
    addHeadingRule(parser, 'heading_attributes', (list) => isPlainlyAttributes(list) && list.flags.length === 0);
    parser.inline.ruler.push('attributes', patternRule('{', INLINE, readInlineAttributes));
  },
};
