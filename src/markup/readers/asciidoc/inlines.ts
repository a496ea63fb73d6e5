/** The handlers for inline elements. Each returns the text that stands for its element: see inline-text.ts. */
import { type Footnote, type Node, type SpanType, text } from '../../tree.js';
import { isExternal } from '../../urls.js';
import { rewrite } from '../../walk.js';
import { wrapInTag } from '../constructs.js';
import { findEmoji } from '../markdown/syntax/common/emoji.js';
import { type AstInline, attributeOf, type RubyValue, stringOf } from './ast.js';
import { plainText, readParagraphs, verbatimText, writeElement } from './inline-text.js';
import { buildAnchor, buildCrossReference, buildLink, readUrl } from './links.js';
import { readImage } from './media.js';
import type { State } from './state.js';

type InlineRule = (node: AstInline, state: State) => string;
type Wrapper = (children: Node[]) => Node[];

const span =
  (type: SpanType): Wrapper =>
  (children) => [{ type, children }];

const htmlSpan =
  (tag: string): Wrapper =>
  (children) =>
    wrapInTag(tag, children);

/** Monospaced text can hold links and styles, but `inlineCode` cannot, so it goes inside them. */
const monospaced: Wrapper = (children) => {
  const parent: Node = { type: 'paragraph', children };
  rewrite(parent, (node) =>
    node.type === 'text' ? [{ type: 'inlineCode', value: node.value.replaceAll('\n', ' ') }] : undefined,
  );
  return parent.children;
};

const STYLES: Record<string, Wrapper> = {
  emphasis: span('emphasis'),
  strong: span('strong'),
  superscript: span('superscript'),
  subscript: span('subscript'),
  mark: htmlSpan('mark'),
  monospaced,
};
const ROLES = Object.entries({ 'line-through': span('delete'), underline: span('underline') });
const QUOTATION_MARKS: Record<string, [string, string]> = {
  double: ['&#8220;', '&#8221;'],
  single: ['&#8216;', '&#8217;'],
};
/** Font Awesome's icons that carry meaning, as in a table of features, and have no emoji of the same name. */
const ICONS = new Map(Object.entries({ check: '✓', times: '✗', close: '✗', xmark: '✗', plus: '+', minus: '−' }));

/** Whether a formula can be typeset as TeX. AsciiMath cannot, unless it is plain algebra, or TeX under the wrong name. */
export const isTex = (notation: string, formula: string): boolean =>
  notation === 'latexmath' || /\\[a-z]/i.test(formula) || !/[a-z]{2}|[_^]\(|["<>]|!=/i.test(formula);

/** Puts passthroughs back into text that is kept aside, where Asciidoctor will not find it. */
function restore(node: AstInline, value: RubyValue): string {
  const html = stringOf(value);
  return html.includes('\u0096') ? stringOf(node.getParent().$restore_passthroughs(html)) : html;
}

const quoted: InlineRule = (node, state) => {
  const [type, content, id] = [stringOf(node.getType()), stringOf(node.getText()), stringOf(node.getId())];
  if (type.endsWith('math')) {
    const value = verbatimText(content);
    return writeElement(state, () => [{ type: isTex(type, value) ? 'inlineMath' : 'inlineCode', value }]);
  }
  const marks = QUOTATION_MARKS[type];
  if (marks) return marks[0] + content + marks[1];
  const role = ROLES.find(([name]) => node.hasRole(name))?.[1];
  const build: Wrapper = (children) => {
    const styled = STYLES[type]?.(children) ?? children;
    return [...(id ? [buildAnchor(id, plainText(content), state)] : []), ...(role?.(styled) ?? styled)];
  };
  return writeElement(state, build, content);
};

const anchor: InlineRule = (node, state) => {
  const [type, label, id] = [stringOf(node.getType()), stringOf(node.getText()), stringOf(node.getId())];
  const url = readUrl(restore(node, node.getTarget()));
  if (type === 'xref')
    return writeElement(state, (children, line) => [buildCrossReference(url, children, line, state)], label);
  if (type === 'link') {
    const content = node.hasRole('bare') && !isExternal(url) ? '' : label;
    return writeElement(state, (children, line) => [buildLink(url, children, line, state)], content);
  }
  const title = type === 'bibref' ? `[${plainText(label) || id}]` : plainText(label);
  return writeElement(state, () => [buildAnchor(id, title, state), ...(type === 'bibref' ? [text(title)] : [])]);
};

const image: InlineRule = (node, state) => {
  const target = readUrl(restore(node, node.getTarget()));
  if (stringOf(node.getType()) !== 'icon') return writeElement(state, readImage(node, target, state));
  const symbol = ICONS.get(target.replace(/-(?:circle|square)(?:-o)?$/, '')) ?? findEmoji(target.replaceAll('-', '_'));
  const label = text(symbol ?? plainText(node.getAttribute('title') ?? node.getAttribute('alt')));
  const link = readUrl(node.getAttribute('link'));
  return writeElement(state, (_children, line) => [link ? buildLink(link, [label], line, state) : label]);
};

const footnote: InlineRule = (node, state) => {
  const [index, content] = [attributeOf(node, 'index'), stringOf(node.getText())];
  // Without an index, it cites a footnote that is in another file, and its text is that footnote's id.
  if (!index) return writeElement(state, span('superscript'), content);
  return writeElement(state, (_children, line) => {
    let note: Footnote | undefined = state.footnotes.get(index);
    if (!note) {
      note = { type: 'footnoteDefinition', identifier: String(state.footnotes.size + 1), line, children: [] };
      state.footnotes.set(index, note);
      note.children = readParagraphs(content, line, state);
    }
    return [{ type: 'footnoteReference', identifier: note.identifier }];
  });
};

const listOf = (node: AstInline, name: string): string[] =>
  Array.from(node.getAttribute(name) as RubyValue[], stringOf);

const menu: InlineRule = (node, state) => {
  const path = [attributeOf(node, 'menu'), ...listOf(node, 'submenus'), attributeOf(node, 'menuitem')];
  return writeElement(state, span('strong'), path.filter(Boolean).join(' › '));
};

const kbd: InlineRule = (node, state) =>
  listOf(node, 'keys')
    .map((key) => writeElement(state, htmlSpan('kbd'), key))
    .join('+');

/** A callout keeps the comment sign before it, so that the code can still be copied and run. */
const callout: InlineRule = (node) => {
  const [guard, number] = [node.getAttribute('guard'), `(${stringOf(node.getText())})`];
  return Array.isArray(guard) ? `&lt;!--${number}--&gt;` : stringOf(guard) + number;
};

const writeBreak = (state: State): string => writeElement(state, () => [{ type: 'break' }]);

/** Makes a hard break of each line end in converted text. */
export const convertLineBreaks = (html: string, state: State): string =>
  html.replaceAll('\n', `${writeBreak(state)}\n`);

const INLINE_RULES: Record<string, InlineRule> = {
  quoted,
  anchor,
  image,
  footnote,
  menu,
  kbd,
  callout,
  button: (node, state) => writeElement(state, span('strong'), stringOf(node.getText())),
  break: (node, state) => stringOf(node.getText()) + writeBreak(state),
};

/** Returns the text that stands for an element. One without a handler, such as an index term, is its visible text. */
export const convertInline: InlineRule = (node, state) =>
  INLINE_RULES[node.getContext()]?.(node, state) ?? stringOf(node.getText());
