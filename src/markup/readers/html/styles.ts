/** Text formatting, from tags and from the CSS that word processors and spreadsheets use instead of them. */
import type { SpanType } from '../../tree.js';
import { attribute, classesOf, type Element } from './dom.js';

export type Style = Map<string, string>;
/** The declarations for each class. */
export type StyleSheet = Map<string, Style>;
export type TextFormat = SpanType | 'code';

const CLASS_SELECTOR = /^\w*\.([\w-]+)$/;
const MONOSPACE = /^["']?(?:courier|consolas|menlo|monaco|monospace|lucida console|source code|[\w ]{1,30} mono\b)/;
const KNOWN_PROPERTY =
  /^(?:font-(?:weight|style|family)|text-(?:decoration(?:-line)?|align)|vertical-align|display|mso-(?:list|element))$/;

const TAGS_BY_FORMAT: Record<TextFormat, string[]> = {
  strong: ['b', 'strong'],
  emphasis: ['i', 'em', 'cite', 'dfn', 'var'],
  delete: ['s', 'del', 'strike'],
  underline: ['u', 'ins'],
  superscript: ['sup'],
  subscript: ['sub'],
  code: ['code', 'tt', 'kbd', 'samp'],
};
const FORMAT_BY_TAG = new Map(
  Object.entries(TAGS_BY_FORMAT).flatMap(([format, tags]) => tags.map((tag) => [tag, format as TextFormat] as const)),
);

/** Parses CSS declarations, lower-cased, keeping only the properties that the reader uses. */
export function parseStyle(declarations = ''): Style {
  const style: Style = new Map();
  for (const declaration of declarations.toLowerCase().split(';')) {
    const [property = '', value] = declaration.split(':', 2).map((part) => part.replace('!important', '').trim());
    if (value && KNOWN_PROPERTY.test(property)) style.set(property, value);
  }
  return style;
}

/** Adds to `sheet` the rules with a single class selector, which is how Excel and exported documents style text. */
export function addCssRules(sheet: StyleSheet, css: string): void {
  for (const rule of css.split('}')) {
    const [selectors = '', declarations] = rule.split('{');
    const style = parseStyle(declarations);
    for (const selector of selectors.split(',')) {
      const name = CLASS_SELECTOR.exec(selector.replace('<!--', '').trim())?.[1];
      if (name) sheet.set(name, new Map([...(sheet.get(name) ?? []), ...style]));
    }
  }
}

export const inlineStyleOf = (element: Element): Style => parseStyle(attribute(element, 'style'));

/** Returns the declarations for an element's classes, overridden by its inline style. */
export const styleOf = (element: Element, sheet: StyleSheet): Style =>
  new Map([...classesOf(element).flatMap((name) => [...(sheet.get(name) ?? [])]), ...inlineStyleOf(element)]);

export const formatOfTag = (element: Element): TextFormat | undefined => FORMAT_BY_TAG.get(element.tagName);

/** Returns the formats that a style turns on (`true`) or off (`false`). */
export function formatsOfStyle(style: Style, element: Element): Map<TextFormat, boolean> {
  const formats = new Map<TextFormat, boolean>();
  const weight = style.get('font-weight');
  const slant = style.get('font-style');
  const decoration = style.get('text-decoration') ?? style.get('text-decoration-line') ?? '';
  const family = style.get('font-family') ?? attribute(element, 'face')?.toLowerCase() ?? '';
  if (weight && weight !== 'inherit') formats.set('strong', weight.startsWith('bold') || Number(weight) >= 600);
  if (slant && slant !== 'inherit') formats.set('emphasis', slant !== 'normal');
  if (decoration.includes('underline')) formats.set('underline', true);
  if (decoration.includes('line-through')) formats.set('delete', true);
  if (style.get('vertical-align') === 'super') formats.set('superscript', true);
  if (style.get('vertical-align') === 'sub') formats.set('subscript', true);
  // Only on inline elements: a whole page in a monospace font is not code.
  if (/^(?:span|font)$/.test(element.tagName) && MONOSPACE.test(family)) formats.set('code', true);
  return formats;
}
