import type { StateBlock, StateCore } from 'markdown-it';
import type { Node, ParentNode, Root } from '../../../tree.js';
import { visit } from '../../../walk.js';
import { startOf } from '../rules/block-rule.js';
import { pushContainer, pushInlineContainer } from '../rules/node-rule.js';
import { metaOf } from '../rules/variables.js';
import type { SyntaxExtension } from '../syntax/extension.js';
import { toTree } from '../to-tree.js';
import { DELIMITER, type Extracted, extractComponents, PLACEHOLDER } from './extract.js';
import { type ParsedPage, Resolver } from './resolver.js';
import type { Dialect } from './types.js';

type Page = ParsedPage & Extracted & { isStarted?: boolean };

/** By markdown-it's environment while a page is parsed, and then by the node that holds its sections. */
const pages = new WeakMap<object, Page>();

/** Replaces the source with its sections, one after another. Of two dialects, only the first to find tags does. */
function extract(state: StateCore, dialect: Dialect): void {
  if (state.inlineMode || pages.has(state.env)) return;
  const source = state.src.replaceAll(DELIMITER, '\ufffd');
  const extracted = extractComponents(source, dialect.scan(source, metaOf(state)), dialect);
  if (extracted.components.length === 0) return;
  state.src = extracted.sections.map(({ text }) => `${text}\n`).join('');
  const { md, env } = state;
  const parseInline = (markdown: string): Node[] =>
    toTree(md.parseInline(markdown, { references: env.references }), md.utils.unescapeAll).children;
  pages.set(env, { ...extracted, source, dialect, parseInline, contents: new Map() });
}

/** Parses each section separately. They share the page's link definitions and footnotes. */
function parseSections(state: StateBlock): boolean {
  const page = pages.get(state.env);
  if (!page || page.isStarted) return false;
  page.isStarted = true;
  const { lineMax } = state;
  let first = 0;
  for (const { component, text, lines } of page.sections) {
    const end = first + lines.length;
    const holder: ParentNode = { type: 'root', children: [] };
    state.lineMax = end;
    if (component && !component.isMultiline) pushInlineContainer(state, holder, first, text);
    else pushContainer(state, holder, first, () => state.md.block.tokenize(state, first, end));
    if (component) page.contents.set(component, holder);
    else pages.set(holder, page);
    first = end;
  }
  state.line = state.lineMax = lineMax;
  return true;
}

/** Makes a line of block components a paragraph of its own. */
function componentLine(state: StateBlock, first: number, _end: number, silent: boolean): boolean {
  const start = startOf(state, first);
  const page = state.src[start] === DELIMITER ? pages.get(state.env) : undefined;
  if (!page) return false;
  const content = state.src.slice(start, state.eMarks[first]).trimEnd();
  const rest = content.replace(PLACEHOLDER, (placeholder, number) => {
    const { definition, isMultiline, standsAlone } = page.components[number] ?? {};
    return definition?.isBlock || (isMultiline && standsAlone) ? '' : placeholder;
  });
  if (rest.trim() !== '') return false;
  if (silent) return true;
  state.push('paragraph_open', 'p', 1).map = [first, first + 1];
  Object.assign(state.push('inline', '', 0), { content, map: [first, first + 1], children: [] });
  state.push('paragraph_close', 'p', -1);
  state.line = first + 1;
  return true;
}

/** Whether the indented block at `offset` is code. JSX has none. A shortcode starts none, unless it is escaped. */
function isIndentedCode(state: StateBlock, offset: number, { isJsx }: Dialect): boolean {
  if (isJsx) return false;
  const number = state.src[offset] === DELIMITER && Number.parseInt(state.src.slice(offset + 1, offset + 9), 10);
  const component = number === false ? undefined : pages.get(state.env)?.components[number];
  return !component || (component.definition?.toCode !== undefined && !component.definition.isBlock);
}

/** Reads an indented block as Markdown, unless it is code. */
function indentedMarkdown(state: StateBlock, first: number, end: number, dialect: Dialect): boolean {
  const { blkIndent } = state;
  const indent = state.sCount[first] ?? 0;
  if (indent - blkIndent < 4 || isIndentedCode(state, startOf(state, first), dialect)) return false;
  // Counts as a level, so that the nesting limit bounds the recursion.
  state.level++;
  state.blkIndent = indent;
  state.md.block.tokenize(state, first, end);
  state.blkIndent = blkIndent;
  state.level--;
  return true;
}

function resolveComponents(root: Root): void {
  const holder = root.children.find((node) => pages.has(node));
  const page = holder && pages.get(holder);
  if (!page || holder?.type !== 'root') return;
  const lines = page.sections.flatMap((section) => section.lines);
  visit(root, (node) => {
    if (node.line) node.line = lines[node.line - 1] ?? lines.at(-1);
  });
  const footnotes = root.children.filter((node) => node.type !== 'root');
  root.children = new Resolver(page).resolve(holder.children.concat(footnotes), 0);
}

/** Returns the extension that reads a dialect's components. Its transform must run before those of other extensions. */
export const componentSyntax = (dialect: Dialect): Required<SyntaxExtension> => ({
  addRules(parser) {
    parser.core.ruler.before('hide_bars', 'components', (state) => extract(state, dialect));
    parser.block.ruler.before('nesting_limit', 'component_sections', parseSections);
    parser.block.ruler.before('table', 'component_line', componentLine, {
      alt: ['paragraph', 'reference', 'blockquote'],
    });
    parser.block.ruler.before('code', 'indented_markdown', (state, first, end) =>
      indentedMarkdown(state, first, end, dialect),
    );
  },
  transform: resolveComponents,
});
