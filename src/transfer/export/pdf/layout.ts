/** Page dimensions in points, colours, and the types and spacers that all PDF layout shares. */
import type { Content, ContentText } from 'pdfmake/interfaces.js';

export const PAPERS = { a4: { width: 595.28, height: 841.89 }, letter: { width: 612, height: 792 } };
export const MARGINS = { side: 80, top: 72, bottom: 80 };
/** The distance between lines, as a multiple of the font size. */
export const LEADING = 1.52;
/** The space after a block. */
export const GAP = 7;
export const COLORS = { ink: '#1c1c1c', quiet: '#666666', rule: '#cccccc', tint: '#f4f3f0', link: '#1d4f91' };

export interface Style {
  family: 'serif' | 'sans' | 'mono';
  size: number;
  bold?: boolean;
  italics?: boolean;
  /** Passed to pdfmake unchanged. */
  attributes?: Pick<ContentText, 'color' | 'decoration' | 'sup' | 'sub' | 'link' | 'linkToDestination'>;
}

export interface Span {
  text: string;
  style: Style;
}

/** The space available to blocks, and the style that they inherit. */
export interface Frame {
  width: number;
  height: number;
  style: Style;
  gap: number;
  align?: 'left' | 'center' | 'right';
}

/** The target of links and bookmarks. */
export type Anchor = { id?: string } & Pick<ContentText, 'outline' | 'outlineText' | 'outlineParentId'>;

export const BODY: Style = { family: 'serif', size: 9.75 };
export const SMALL: Style = { family: 'sans', size: 8, attributes: { color: COLORS.quiet } };

export const withAttributes = (style: Style, attributes: Style['attributes']): Style => ({
  ...style,
  attributes: { ...style.attributes, ...attributes },
});

/** Prefixes an id, because pdfmake uses ids as keys of an array, where `length` and `map` are taken. */
export const destinationName = (id: string): string => `to-${id}`;

/**
 * Returns a zero-height block that starts a new page unless `height` is left on this one. That keeps a heading with its
 * text in one pass, whereas pdfmake's `pageBreakBefore` lays the whole book out again for each break.
 */
export function reserveSpace(height: number, anchor: Anchor = {}): Content {
  const dejaVuLineHeight = 1.164;
  return { ...anchor, text: ' ', fontSize: 1, lineHeight: height / dejaVuLineHeight, margin: [0, 0, 0, -height] };
}

export const horizontalRule = (width: number, above: number, below: number): Content => ({
  canvas: [{ type: 'line', x1: 0, y1: 0, x2: width, y2: 0, lineWidth: 0.5, lineColor: COLORS.rule }],
  margin: [0, above, 0, below],
});
