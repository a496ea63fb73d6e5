import type { Content } from 'pdfmake/interfaces.js';
import type { Node } from '../../../markup/tree.js';
import { textOf } from '../../../markup/walk.js';
import { COLORS, destination, type Frame, marked, reserve, type Span, type Style } from './design.js';
import type { Fonts } from './fonts.js';
import { type Pictures, placed } from './pictures.js';
import { paragraphOf } from './text.js';

/** What setting one chapter needs. */
export interface Setting {
  chapterId: string;
  /** The identifiers of its footnotes. */
  notes: Set<string>;
  fonts: Fonts;
  pictures: Pictures;
  lose(what: string): void;
}

export const MATH_LOSS = 'formulas are shown as their TeX source';
export const noteDestination = ({ chapterId }: Setting, identifier: string): string =>
  destination(`${chapterId}.note-${identifier}`);

const STYLES: { [Type in Node['type']]?: (style: Style) => Style } = {
  emphasis: (style) => ({ ...style, italics: !style.italics }),
  strong: (style) => ({ ...style, bold: true }),
  delete: (style) => marked(style, { decoration: 'lineThrough' }),
  underline: (style) => marked(style, { decoration: 'underline' }),
  superscript: (style) => marked(style, { sup: true }),
  subscript: (style) => marked(style, { sub: true }),
  inlineCode: (style) => ({ ...style, family: 'mono', size: style.size * 0.94 }),
  inlineMath: (style) => ({ ...style, italics: true }),
};

function linked(url: string, style: Style, setting: Setting): Style {
  if (url.startsWith('#')) return marked(style, { color: COLORS.link, linkToDestination: destination(url.slice(1)) });
  const address = url.replace(/^\/\//, 'https://');
  if (URL.canParse(address) && !url.startsWith('data:'))
    return marked(style, { color: COLORS.link, link: new URL(address).href });
  setting.lose(`the link to ${url.slice(0, 100)} is plain text, as the PDF holds no attached files`);
  return style;
}

/** Sets inline nodes. pdfmake has no pictures within a line, so each divides the paragraph. */
export function inlines(nodes: Node[], frame: Frame, setting: Setting): Content[] {
  const content: Content[] = [];
  let spans: Span[] = [];

  function flush(): void {
    if (spans.some(({ text }) => text.trim())) content.push(paragraphOf(spans, frame, setting.fonts));
    spans = [];
  }

  function add(node: Node, inherited: Style): void {
    const style =
      node.type === 'link' ? linked(node.url, inherited, setting) : (STYLES[node.type]?.(inherited) ?? inherited);
    if (node.type === 'inlineMath') setting.lose(MATH_LOSS);
    if ('children' in node) for (const child of node.children) add(child, style);
    else if (node.type === 'break') spans.push({ text: '\n', style });
    else if (node.type === 'anchor') content.push(reserve(style.size * 2, { id: destination(node.id) }));
    else if (node.type === 'footnoteReference') {
      const link = setting.notes.has(node.identifier) && {
        linkToDestination: noteDestination(setting, node.identifier),
      };
      spans.push({ text: node.identifier, style: marked(style, { sup: true, color: COLORS.link, ...link }) });
    } else if (node.type === 'image') {
      const picture = setting.pictures.get(node.url);
      if (typeof picture === 'object') {
        flush();
        content.push(placed({ ...frame, style }, node, picture));
      } else {
        setting.lose(`the picture ${node.url.slice(0, 100)} is replaced by its text: ${picture}`);
        spans.push({ text: `[${node.alt || 'picture'}]`, style: { ...style, italics: true } });
      }
    } else spans.push({ text: textOf(node).replace(/[ \t\r\n\u2028\u2029]+/g, ' '), style });
  }

  for (const node of nodes) add(node, frame.style);
  flush();
  return content;
}
