/** The classes, styles, languages and alignments that may follow Textile's markers. The tree keeps few of them. */
import type { Alignment } from '../../tree.js';

export const ATTRIBUTE_GROUP = /\([^()\n]{1,100}\)|\{[^{}\n]{1,300}\}|\[[\w-]{1,12}\]/g;
const ALIGNMENTS: Record<string, Alignment> = { '<': 'left', '=': 'center', '>': 'right' };

/** Regex source, without capture groups. */
export const ATTRIBUTES = `(?:${ATTRIBUTE_GROUP.source}|[<>=()]){0,8}`;
export const CELL_ATTRIBUTES = `(?:${ATTRIBUTE_GROUP.source}|[<>=^~_]|[\\\\/]\\d{1,3}){1,8}`;

/** Removes `(class)`, `{style}` and `[language]`, leaving modifiers such as `<`, `_` and `\2`. */
export const stripGroups = (attributes: string): string => attributes.replace(ATTRIBUTE_GROUP, '');

/** Justified text, `<>`, has no alignment in the tree. */
export const alignmentOf = (attributes: string): Alignment | undefined =>
  ALIGNMENTS[stripGroups(attributes).replace(/[^<=>]/g, '')];

export const classOf = (attributes: string): string | undefined => /\((?:language-)?([\w+-]+)/.exec(attributes)?.[1];

export const idOf = (attributes: string): string | undefined => /\([^()#]*#([^()]+)\)/.exec(attributes)?.[1];

export const cssLengthOf = (attributes: string, property: 'width' | 'height'): string | undefined =>
  new RegExp(`[{;\\s]${property}:\\s*(\\d+%?)`).exec(attributes)?.[1];
