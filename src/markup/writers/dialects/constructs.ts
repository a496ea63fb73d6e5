/** Builders for constructs that several dialects share, each with its own markers. */
import { element, text } from '../../tree.js';
import type { Dialect, Handlers } from '../dialect.js';
import type { Slot } from '../grid.js';

export const prefixedHeading =
  (marker: string): Dialect['heading'] =>
  (depth, content) =>
    `${marker.repeat(depth)} ${content}`;

export const enclosedHeading = (depth: number, content: string): string =>
  `${'='.repeat(depth)} ${content} ${'='.repeat(depth)}`;

/** Inline code whose markers only set the typeface. Markup is still parsed between them, so the code is escaped. */
export const monospaced =
  (open: string, close: string): Dialect['inlineCode'] =>
  (code, out) =>
    open + out.renderInline(element('code', {}, [text(code)]), open) + close;

export const indentCode = (code: string): string => code.replace(/^(?=.)/gm, ' ');

/** Writes a break as `marker` and a newline, except where a newline would end a style, item, cell or quotation. */
export const lineEndBreakHandler =
  (marker: string): Handlers['break'] =>
  (_node, { ancestors, before }) =>
    ancestors.at(-1) === 'paragraph' && !ancestors.includes('blockquote') && before !== '' ? `${marker}\n` : undefined;

/** Writes a quotation as indented paragraphs. One that contains other blocks goes to the default handler. */
export const indentedQuoteHandler =
  (marker: string): Handlers['blockquote'] =>
  (node, out) =>
    node.children.every((child) => child.type === 'paragraph')
      ? out
          .renderBlocks(node)
          .map((paragraph) => marker + paragraph)
          .join('\n\n')
      : undefined;

/** Writes each term on one line with its description. Either may be empty. */
export const definitionLineHandler =
  (formatLine: (term: string, description: string) => string): Handlers['definitionList'] =>
  ({ children }, out) =>
    children
      .flatMap((entry, at) => {
        if (entry.type === 'definitionDescription')
          return children[at - 1]?.type === 'definitionTerm'
            ? []
            : formatLine('', out.renderOneLine(entry, 'a definition'));
        if (entry.type !== 'definitionTerm') return [];
        const next = children[at + 1];
        const term = out.renderOneLine(entry, 'a definition');
        return formatLine(
          term,
          next?.type === 'definitionDescription' ? out.renderOneLine(next, 'a definition') : '',
        ).trimEnd();
      })
      .join('\n');

/** Returns a slot's content, or the empty string if the slot is covered. */
export const contentOf = ({ covered, content }: Slot): string => (covered ? '' : content);

/** Pads a cell for markups in which the position of the spaces sets the alignment. */
export function padForAlignment(slot: Slot): string {
  const content = contentOf(slot);
  if (content === '') return ' ';
  if (slot.cell.align === 'center') return ` ${content} `;
  return slot.cell.align === 'right' ? ` ${content}` : `${content} `;
}
