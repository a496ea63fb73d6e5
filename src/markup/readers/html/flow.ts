import { type Link, type Node, type ParentNode, text, type WikiLink } from '../../tree.js';
import { isInline } from '../../walk.js';
import type { Look } from './styles.js';

/** Something that applies to a stretch of text. Two links are the same mark only if they are the same object. */
export type Mark = Look | Link | WikiLink;

const BLANKS = /[ \t\n\r\f]+/;

/**
 * Collects the content of one container. Text arrives piece by piece with the marks that apply to it, since HTML lets
 * styles surround blocks and be turned off again inside. It leaves as paragraphs, with blanks as a browser shows them.
 */
export class Flow {
  private readonly blocks: Node[] = [];
  private paragraph: ParentNode | undefined;
  private open: { mark: Mark; node: ParentNode }[] = [];
  /** The marks on a blank or on breaks, which count only if more content follows in the paragraph. */
  private gap: Mark[] | undefined;
  private breaks = 0;
  private anchors: Node[] = [];

  addText(value: string, marks: Mark[], line?: number): void {
    const words = value.split(BLANKS);
    const type = marks.includes('code') ? 'inlineCode' : 'text';
    if (words[0] === '') this.addGap(marks);
    const core = words.filter(Boolean).join(' ');
    // Word processors keep an empty paragraph open with a no-break space.
    if (core === '' || (!this.paragraph && core.trim() === '')) return;
    this.addInline({ type, value: core }, marks, line);
    if (words.at(-1) === '') this.addGap(marks);
  }

  addInline(node: Node, marks: Mark[], line?: number): void {
    // Two breaks in a row are how many pages end a paragraph.
    if (this.breaks > 1) this.endParagraph();
    const wrappers = marks.filter((mark) => mark !== 'code');
    const ended = this.open.findIndex(({ mark }) => !marks.includes(mark) || this.gap?.includes(mark) === false);
    if (ended >= 0) this.open.length = ended;
    const starting = wrappers.filter((mark) => !this.open.some((one) => one.mark === mark));

    if (this.paragraph) this.separate(node.type === 'inlineCode' && starting.length === 0);
    else {
      this.paragraph = { type: 'paragraph', line, children: [] };
      this.blocks.push(this.paragraph);
    }
    for (const anchor of this.anchors.splice(0)) this.append(anchor);
    for (const mark of starting) {
      const wrapper: ParentNode = typeof mark === 'string' ? { type: mark, children: [] } : { ...mark, children: [] };
      this.append(wrapper);
      this.open.push({ mark, node: wrapper });
    }
    this.append(node);
    this.gap = undefined;
    this.breaks = 0;
  }

  addBreak(marks: Mark[]): void {
    this.addGap(marks);
    this.breaks++;
  }

  /** An anchor waits for the content that it names. */
  addAnchor(id: string): void {
    this.anchors.push({ type: 'anchor', id });
  }

  addBlock(block: Node): void {
    this.endParagraph();
    this.placeAnchors();
    this.blocks.push(block);
  }

  endParagraph(): void {
    this.paragraph = undefined;
    this.open = [];
    this.breaks = 0;
  }

  finish(): Node[] {
    this.placeAnchors();
    return this.blocks;
  }

  private addGap(marks: Mark[]): void {
    this.gap = this.gap?.filter((mark) => marks.includes(mark)) ?? marks;
  }

  private placeAnchors(): void {
    const children = this.anchors.splice(0);
    if (this.paragraph) for (const anchor of children) this.append(anchor);
    else if (children.length > 0) this.blocks.push({ type: 'paragraph', children });
  }

  private get siblings(): Node[] {
    return (this.open.at(-1)?.node ?? this.paragraph)?.children ?? [];
  }

  private separate(beforeCode: boolean): void {
    const inCode = beforeCode && this.gap?.includes('code') && this.siblings.at(-1)?.type === 'inlineCode';
    if (this.breaks > 0) this.append({ type: 'break' });
    else if (this.gap) this.append({ type: inCode ? 'inlineCode' : 'text', value: ' ' });
  }

  private append(node: Node): void {
    const last = this.siblings.at(-1);
    if ((node.type === 'text' || node.type === 'inlineCode') && last?.type === node.type) last.value += node.value;
    else this.siblings.push(node);
  }
}

/** Blocks as the content of a place that holds only inline nodes, such as a heading. */
export const asLine = (blocks: Node[]): Node[] =>
  blocks.flatMap((block, at): Node[] => [...(at > 0 ? [text(' ')] : []), ...inlineContent(block)]);

function inlineContent(block: Node): Node[] {
  if (block.type === 'code' || block.type === 'math') return [{ type: 'inlineCode', value: block.value }];
  if (!('children' in block)) return [];
  return block.children.every(isInline) ? block.children : asLine(block.children);
}
