import type { Content } from 'pdfmake/interfaces.js';
import type { Node } from '../../../markup/tree.js';
import { textOf } from '../../../markup/walk.js';
import type { Fonts } from './fonts.js';
import { COLORS, destinationName, type Frame, reserveSpace, type Span, type Style, withAttributes } from './layout.js';
import { layOutPicture, type Pictures } from './pictures.js';
import { layOutParagraph } from './text.js';

export interface ChapterContext {
  chapterId: string;
  footnoteIds: Set<string>;
  fonts: Fonts;
  pictures: Pictures;
  reportLoss(message: string): void;
}

export const MATH_LOSS = 'formulas are shown as their TeX source';
export const noteDestination = ({ chapterId }: ChapterContext, identifier: string): string =>
  destinationName(`${chapterId}.note-${identifier}`);

const STYLES: { [Type in Node['type']]?: (style: Style) => Style } = {
  emphasis: (style) => ({ ...style, italics: !style.italics }),
  strong: (style) => ({ ...style, bold: true }),
  delete: (style) => withAttributes(style, { decoration: 'lineThrough' }),
  underline: (style) => withAttributes(style, { decoration: 'underline' }),
  superscript: (style) => withAttributes(style, { sup: true }),
  subscript: (style) => withAttributes(style, { sub: true }),
  inlineCode: (style) => ({ ...style, family: 'mono', size: style.size * 0.94 }),
  inlineMath: (style) => ({ ...style, italics: true }),
};

function linkStyle(url: string, style: Style, context: ChapterContext): Style {
  if (url.startsWith('#'))
    return withAttributes(style, { color: COLORS.link, linkToDestination: destinationName(url.slice(1)) });
  const address = url.replace(/^\/\//, 'https://');
  if (URL.canParse(address) && !url.startsWith('data:'))
    return withAttributes(style, { color: COLORS.link, link: new URL(address).href });
  context.reportLoss(`the link to ${url.slice(0, 100)} is plain text, as the PDF holds no attached files`);
  return style;
}

/** Lays out inline nodes. pdfmake has no inline pictures, so each picture splits the paragraph. */
export function layOutInlines(nodes: Node[], frame: Frame, context: ChapterContext): Content[] {
  const content: Content[] = [];
  let spans: Span[] = [];

  function flush(): void {
    if (spans.some(({ text }) => text.trim())) content.push(layOutParagraph(spans, frame, context.fonts));
    spans = [];
  }

  function add(node: Node, inherited: Style): void {
    const style =
      node.type === 'link' ? linkStyle(node.url, inherited, context) : (STYLES[node.type]?.(inherited) ?? inherited);
    if (node.type === 'inlineMath') context.reportLoss(MATH_LOSS);
    if ('children' in node) for (const child of node.children) add(child, style);
    else if (node.type === 'break') spans.push({ text: '\n', style });
    else if (node.type === 'anchor') content.push(reserveSpace(style.size * 2, { id: destinationName(node.id) }));
    else if (node.type === 'footnoteReference') {
      const link = context.footnoteIds.has(node.identifier) && {
        linkToDestination: noteDestination(context, node.identifier),
      };
      spans.push({ text: node.identifier, style: withAttributes(style, { sup: true, color: COLORS.link, ...link }) });
    } else if (node.type === 'image') {
      const picture = context.pictures.get(node.url);
      if (typeof picture === 'object') {
        flush();
        content.push(layOutPicture({ ...frame, style }, node, picture));
      } else {
        context.reportLoss(`the picture ${node.url.slice(0, 100)} is replaced by its text: ${picture}`);
        spans.push({ text: `[${node.alt || 'picture'}]`, style: { ...style, italics: true } });
      }
    } else spans.push({ text: textOf(node).replace(/[ \t\r\n\u2028\u2029]+/g, ' '), style });
  }

  for (const node of nodes) add(node, frame.style);
  flush();
  return content;
}
