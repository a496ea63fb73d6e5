import type { Column, Content } from 'pdfmake/interfaces.js';
import { headingText } from '../../../markup/headings.js';
import type { AlertKind, Footnote, Heading, List, Node } from '../../../markup/tree.js';
import { asBlocks, textOf } from '../../../markup/walk.js';
import { readsFromRight } from './bidi.js';
import { COLORS, destination, type Frame, marked, type Place, reserve, rule } from './design.js';
import { inlines, MATH_LOSS, noteDestination, type Setting } from './inline.js';
import { table } from './table.js';
import { codeLines, plain } from './text.js';

const HEADING_SIZES = [14, 11.5, 10];
const BULLETS = ['•', '◦', '▪'];
/** What is nested deeper is indented no further, so that it stays on the page. */
const NARROWEST = 70;
const ALERTS: Record<AlertKind, { label: string; bar: string; fill: string }> = {
  note: { label: 'Note', bar: '#2b62a8', fill: '#f0f5fb' },
  tip: { label: 'Tip', bar: '#2c7440', fill: '#f0f7f1' },
  important: { label: 'Important', bar: '#6b46a8', fill: '#f5f2fa' },
  warning: { label: 'Warning', bar: '#8f6200', fill: '#fcf7ea' },
  caution: { label: 'Caution', bar: '#b0302c', fill: '#fcf1f0' },
};

/** Sets the blocks of one chapter. */
export class BlockSetter {
  /** The headings above the current place, which are its bookmark's ancestors. */
  private readonly above: Heading[] = [];
  private listDepth = 0;

  constructor(private readonly setting: Setting) {}

  blocks(nodes: Node[], frame: Frame): Content[] {
    return asBlocks(nodes).map((node) => ({ stack: [this.block(node, frame)], margin: [0, 0, 0, frame.gap] }));
  }

  footnotes(notes: Footnote[], outer: Frame): Content[] {
    const frame = { ...outer, gap: 3, style: { ...outer.style, size: 8.25 } };
    const items = notes.flatMap((note) => [
      reserve(14, { id: noteDestination(this.setting, note.identifier) }),
      this.hanging(`${note.identifier}.`, 24, note, frame),
    ]);
    return items.length > 0 ? [reserve(45), rule(frame.width / 4, 12, 8), ...items] : [];
  }

  private block(node: Node, frame: Frame): Content {
    switch (node.type) {
      case 'paragraph':
        return inlines(node.children, frame, this.setting);
      case 'heading':
        return this.heading(node, frame);
      case 'list':
        return this.list(node, frame);
      case 'table':
        return table(node, frame, this.setting, (nodes, cell) => this.blocks(nodes, cell));
      case 'thematicBreak':
        return rule(frame.width, 6, 8);
      case 'code':
      case 'math': {
        if (node.type === 'math') this.setting.lose(MATH_LOSS);
        const style = { family: 'mono', size: Math.min(8, frame.style.size) } as const;
        return panel({ fill: COLORS.tint }, { ...frame, style }, (inner) =>
          codeLines(node.value, inner, this.setting.fonts),
        );
      }
      case 'blockquote':
        return panel({ bar: COLORS.rule, fromRight: readsFromRight(textOf(node)) }, frame, (inner) =>
          this.enclosed(node.children, { ...inner, style: marked(inner.style, { color: '#444444' }) }),
        );
      case 'alert': {
        const { label, bar, fill } = ALERTS[node.kind];
        const style = { family: 'sans', size: 8.5, bold: true, marks: { color: bar } } as const;
        return panel({ bar, fill }, frame, (inner) => [
          plain(label, { ...inner, style }, this.setting.fonts),
          ...this.enclosed(node.children, inner),
        ]);
      }
      case 'definitionList':
        return this.blocks(node.children, { ...frame, gap: 2 });
      case 'definitionTerm':
        return [
          reserve(34),
          ...inlines(node.children, { ...frame, style: { ...frame.style, bold: true } }, this.setting),
        ];
      case 'definitionDescription':
        return this.hanging('', 18, node, frame);
      default:
        return 'children' in node ? this.blocks(node.children, frame) : plain(textOf(node), frame, this.setting.fonts);
    }
  }

  /** Blocks without a gap after the last. */
  private enclosed(nodes: Node[], frame: Frame): Content[] {
    const blocks = asBlocks(nodes);
    return [...this.blocks(blocks.slice(0, -1), frame), ...blocks.slice(-1).map((last) => this.block(last, frame))];
  }

  private heading(node: Heading, frame: Frame): Content {
    while ((this.above.at(-1)?.depth ?? 0) >= node.depth) this.above.pop();
    const bookmark: Place = {
      id: node.id && destination(node.id),
      outline: true,
      outlineText: headingText(node),
      outlineParentId: destination(this.above.at(-1)?.id ?? this.setting.chapterId),
    };
    this.above.push(node);
    const size = HEADING_SIZES[node.depth - 2] ?? 9;
    const words = inlines(node.children, { ...frame, style: { family: 'sans', size, bold: true } }, this.setting);
    return [reserve(size * 2.5 + 62, bookmark), { stack: words, margin: [0, size * 0.75, 0, -frame.gap / 2] }];
  }

  private list({ children, ordered, spread, start = 1 }: List, outer: Frame): Content {
    const frame = { ...outer, gap: spread ? outer.gap : 2 };
    const indent = frame.style.size * (ordered ? 1.3 + 0.65 * String(start + children.length - 1).length : 1.8);
    const bullet = BULLETS[this.listDepth++ % BULLETS.length] as string;
    const items = children.map((item, at): Content => {
      const checked = item.type === 'listItem' ? item.checked : undefined;
      const marker = checked === undefined ? (ordered ? `${start + at}.` : bullet) : checked ? '☑' : '☐';
      return { stack: [this.hanging(marker, indent, item, frame)], margin: [0, at > 0 ? frame.gap : 0, 0, 0] };
    });
    this.listDepth--;
    return items;
  }

  /** A node's blocks with a marker beside them, on the side from which they are read. */
  private hanging(marker: string, indent: number, node: Node, frame: Frame): Content {
    const children = 'children' in node ? node.children : [node];
    const { fonts } = this.setting;
    const width = frame.width - indent;
    if (width < Math.min(NARROWEST, indent * 2))
      return [plain(marker, frame, fonts), ...this.enclosed(children, frame)];
    const fromRight = readsFromRight(textOf(node));
    const text = fonts.runs({ text: fromRight ? marker.replace(/^(.*)\.$/, '.$1') : marker, style: frame.style });
    const columns: Column[] = [
      { width: indent, text, alignment: fromRight ? 'left' : 'right', margin: fromRight ? [5, 0, 0, 0] : [0, 0, 5, 0] },
      { width, stack: this.enclosed(children, { ...frame, width }) },
    ];
    return [reserve(frame.style.size * 1.7), { columns: fromRight ? columns.reverse() : columns }];
  }
}

/** Content on a tint or beside a bar, which may go on over pages. */
function panel(
  { bar, fill, fromRight }: { bar?: string; fill?: string; fromRight?: boolean },
  frame: Frame,
  contentIn: (inner: Frame) => Content[],
): Content {
  const [padding, barWidth] = [9, bar ? 2 : 0];
  const width = frame.width - 2 * padding - barWidth;
  if (width < NARROWEST) return contentIn(frame);
  return [
    reserve(40),
    {
      table: { widths: [width], body: [[{ stack: contentIn({ ...frame, width }), fillColor: fill }]] },
      layout: {
        hLineWidth: () => 0,
        vLineWidth: (at) => (at === (fromRight ? 1 : 0) ? barWidth : 0),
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
