import { type Node, text } from '../../../../tree.js';
import { buildAlert, findAlertKind } from '../../../constructs.js';
import { findAttribute, type HtmlElement, replaceHtmlElements } from '../../../raw-html/elements.js';
import type { SyntaxExtension } from '../extension.js';

/** Captions are Markdown, but hardly ever use more of it than code spans and emphasis. */
const readCaption = (caption: string): Node[] =>
  caption.split(/(`[^`]+`|\*[^*`]+\*|\b_[^_`]+_\b)/).map((part, index): Node => {
    if (index % 2 === 0) return text(part);
    const value = part.slice(1, -1);
    return part.startsWith('`') ? { type: 'inlineCode', value } : { type: 'emphasis', children: [text(value)] };
  });

function readListing({ attributes, content, line }: HtmlElement): Node[] {
  const [number, file, caption] = ['number', 'file-name', 'caption'].map((name) => findAttribute(attributes, name));
  const above: Node[] = file ? [{ type: 'inlineCode', value: file }] : [];
  if (number) above.unshift({ type: 'anchor', id: `listing-${number}` });
  const label = [number && `Listing ${number}`, caption].filter(Boolean).join(': ');
  const below: Node[] = label ? [{ type: 'emphasis', children: readCaption(label) }] : [];
  const toParagraph = (children: Node[]): Node[] =>
    children.length > 0 ? [{ type: 'paragraph', children, line }] : [];
  return [...toParagraph(above), ...content(), ...toParagraph(below)];
}

function readElement(element: HtmlElement): Node[] | undefined {
  const { name, attributes, isBlock, content, line } = element;
  if (isBlock && name === 'listing') return readListing(element);
  const classes = findAttribute(attributes, 'class')?.split(/\s+/) ?? [];
  if (classes.includes('hidden')) return [];
  const kind = isBlock && name === 'div' ? classes.find((one) => findAlertKind(one) === one) : undefined;
  const blocks = kind ? content() : [];
  return kind && blocks.length > 0 ? [{ ...buildAlert(kind, blocks), line }] : undefined;
}

/** mdBook's `<div class="warning">` and `class="hidden"`, and the Rust book's `<Listing>`. */
export const mdbookHtml: SyntaxExtension = {
  transform(root, source) {
    if (/class=|<Listing/.test(source)) replaceHtmlElements(root, { element: readElement });
  },
};
