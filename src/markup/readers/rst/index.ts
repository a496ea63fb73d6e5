/** reStructuredText, with the directives and roles of Sphinx and its common extensions. */
import type { Node, Root } from '../../tree.js';
import { rewrite, visit } from '../../walk.js';
import type { BlockGrammar, BlockRule } from '../blocks.js';
import { buildCode } from '../constructs.js';
import { LineCursor } from '../line-cursor.js';
import { simplifySiteHtml } from '../raw-html/site-html.js';
import { addSectionAnchors, placeAnchors } from './anchors.js';
import { EXPLICIT_RULES } from './explicit.js';
import { fieldList } from './fields.js';
import { resolveFootnotes } from './footnotes.js';
import { gridTable } from './grid-table.js';
import { parseInline } from './inline.js';
import { isIndented, splitLines, takeBlock } from './lines.js';
import { resolveLinks } from './links.js';
import { buildDefinition, bulletList, enumeratedList, optionList } from './lists.js';
import { overlinedTitleOrTransition, underlinedTitle } from './sections.js';
import { simpleTable } from './simple-table.js';
import { RstState, readBody, readInline } from './state.js';
import { expandSubstitutions } from './substitutions.js';
import { blockQuote, doctestBlock, endsWithLiteralMarker, lineBlock, paragraph } from './text-blocks.js';

/** The blocks that start with a marker. */
const MARKED_RULES: BlockRule[] = [
  blockQuote,
  bulletList,
  enumeratedList,
  fieldList,
  optionList,
  doctestBlock,
  lineBlock,
  gridTable,
  simpleTable,
  ...EXPLICIT_RULES,
];

const startsDefinition = (lines: LineCursor): boolean =>
  isIndented(lines.peek(1)) && !endsWithLiteralMarker(lines.peek() ?? '');

const definitionList: BlockRule = {
  starts: /^/,
  read(lines) {
    if (!startsDefinition(lines)) return undefined;
    const items: Node[][] = [];
    const isMarked = (line: string): boolean =>
      /^(\W)\1{3}/.test(line) || MARKED_RULES.some(({ starts }) => starts.test(line));
    do {
      const line = lines.lineNumber;
      items.push(buildDefinition([readInline(lines.take(), line, lines)], readBody(takeBlock(lines)), line));
    } while (startsDefinition(lines) && !isMarked(lines.peek() ?? ''));
    return { type: 'definitionList', children: items.flat() };
  },
};

const GRAMMAR: BlockGrammar = {
  rules: [...MARKED_RULES, overlinedTitleOrTransition, underlinedTitle, definitionList, paragraph],
  inline: parseInline,
};

/** A parsed literal keeps its inline nodes until its substitutions are expanded. Code can hold only their text. */
function flattenParsedLiteral(node: Node): Node[] | undefined {
  return node.type === 'compositeCode' ? [{ ...buildCode(node.children, node.lang), line: node.line }] : undefined;
}

function unwrapCellParagraph(node: Node): void {
  if (node.type !== 'tableCell' || node.children.length !== 1) return;
  const [only] = node.children;
  if (only?.type === 'paragraph') node.children = only.children;
}

export function readRst(source: string): Root {
  const state = new RstState(GRAMMAR);
  const page: Root = { type: 'root', children: readBody(new LineCursor(splitLines(source), state)) };
  expandSubstitutions(page, state, source.length);
  rewrite(page, flattenParsedLiteral);
  placeAnchors(page, state);
  resolveFootnotes(page, state);
  const root = state.toRoot(page.children);
  resolveLinks(root, state, addSectionAnchors(root, state));
  simplifySiteHtml(root);
  visit(root, unwrapCellParagraph);
  if (state.labels.size > 0) root.labels = [...state.labels.values()];
  if (state.toctree.length > 0) root.toctree = state.toctree;
  return root;
}
