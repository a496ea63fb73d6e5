/** Ways to write a construct that several dialects share, each in its own spelling. */
import { element, text } from '../../tree.js';
import type { Dialect, Handlers, Slot } from '../dialect.js';

export const markedHeading =
  (mark: string): Dialect['heading'] =>
  (depth, content) =>
    `${mark.repeat(depth)} ${content}`;

export const enclosedHeading = (depth: number, content: string): string =>
  `${'='.repeat(depth)} ${content} ${'='.repeat(depth)}`;

/** Code within a line, where the marks set only the typeface and markup is still read between them. */
export const monospaced =
  (open: string, close: string): Dialect['inlineCode'] =>
  (code, out) =>
    open + out.inline(element('code', {}, [text(code)]), open) + close;

export const indentedCode = (code: string): string => code.replace(/^(?=.)/gm, ' ');

/** A break that ends the line of the source. It would also end a style, an item, a cell or a quotation. */
export const breakAtLineEnd =
  (mark: string): Handlers['break'] =>
  (_node, { within, before }) =>
    within.at(-1) === 'paragraph' && !within.includes('blockquote') && before !== '' ? `${mark}\n` : undefined;

/** Quotations as indented paragraphs. One that holds other blocks is left to the usual way. */
export const indentedQuote =
  (mark: string): Handlers['blockquote'] =>
  (node, out) =>
    node.children.every((child) => child.type === 'paragraph')
      ? out
          .blocks(node)
          .map((paragraph) => mark + paragraph)
          .join('\n\n')
      : undefined;

/** Definition lists in which a term and its description share a line. Either may be empty. */
export const definitionLines =
  (line: (term: string, description: string) => string): Handlers['definitionList'] =>
  ({ children }, out) =>
    children
      .flatMap((entry, at) => {
        if (entry.type === 'definitionDescription')
          return children[at - 1]?.type === 'definitionTerm' ? [] : line('', out.oneLine(entry, 'a definition'));
        if (entry.type !== 'definitionTerm') return [];
        const next = children[at + 1];
        const term = out.oneLine(entry, 'a definition');
        return line(term, next?.type === 'definitionDescription' ? out.oneLine(next, 'a definition') : '').trimEnd();
      })
      .join('\n');

/** A slot's content, for markups in which a covered place is an empty cell. */
export const contentOf = ({ covered, content }: Slot): string => (covered ? '' : content);

/** Pads a cell for markups that align it by the side on which it has blanks. */
export function alignedByBlanks(slot: Slot): string {
  const content = contentOf(slot);
  if (content === '') return ' ';
  if (slot.cell.align === 'center') return ` ${content} `;
  return slot.cell.align === 'right' ? ` ${content}` : `${content} `;
}
