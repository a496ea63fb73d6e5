import type { Node } from '../../tree.js';
import { buildTab } from '../constructs.js';
import { type AstDescriptionList, type AstList, type AstListItem, attributeOf } from './ast.js';
import { readInlines, readParagraphs } from './inline-text.js';
import type { BlockContext, BlockRule } from './state.js';

function readItem(item: AstListItem | object, { state, readChildren }: BlockContext): Node[] {
  if (!('hasText' in item)) return [];
  const lead = item.hasText() ? readParagraphs(item.getText(), item.getLineNumber(), state) : [];
  return [...lead, ...readChildren(item)];
}

const readTerm = (term: AstListItem, { state }: BlockContext): Node[] =>
  readInlines(term.getText(), term.getLineNumber(), state);

/** A bulleted or numbered list, a checklist, or the explanations of callouts. */
export const list: BlockRule<AstList> = (block, context) => {
  const items = Array.from(block.getItems(), (item) => ({
    type: 'listItem' as const,
    line: item.getLineNumber(),
    ...(item.hasAttribute('checkbox') && { checked: item.hasAttribute('checked') }),
    children: readItem(item, context),
  }));
  const start = Number.parseInt(attributeOf(block, 'start'), 10);
  return [
    {
      type: 'list',
      line: context.line,
      ordered: block.getContext() !== 'ulist',
      ...(Number.isSafeInteger(start) && { start }),
      spread: items.some(({ children }) => children.slice(1).some(({ type }) => type !== 'list')),
      children: items,
    },
  ];
};

export const descriptionList: BlockRule<AstDescriptionList> = (block, context) => {
  const children: Node[] = [];
  for (const [terms, description] of block.getItems()) {
    for (const term of terms)
      children.push({ type: 'definitionTerm', line: term.getLineNumber(), children: readTerm(term, context) });
    const blocks = readItem(description, context);
    if (blocks.length > 0) children.push({ type: 'definitionDescription', line: blocks[0]?.line, children: blocks });
  }
  return [{ type: 'definitionList', line: context.line, children }];
};

/** The `[tabs]` extension: a block around a description list, whose terms are the titles of the tabs. */
export const tabs: BlockRule = (block, { readChildren }) =>
  readChildren(block).map((node) => {
    if (node.type !== 'definitionList') return node;
    const children: Node[] = [];
    let title: Node[] = [];
    node.children.forEach((entry, index) => {
      if (entry.type === 'definitionDescription') {
        children.push({ ...buildTab(title, entry.children), line: node.children[index - 1]?.line });
        title = [];
      } else if (entry.type === 'definitionTerm')
        title = title.length > 0 ? [...title, { type: 'text', value: ', ' }, ...entry.children] : entry.children;
    });
    if (title.length > 0) children.push(buildTab(title, []));
    return { type: 'tabs', line: node.line, children };
  });
