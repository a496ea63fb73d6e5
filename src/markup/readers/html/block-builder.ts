import { type Link, type Node, type ParentNode, text, type WikiLink } from '../../tree.js';
import { isInline } from '../../walk.js';
import type { TextFormat } from './styles.js';

/** A format or link that applies to a range of text. Links are compared by identity. */
export type Mark = TextFormat | Link | WikiLink;

const WHITESPACE = /[ \t\n\r\f]+/;

/**
 * Builds the blocks of one container. Text is added in chunks, each with its marks, since HTML lets a style surround
 * blocks and be turned off again inside. The result is paragraphs, with whitespace collapsed as in a browser.
 */
export class BlockBuilder {
  private readonly blocks: Node[] = [];
  private paragraph: ParentNode | undefined;
  private openMarks: { mark: Mark; node: ParentNode }[] = [];
  /** The marks on a pending space or line breaks, which are emitted only if more content follows in the paragraph. */
  private pendingSpace: Mark[] | undefined;
  private pendingBreaks = 0;
  private pendingAnchors: Node[] = [];

  addText(value: string, marks: Mark[], line?: number): void {
    const words = value.split(WHITESPACE);
    const type = marks.includes('code') ? 'inlineCode' : 'text';
    if (words[0] === '') this.addSpace(marks);
    const collapsed = words.filter(Boolean).join(' ');
    // Word processors keep an empty paragraph open with a no-break space.
    if (collapsed === '' || (!this.paragraph && collapsed.trim() === '')) return;
    this.addInline({ type, value: collapsed }, marks, line);
    if (words.at(-1) === '') this.addSpace(marks);
  }

  addInline(node: Node, marks: Mark[], line?: number): void {
    // Two breaks in a row are how many pages end a paragraph.
    if (this.pendingBreaks > 1) this.endParagraph();
    const wrappers = marks.filter((mark) => mark !== 'code');
    const ended = this.openMarks.findIndex(
      ({ mark }) => !marks.includes(mark) || this.pendingSpace?.includes(mark) === false,
    );
    if (ended >= 0) this.openMarks.length = ended;
    const starting = wrappers.filter((mark) => !this.openMarks.some((entry) => entry.mark === mark));

    if (this.paragraph) this.flushSeparator(node.type === 'inlineCode' && starting.length === 0);
    else {
      this.paragraph = { type: 'paragraph', line, children: [] };
      this.blocks.push(this.paragraph);
    }
    for (const anchor of this.pendingAnchors.splice(0)) this.append(anchor);
    for (const mark of starting) {
      const wrapper: ParentNode = typeof mark === 'string' ? { type: mark, children: [] } : { ...mark, children: [] };
      this.append(wrapper);
      this.openMarks.push({ mark, node: wrapper });
    }
    this.append(node);
    this.pendingSpace = undefined;
    this.pendingBreaks = 0;
  }

  addBreak(marks: Mark[]): void {
    this.addSpace(marks);
    this.pendingBreaks++;
  }

  /** The anchor is held until the next content is added. */
  addAnchor(id: string): void {
    this.pendingAnchors.push({ type: 'anchor', id });
  }

  addBlock(block: Node): void {
    this.endParagraph();
    this.flushAnchors();
    this.blocks.push(block);
  }

  endParagraph(): void {
    this.paragraph = undefined;
    this.openMarks = [];
    this.pendingBreaks = 0;
  }

  finish(): Node[] {
    this.flushAnchors();
    return this.blocks;
  }

  private addSpace(marks: Mark[]): void {
    this.pendingSpace = this.pendingSpace?.filter((mark) => marks.includes(mark)) ?? marks;
  }

  private flushAnchors(): void {
    const children = this.pendingAnchors.splice(0);
    if (this.paragraph) for (const anchor of children) this.append(anchor);
    else if (children.length > 0) this.blocks.push({ type: 'paragraph', children });
  }

  private get siblings(): Node[] {
    return (this.openMarks.at(-1)?.node ?? this.paragraph)?.children ?? [];
  }

  private flushSeparator(beforeCode: boolean): void {
    const inCode = beforeCode && this.pendingSpace?.includes('code') && this.siblings.at(-1)?.type === 'inlineCode';
    if (this.pendingBreaks > 0) this.append({ type: 'break' });
    else if (this.pendingSpace) this.append({ type: inCode ? 'inlineCode' : 'text', value: ' ' });
  }

  private append(node: Node): void {
    const last = this.siblings.at(-1);
    if ((node.type === 'text' || node.type === 'inlineCode') && last?.type === node.type) last.value += node.value;
    else this.siblings.push(node);
  }
}

/** Flattens blocks into inline nodes, separated by spaces, for a parent that allows no blocks, such as a heading. */
export const flattenToInline = (blocks: Node[]): Node[] =>
  blocks.flatMap((block, index): Node[] => [...(index > 0 ? [text(' ')] : []), ...inlineContent(block)]);

function inlineContent(block: Node): Node[] {
  if (block.type === 'code' || block.type === 'math') return [{ type: 'inlineCode', value: block.value }];
  if (!('children' in block)) return [];
  return block.children.every(isInline) ? block.children : flattenToInline(block.children);
}
