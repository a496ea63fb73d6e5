/** Converts the elements of a section. */
import type { OrgNode, Paragraph, SpecialBlock, VerseBlock } from 'uniorg';
import type { Node } from '../../tree.js';
import { asBlocks, rewrite, visit } from '../../walk.js';
import { buildAlert, buildHtmlBlock, findAlertKind } from '../constructs.js';
import { asParagraph } from '../lists.js';
import { withHardBreaks } from '../node-lists.js';
import { applyAffiliated, readAffiliated } from './affiliated.js';
import { contentOf, convertEnvironment, convertFixedWidth, convertSource, exportsOf, headerOf } from './code.js';
import { defineFootnote } from './footnotes.js';
import { formulaOf } from './inline.js';
import { convertKeyword } from './keywords.js';
import { convertList } from './lists.js';
import { isEnabled, parseArguments } from './settings.js';
import { type Fragment, type Handlers, lineOf, sourceOf } from './state.js';
import { convertTable } from './tables.js';

const HIDDEN_DRAWER = /^(?:properties|logbook)$/i;

/** Removes indentation and the space around a paragraph, in place. Returns `[]` if nothing is left. */
function trimParagraph(block: Node, keepsBreaks: boolean): Node[] {
  if (block.type !== 'paragraph') return [block];
  const [first, last] = [block.children[0], block.children.at(-1)];
  if (first?.type === 'text') first.value = first.value.trimStart();
  if (last?.type === 'text') last.value = last.value.trimEnd();
  let followsBreak = false;
  visit(block, (node) => {
    if (node.type === 'text') node.value = node.value.replace(followsBreak ? /(^|\n) +/g : /(\n) +/g, '$1');
    followsBreak = node.type === 'break';
  });
  rewrite(block, (node) =>
    node.type !== 'text' ? undefined : keepsBreaks ? withHardBreaks(node.value) : node.value ? [node] : [],
  );
  return block.children.length > 0 ? [block] : [];
}

/** A displayed formula divides its paragraph. */
function convertParagraph({ children }: Paragraph, fragment: Fragment): Node[] {
  const nodes = children.flatMap((child): Node[] => {
    const formula = child.type === 'latex-fragment' ? formulaOf(child, fragment) : undefined;
    if (!formula?.isDisplay) return fragment.inlines([child]);
    return [{ type: 'math', value: formula.value, line: lineOf(child, fragment) }];
  });
  const keepsBreaks = fragment.state.settings.options.get('\\n') === 't';
  return asBlocks(nodes).flatMap((block) => trimParagraph(block, keepsBreaks));
}

function convertVerse(node: VerseBlock, fragment: Fragment): Node[] {
  const source = contentOf(node, fragment).replace(/^ +/gm, (indent) => '\u00A0'.repeat(indent.length));
  const verse: Node = { type: 'paragraph', children: fragment.parseInline(source, lineOf(node, fragment) + 1) };
  rewrite(verse, (child) => (child.type === 'text' ? withHardBreaks(child.value) : undefined));
  return [verse];
}

const isSummary = (node: OrgNode): node is SpecialBlock =>
  node.type === 'special-block' && node.blockType.toLowerCase() === 'summary';

/** The special blocks whose content is not Org markup. Before Org 9, an export block had the name of its format. */
const VERBATIM_BLOCKS = new Map<string, (content: string) => Node[]>([
  ['html', buildHtmlBlock],
  ['latex', () => []],
  ['mermaid', (value) => [{ type: 'code', lang: 'mermaid', value }]],
]);

function convertSpecialBlock(node: SpecialBlock, fragment: Fragment): Node[] {
  const name = node.blockType.toLowerCase();
  const verbatim = VERBATIM_BLOCKS.get(name);
  if (verbatim) return verbatim(contentOf(node, fragment));
  const header = headerOf(node, fragment);
  const words = parseArguments(header).get('title') ?? (header.startsWith(':') ? '' : header.replace(/^"(.*)"$/, '$1'));
  const title = fragment.parseInline(words, lineOf(node, fragment));
  const children: OrgNode[] = node.children;
  if (name === 'details') {
    const summary = children.find(isSummary);
    const blocks = fragment.blocks(summary?.children ?? []);
    const lead = title.length === 0 && blocks[0]?.type === 'paragraph' ? blocks.shift() : undefined;
    const content = [...blocks, ...fragment.blocks(children.filter((child) => child !== summary))];
    return [buildAlert(name, content, { title: lead?.type === 'paragraph' ? lead.children : title, fold: 'closed' })];
  }
  // Any other name is only a class for a style sheet.
  const blocks = fragment.blocks(children);
  return findAlertKind(name) || title.length > 0 ? [buildAlert(name, blocks, { title })] : blocks;
}

const hidden = (): Node[] => [];

const HANDLERS: Handlers = {
  paragraph: convertParagraph,
  'plain-list': convertList,
  table: convertTable,
  keyword: convertKeyword,
  'src-block': convertSource,
  'example-block': (node, fragment) => [{ type: 'code', value: contentOf(node, fragment) }],
  'export-block': (node, fragment) =>
    /^html\b/i.test(headerOf(node, fragment)) ? buildHtmlBlock(contentOf(node, fragment)) : [],
  'fixed-width': convertFixedWidth,
  'latex-environment': convertEnvironment,
  'verse-block': convertVerse,
  'special-block': convertSpecialBlock,
  'quote-block': ({ children }, fragment) => [{ type: 'blockquote', children: fragment.blocks(children) }],
  'center-block': ({ children }, fragment) => [
    ...buildHtmlBlock('<div align="center">'),
    ...fragment.blocks(children),
    ...buildHtmlBlock('</div>'),
  ],
  'horizontal-rule': () => [{ type: 'thematicBreak' }],
  drawer: ({ name, children }, fragment) =>
    HIDDEN_DRAWER.test(name) || !isEnabled(fragment.state.settings, 'd') ? [] : fragment.blocks(children),
  'footnote-definition'(node, fragment) {
    const source = sourceOf(node, fragment);
    defineFootnote(
      source.slice(4, source.indexOf(']')),
      fragment.blocks(node.children),
      lineOf(node, fragment),
      fragment.state,
    );
    return [];
  },
  'property-drawer': hidden,
  // Before Org 8, a comment was the usual place for a target.
  comment(node, fragment) {
    const names = [...sourceOf(node, fragment).matchAll(/(?:^|# )<<([^<>\n]+)>>$/gm)];
    return asParagraph(names.flatMap(([, name = '']) => fragment.state.addTarget(name)));
  },
  'comment-block': hidden,
  clock: hidden,
};

function convertElement(node: OrgNode, fragment: Fragment): Node[] {
  const handler = HANDLERS[node.type] as ((node: OrgNode, fragment: Fragment) => Node[]) | undefined;
  return handler ? handler(node, fragment) : [{ type: 'code', value: sourceOf(node, fragment).trimEnd() }];
}

/** Code and its stored results are both shown, unless the block's `:exports` says otherwise. Nothing is ever run. */
export function convertBlocks(nodes: OrgNode[], fragment: Fragment): Node[] {
  const keywords = nodes.map((node) => readAffiliated(node, fragment));
  let hidesResults = false;
  return nodes.flatMap((node, at) => {
    const affiliated = keywords[at] ?? new Map();
    const exports = node.type === 'src-block' ? exportsOf(node, fragment, affiliated) : undefined;
    const isHidden =
      exports === 'none' ||
      (exports === 'results' && keywords[at + 1]?.has('results')) ||
      (hidesResults && affiliated.has('results'));
    hidesResults = exports === 'none' || exports === 'code';
    if (isHidden) return [];
    const line = lineOf(node, fragment);
    const blocks = convertElement(node, fragment).map((block): Node => ({ line, ...block }));
    return applyAffiliated(blocks, affiliated, node, fragment);
  });
}
