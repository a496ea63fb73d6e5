import type { Token } from 'markdown-it';
import { type Alignment, MAX_NESTING, type Node, type ParentNode, type Root, type TableCell } from '../../tree.js';
import { textOf } from '../../walk.js';
import type { SiblingEdit } from './rules/node-rule.js';

type Decode = (text: string) => string;

const attribute = (token: Token, name: string): string | undefined => token.attrGet(name)?.toString();
const titleOf = (token: Token): { title?: string } => {
  const title = attribute(token, 'title');
  return title ? { title } : {};
};
const footnoteNumber = (token: Token): string => String(Number(token.meta?.id) + 1);

function toTableCell(token: Token): TableCell {
  const node: TableCell = { type: 'tableCell', children: [] };
  const align = attribute(token, 'style')?.replace('text-align:', '');
  if (token.tag === 'th') node.header = true;
  if (align) node.align = align as Alignment;
  return node;
}

/** The node that an opening token starts. Tokens that are not listed, such as `tbody_open`, only group others. */
const OPENERS: Record<string, (token: Token) => ParentNode> = {
  node_open: (token) => token.meta?.node as ParentNode,
  paragraph_open: () => ({ type: 'paragraph', children: [] }),
  heading_open: (token) => {
    const explicitId = attribute(token, 'id');
    return { type: 'heading', depth: Number(token.tag[1]), ...(explicitId && { explicitId }), children: [] };
  },
  blockquote_open: () => ({ type: 'blockquote', children: [] }),
  bullet_list_open: () => ({ type: 'list', ordered: false, spread: false, children: [] }),
  ordered_list_open: (token) => {
    const start = Number(attribute(token, 'start') ?? 1);
    return { type: 'list', ordered: true, ...(start !== 1 && { start }), spread: false, children: [] };
  },
  list_item_open: () => ({ type: 'listItem', children: [] }),
  table_open: () => ({ type: 'table', children: [] }),
  tr_open: () => ({ type: 'tableRow', children: [] }),
  th_open: toTableCell,
  td_open: toTableCell,
  footnote_open: (token) => ({ type: 'footnoteDefinition', identifier: footnoteNumber(token), children: [] }),
  em_open: () => ({ type: 'emphasis', children: [] }),
  strong_open: () => ({ type: 'strong', children: [] }),
  s_open: () => ({ type: 'delete', children: [] }),
  link_open: (token) => ({ type: 'link', url: attribute(token, 'href') ?? '', ...titleOf(token), children: [] }),
};

function toCodeBlock(token: Token, decode: Decode): Node {
  const value = token.content.replace(/\n$/, '');
  const [lang] = decode(token.info).trim().split(/\s+/);
  return lang === 'math' ? { type: 'math', value } : { type: 'code', value, ...(lang && { lang }) };
}

const LEAVES: Record<string, (token: Token, decode: Decode) => Node> = {
  node: (token) => token.meta?.node as Node,
  code_inline: (token) => ({ type: 'inlineCode', value: token.content }),
  code_block: toCodeBlock,
  fence: toCodeBlock,
  hr: () => ({ type: 'thematicBreak' }),
  hardbreak: () => ({ type: 'break' }),
  html_inline: (token) => ({ type: 'html', value: token.content }),
  html_block: (token) => ({ type: 'html', value: token.content.replace(/\n$/, ''), block: true }),
  footnote_ref: (token) => ({ type: 'footnoteReference', identifier: footnoteNumber(token) }),
  image: (token, decode) => ({
    type: 'image',
    url: attribute(token, 'src') ?? '',
    alt: toTree(token.children ?? [], decode)
      .children.map(textOf)
      .join(''),
    ...titleOf(token),
  }),
};

const INLINES_WITH_LINE = new Set(['link_open', 'image', 'node']);

/** Folds markdown-it's flat list of opening and closing tokens into a tree. */
export function toTree(tokens: Token[], decode: Decode): Root {
  const root: Root = { type: 'root', children: [] };
  const ancestors: ParentNode[] = [];
  let parent: ParentNode = root;
  let line = 1;

  function addText(value: string): void {
    const last = parent.children.at(-1);
    if (last?.type === 'text') last.value += value;
    else if (value) parent.children.push({ type: 'text', value });
  }

  function add(node: Node, token: Token): void {
    if (token.map || INLINES_WITH_LINE.has(token.type)) node.line = line;
    parent.children.push(node);
  }

  function open(token: Token): void {
    const outer = ancestors.at(-1);
    if (token.type === 'paragraph_open' && !token.hidden && outer?.type === 'list') outer.spread = true;
    ancestors.push(parent);
    // Emphasis can nest arbitrarily deep. Past the limit its text is added to the parent.
    const node = token.block || ancestors.length <= MAX_NESTING + 10 ? OPENERS[token.type]?.(token) : undefined;
    if (!node) return;
    add(node, token);
    parent = node;
  }

  function addToken(token: Token): void {
    if (token.map) line = token.map[0] + 1;
    if (token.nesting === 1) open(token);
    else if (token.nesting === -1) parent = ancestors.pop() ?? root;
    else if (token.type === 'inline') token.children?.forEach(addToken);
    else if (token.type === 'text' || token.type === 'text_special') addText(token.content);
    else if (token.type === 'softbreak') addText('\n');
    else if (token.type === 'edit') (token.meta?.edit as SiblingEdit | undefined)?.(parent.children);
    else {
      const leaf = LEAVES[token.type]?.(token, decode);
      if (leaf) add(leaf, token);
    }
    if (token.type === 'softbreak' || token.type === 'hardbreak') line++;
    else if (token.type === 'node' || token.type === 'html_inline') line += token.content.split('\n').length - 1;
  }

  tokens.forEach(addToken);
  return root;
}
