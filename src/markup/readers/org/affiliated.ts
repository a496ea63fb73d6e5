/** The keywords directly above an element, such as its caption. They are read here since uniorg drops those of a table. */
import type { OrgNode } from 'uniorg';
import type { Image, Node } from '../../tree.js';
import { textOf, visit } from '../../walk.js';
import { parseAlignment } from '../constructs.js';
import { asParagraph } from '../lists.js';
import { KEYWORD, parseArguments } from './settings.js';
import { type Fragment, lineOf, startOf } from './state.js';

/** Values by keyword, in lower case. Those of a repeated keyword are joined. */
export type Affiliated = Map<string, string>;

const AFFILIATED_NAME = /^(?:caption|name|label|tblname|header|results|plot|attr_.+)$/;

export function readAffiliated(node: OrgNode, { source }: Fragment): Affiliated {
  const affiliated: Affiliated = new Map();
  if (node.type === 'keyword') return affiliated;
  for (let end = startOf(node) - 1; end > 0 && source[end] === '\n'; ) {
    const start = source.lastIndexOf('\n', end - 1) + 1;
    const [, written = '', value = ''] = KEYWORD.exec(source.slice(start, end)) ?? [];
    const name = written.toLowerCase();
    if (!AFFILIATED_NAME.test(name)) break;
    affiliated.set(name, `${value.trim()} ${affiliated.get(name) ?? ''}`.trim());
    end = start - 1;
  }
  return affiliated;
}

function describeImage(image: Image, affiliated: Affiliated, caption: Node[]): void {
  const attributes = parseArguments(affiliated.get('attr_html') ?? affiliated.get('attr_org') ?? '');
  image.alt = attributes.get('alt') ?? (caption.map(textOf).join('') || image.alt);
  for (const side of ['width', 'height'] as const) {
    const size = /^(\d+%?)(?:px)?$/.exec(attributes.get(side) ?? '')?.[1];
    if (size) image[side] = size;
  }
  const [title, align] = [attributes.get('title'), parseAlignment(attributes.get('align'))];
  if (title) image.title = title;
  if (align) image.align = align;
}

/** Returns an element's blocks with its anchor and caption, and gives its first picture the attributes. */
export function applyAffiliated(blocks: Node[], affiliated: Affiliated, node: OrgNode, fragment: Fragment): Node[] {
  const [first] = blocks;
  if (!first || affiliated.size === 0) return blocks;
  const line = lineOf(node, fragment);
  const name = affiliated.get('name') ?? affiliated.get('label') ?? affiliated.get('tblname');
  const anchor = name ? fragment.state.addTarget(name) : [];
  const caption = fragment.parseInline(affiliated.get('caption') ?? '', line - 1);
  const emphasized: Node[] = caption.length > 0 ? [{ type: 'emphasis', children: caption }] : [];
  if (first.type === 'table' && caption.length > 0) {
    first.children.unshift({ type: 'tableCaption', children: [...anchor, ...caption] });
    return blocks;
  }
  if (first.type !== 'paragraph') return [...asParagraph([...anchor, ...emphasized], line), ...blocks];
  let image: Image | undefined;
  visit(first, (child) => {
    if (child.type === 'image') image ??= child;
  });
  if (image) describeImage(image, affiliated, caption);
  first.children.unshift(...anchor);
  return [...blocks, ...asParagraph(emphasized, line)];
}
