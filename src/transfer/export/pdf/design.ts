/** The book's measures, in points, and its colours. */
import type { Content, ContentText } from 'pdfmake/interfaces.js';

export const PAPERS = { a4: { width: 595.28, height: 841.89 }, letter: { width: 612, height: 792 } };
export const MARGINS = { side: 80, top: 72, bottom: 80 };
/** The distance between lines, as a multiple of the type's size. */
export const LEADING = 1.52;
/** The space after a block. */
export const GAP = 7;
export const COLORS = { ink: '#1c1c1c', quiet: '#666666', rule: '#cccccc', tint: '#f4f3f0', link: '#1d4f91' };

export interface Style {
  family: 'serif' | 'sans' | 'mono';
  size: number;
  bold?: boolean;
  italics?: boolean;
  /** What pdfmake takes as it is. */
  marks?: Pick<ContentText, 'color' | 'decoration' | 'sup' | 'sub' | 'link' | 'linkToDestination'>;
}

export interface Span {
  text: string;
  style: Style;
}

/** The room in which blocks are set, and what they inherit. */
export interface Frame {
  width: number;
  height: number;
  style: Style;
  gap: number;
  align?: 'left' | 'center' | 'right';
}

/** What links and bookmarks lead to. */
export type Place = { id?: string } & Pick<ContentText, 'outline' | 'outlineText' | 'outlineParentId'>;

export const BODY: Style = { family: 'serif', size: 9.75 };
export const SMALL: Style = { family: 'sans', size: 8, marks: { color: COLORS.quiet } };

export const marked = (style: Style, marks: Style['marks']): Style => ({
  ...style,
  marks: { ...style.marks, ...marks },
});

/** pdfmake keeps ids as the keys of an array, where `length` and `map` are taken. */
export const destination = (id: string): string => `to-${id}`;

/**
 * Takes no room, but starts a new page unless `height` is left on this one. That keeps a heading with its text in one
 * pass, where pdfmake's `pageBreakBefore` lays the whole book out again for each break.
 */
export function reserve(height: number, place: Place = {}): Content {
  const dejaVuLine = 1.164;
  return { ...place, text: ' ', fontSize: 1, lineHeight: height / dejaVuLine, margin: [0, 0, 0, -height] };
}

export const rule = (width: number, above: number, below: number): Content => ({
  canvas: [{ type: 'line', x1: 0, y1: 0, x2: width, y2: 0, lineWidth: 0.5, lineColor: COLORS.rule }],
  margin: [0, above, 0, below],
});
