import type { Column, Content } from 'pdfmake/interfaces.js';
import { headingText } from '../../../markup/headings.js';
import type { AlertKind, Footnote, Heading, List, Node } from '../../../markup/tree.js';
import { asBlocks, textOf } from '../../../markup/walk.js';
import { isRightToLeft } from './bidi.js';
import { type ChapterContext, layOutInlines, MATH_LOSS, noteDestination } from './inline.js';
import {
  type Anchor,
  COLORS,
  destinationName,
  type Frame,
  horizontalRule,
  reserveSpace,
  withAttributes,
} from './layout.js';
import { layOutTable } from './table.js';
import { layOutCode, layOutPlainText } from './text.js';

const HEADING_SIZES = [14, 11.5, 10];
const BULLETS = ['•', '◦', '▪'];
/** Content is not indented to less than this width, so that deep nesting stays on the page. */
const MIN_WIDTH = 70;
const ALERTS: Record<AlertKind, { label: string; bar: string; fill: string }> = {
  note: { label: 'Note', bar: '#2b62a8', fill: '#f0f5fb' },
  tip: { label: 'Tip', bar: '#2c7440', fill: '#f0f7f1' },
  important: { label: 'Important', bar: '#6b46a8', fill: '#f5f2fa' },
  warning: { label: 'Warning', bar: '#8f6200', fill: '#fcf7ea' },
  caution: { label: 'Caution', bar: '#b0302c', fill: '#fcf1f0' },
};

/** Lays out the blocks of one chapter. */
export class BlockLayout {
  /** The enclosing headings, which are the ancestors of the next bookmark. */
  private readonly headingStack: Heading[] = [];
  private listDepth = 0;

  constructor(private readonly context: ChapterContext) {}

  blocks(nodes: Node[], frame: Frame): Content[] {
    return asBlocks(nodes).map((node) => ({ stack: [this.block(node, frame)], margin: [0, 0, 0, frame.gap] }));
  }

  footnotes(notes: Footnote[], outer: Frame): Content[] {
    const frame = { ...outer, gap: 3, style: { ...outer.style, size: 8.25 } };
    const items = notes.flatMap((note) => [
      reserveSpace(14, { id: noteDestination(this.context, note.identifier) }),
      this.withMarker(`${note.identifier}.`, 24, note, frame),
    ]);
    return items.length > 0 ? [reserveSpace(45), horizontalRule(frame.width / 4, 12, 8), ...items] : [];
  }

  private block(node: Node, frame: Frame): Content {
    switch (node.type) {
      case 'paragraph':
        return layOutInlines(node.children, frame, this.context);
      case 'heading':
        return this.heading(node, frame);
      case 'list':
        return this.list(node, frame);
      case 'table':
        return layOutTable(node, frame, this.context, (nodes, cell) => this.blocks(nodes, cell));
      case 'thematicBreak':
        return horizontalRule(frame.width, 6, 8);
      case 'code':
      case 'math': {
        if (node.type === 'math') this.context.reportLoss(MATH_LOSS);
        const style = { family: 'mono', size: Math.min(8, frame.style.size) } as const;
        return panel({ fill: COLORS.tint }, { ...frame, style }, (inner) =>
          layOutCode(node.value, inner, this.context.fonts),
        );
      }
      case 'blockquote':
        return panel({ bar: COLORS.rule, fromRight: isRightToLeft(textOf(node)) }, frame, (inner) =>
          this.nestedBlocks(node.children, { ...inner, style: withAttributes(inner.style, { color: '#444444' }) }),
        );
      case 'alert': {
        const { label, bar, fill } = ALERTS[node.kind];
        const style = { family: 'sans', size: 8.5, bold: true, marks: { color: bar } } as const;
        return panel({ bar, fill }, frame, (inner) => [
          layOutPlainText(label, { ...inner, style }, this.context.fonts),
          ...this.nestedBlocks(node.children, inner),
        ]);
      }
      case 'definitionList':
        return this.blocks(node.children, { ...frame, gap: 2 });
      case 'definitionTerm':
        return [
          reserveSpace(34),
          ...layOutInlines(node.children, { ...frame, style: { ...frame.style, bold: true } }, this.context),
        ];
      case 'definitionDescription':
        return this.withMarker('', 18, node, frame);
      default:
        return 'children' in node
          ? this.blocks(node.children, frame)
          : layOutPlainText(textOf(node), frame, this.context.fonts);
    }
  }

  /** Blocks without a gap after the last. */
  private nestedBlocks(nodes: Node[], frame: Frame): Content[] {
    const blocks = asBlocks(nodes);
    return [...this.blocks(blocks.slice(0, -1), frame), ...blocks.slice(-1).map((last) => this.block(last, frame))];
  }

  private heading(node: Heading, frame: Frame): Content {
    while ((this.headingStack.at(-1)?.depth ?? 0) >= node.depth) this.headingStack.pop();
    const bookmark: Anchor = {
      id: node.id && destinationName(node.id),
      outline: true,
      outlineText: headingText(node),
      outlineParentId: destinationName(this.headingStack.at(-1)?.id ?? this.context.chapterId),
    };
    this.headingStack.push(node);
    const size = HEADING_SIZES[node.depth - 2] ?? 9;
    const content = layOutInlines(
      node.children,
      { ...frame, style: { family: 'sans', size, bold: true } },
      this.context,
    );
    return [reserveSpace(size * 2.5 + 62, bookmark), { stack: content, margin: [0, size * 0.75, 0, -frame.gap / 2] }];
  }

  private list({ children, ordered, spread, start = 1 }: List, outer: Frame): Content {
    const frame = { ...outer, gap: spread ? outer.gap : 2 };
    const indent = frame.style.size * (ordered ? 1.3 + 0.65 * String(start + children.length - 1).length : 1.8);
    const bullet = BULLETS[this.listDepth++ % BULLETS.length] as string;
    const items = children.map((item, index): Content => {
      const checked = item.type === 'listItem' ? item.checked : undefined;
      const marker = checked === undefined ? (ordered ? `${start + index}.` : bullet) : checked ? '☑' : '☐';
      return { stack: [this.withMarker(marker, indent, item, frame)], margin: [0, index > 0 ? frame.gap : 0, 0, 0] };
    });
    this.listDepth--;
    return items;
  }

  /** Lays out a node's blocks with a marker beside them, on the right for right-to-left text. */
  private withMarker(marker: string, indent: number, node: Node, frame: Frame): Content {
    const children = 'children' in node ? node.children : [node];
    const { fonts } = this.context;
    const width = frame.width - indent;
    if (width < Math.min(MIN_WIDTH, indent * 2))
      return [layOutPlainText(marker, frame, fonts), ...this.nestedBlocks(children, frame)];
    const isRtl = isRightToLeft(textOf(node));
    const text = fonts.toRuns({ text: isRtl ? marker.replace(/^(.*)\.$/, '.$1') : marker, style: frame.style });
    const columns: Column[] = [
      { width: indent, text, alignment: isRtl ? 'left' : 'right', margin: isRtl ? [5, 0, 0, 0] : [0, 0, 5, 0] },
      { width, stack: this.nestedBlocks(children, { ...frame, width }) },
    ];
    return [reserveSpace(frame.style.size * 1.7), { columns: isRtl ? columns.reverse() : columns }];
  }
}

/** Lays out content on a background or beside a bar. It may span pages. */
function panel(
  { bar, fill, fromRight: isRtl }: { bar?: string; fill?: string; fromRight?: boolean },
  frame: Frame,
  layOutContent: (inner: Frame) => Content[],
): Content {
  const [padding, barWidth] = [9, bar ? 2 : 0];
  const width = frame.width - 2 * padding - barWidth;
  if (width < MIN_WIDTH) return layOutContent(frame);
  return [
    reserveSpace(40),
    {
      table: { widths: [width], body: [[{ stack: layOutContent({ ...frame, width }), fillColor: fill }]] },
      layout: {
        hLineWidth: () => 0,
        vLineWidth: (index) => (index === (isRtl ? 1 : 0) ? barWidth : 0),
        vLineColor: () => bar ?? COLORS.rule,
        paddingLeft: () => padding,
        paddingRight: () => padding,
        paddingTop: () => (fill ? 7 : 2),
        paddingBottom: () => (fill ? 4 : 0),
      },
      margin: [0, 0, 0, 3],
    },
  ];
}
