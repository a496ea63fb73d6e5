/** Definitions that both dialects use for what has no name. */
import { text } from '../../../tree.js';
import type { Args, Definition, Tag } from './types.js';

const NO_ARGS: Args = new Map();

/** A comment, or anything else that shows nothing. */
export const HIDDEN: Definition = { build: () => [], isBlock: true, toUrl: () => '' };

/** Returns the definition of something that stands for this text, in code too. */
export const literal = (value: string): Definition => ({
  build: () => [text(value)],
  toUrl: () => value,
  toCode: () => text(value),
});

export const leafTag = (start: number, end: number, definition?: Definition): Tag => ({
  start,
  end,
  kind: 'leaf',
  name: '',
  args: NO_ARGS,
  definition,
});
