/** The handlers for blocks, by Asciidoctor's name for their context. */
import { type Node, text } from '../../tree.js';
import { buildAlert, buildToc } from '../constructs.js';
import { type AstBlock, attributeOf, stringOf, writtenStyleOf } from './ast.js';
import { INCLUDE_MARK } from './includes.js';
import { readInlines, readParagraphs } from './inline-text.js';
import { convertLineBreaks } from './inlines.js';
import { buildAnchor, readUrl } from './links.js';
import { descriptionList, list, tabs } from './lists.js';
import { readImage, recording } from './media.js';
import { type BlockContext, type BlockRule, LimitExceeded, type State } from './state.js';
import { table } from './tables.js';
import { heading, readTitle, readTitleParagraph, referenceText, withTitle } from './titles.js';
import { code, formula, passthrough } from './verbatim.js';

/** A container takes up to three levels of the tree, and inline elements need some more. */
const MAX_CONTAINERS = 24;
const BLOCK_MACRO = /^([a-z][\w-]*)::([^\s[]*)\[.*\]$/;

/** Returns the content of a block that can be either delimited or a single paragraph. */
const content: BlockRule = (block, { state, line, readChildren }) =>
  stringOf(block.$content_model()) === 'compound'
    ? readChildren(block)
    : readParagraphs(block.getContent(), line, state);

const paragraph: BlockRule = (block, context) => {
  const [, macro, target] = BLOCK_MACRO.exec(stringOf(block.getSource())) ?? [];
  if (!macro || /^(?:image|include)$/.test(macro)) return content(block, context);
  const { line } = context;
  const children: Node[] = target ? [{ type: 'paragraph', line, children: [text(target)] }] : [];
  return [{ type: 'unknown', name: `${macro}::[]`, block: true, line, children }];
};

function readAlert(name: string, block: AstBlock, context: BlockContext): Node[] {
  const title = readTitle(block, context);
  const fold = block.isOption('collapsible') ? (block.isOption('open') ? 'open' : 'closed') : undefined;
  return [{ ...buildAlert(name, content(block, context), { title, fold }), line: context.line }];
}

const hasTitle = (block: AstBlock): boolean => stringOf(block.getTitle()) !== '';
const isTabs = (block: AstBlock): boolean => /^tabs\b/.test(writtenStyleOf(block));

const open: BlockRule = withTitle((block, context) => (isTabs(block) ? tabs : content)(block, context));

const example: BlockRule = (block, context) => {
  if (block.isOption('collapsible')) return readAlert('details', block, context);
  return hasTitle(block) && !isTabs(block) ? readAlert('example', block, context) : open(block, context);
};

function buildQuote(blocks: Node[], block: AstBlock, { state, line }: BlockContext): Node[] {
  const credit = [attributeOf(block, 'attribution'), attributeOf(block, 'citetitle')].filter(Boolean).join(', ');
  const footer: Node[] = credit ? [{ type: 'paragraph', line, children: readInlines(`— ${credit}`, line, state) }] : [];
  return [{ type: 'blockquote', line, children: [...blocks, ...footer] }];
}

const quote: BlockRule = (block, context) => buildQuote(content(block, context), block, context);

const verse: BlockRule = (block, context) => {
  const { state, line } = context;
  const stanzas = stringOf(block.getContent()).split(/\n{2,}/);
  const blocks = stanzas.flatMap((stanza) => readParagraphs(convertLineBreaks(stanza, state), line, state));
  return buildQuote(blocks, block, context);
};

const includePlaceholder: BlockRule = (block, { state, line }) =>
  readParagraphs(`image::${attributeOf(block, 'target')}[]`, line, state);

const image: BlockRule = (block, context) => {
  const { state, line } = context;
  const target = readUrl(block.getAttribute('target'));
  if (target.startsWith(INCLUDE_MARK)) return withTitle(includePlaceholder)(block, context);
  const children = readImage(block, target, state)([], line);
  return [{ type: 'paragraph', line, children }, ...readTitleParagraph(block, 'emphasis', context)];
};

const BLOCK_RULES: Record<string, BlockRule> = {
  paragraph: withTitle(paragraph),
  section: (block, context) => [...heading(block, context), ...context.readChildren(block)],
  floating_title: heading,
  admonition: (block, context) => readAlert(attributeOf(block, 'name'), block, context),
  sidebar: (block, context) => (hasTitle(block) ? readAlert('note', block, context) : quote(block, context)),
  example,
  open,
  quote: withTitle(quote),
  verse: withTitle(verse),
  listing: withTitle(code),
  literal: withTitle(code),
  stem: withTitle(formula),
  pass: passthrough,
  ulist: withTitle(list),
  olist: withTitle(list),
  colist: withTitle(list),
  dlist: withTitle(descriptionList),
  table: table as BlockRule,
  image,
  video: withTitle(recording),
  audio: withTitle(recording),
  toc: (_block, { line }) => [buildToc(line)],
  thematic_break: (_block, { line }) => [{ type: 'thematicBreak', line }],
  page_break: () => [],
};

function readBlock(block: AstBlock, state: State, depth: number): Node[] {
  block.getDocument().$playback_attributes(block.attributes);
  const [name, id, line] = [block.getContext(), stringOf(block.getId()), block.getLineNumber()];
  const readChildren = (parent: AstBlock): Node[] => readBlocks(parent, state, name === 'section' ? depth : depth + 1);
  const hasAnchor = id !== '' && name !== 'section' && name !== 'floating_title';
  const anchor = hasAnchor ? buildAnchor(id, referenceText(block), state) : undefined;
  const nodes = (BLOCK_RULES[name] ?? content)(block, { state, line, readChildren });
  if (!anchor) return nodes;
  const [first, ...rest] = nodes;
  return first?.type === 'paragraph' && first.children[0]?.type !== 'include'
    ? [{ ...first, children: [anchor, ...first.children] }, ...rest]
    : [{ type: 'paragraph', line, children: [anchor] }, ...nodes];
}

/** Reads the blocks in a document or container. Throws `LimitExceeded` if they are nested too deeply. */
export function readBlocks(parent: AstBlock, state: State, depth = 0): Node[] {
  if (depth > MAX_CONTAINERS) throw new LimitExceeded('nests its blocks too deeply');
  return [...parent.getBlocks()].flatMap((block) => readBlock(block, state, depth));
}
