import type { NodeOf, SpanType } from '../../tree.js';
import type { Dialect, WriterState } from '../dialect.js';
import { padForAlignment } from './constructs.js';
import { atWordStart, createEscaper } from './escaping.js';
import { spanningRow, USEMOD, USEMOD_ESCAPE_RULES, wrapInNowiki } from './usemod.js';

const PLAIN_WORDS = /^[\p{L}\p{N} ]+$/u;

/** The short markers work only around plain words. Any other content is wrapped in the HTML tag. */
const tagUnlessPlainHandler =
  (tag: string) =>
  (node: NodeOf<SpanType>, out: WriterState): string | undefined => {
    const isPlain = node.children.every(
      (child) => child.type === 'text' && PLAIN_WORDS.test(child.value) && !/\p{Ll}\p{Lu}/u.test(child.value),
    );
    const isInWord =
      /[\p{L}\p{N}]$/u.test(out.before) || (out.next?.type === 'text' && /^[\p{L}\p{N}]/u.test(out.next.value));
    return isPlain && !isInWord ? undefined : `<${tag}>${out.renderInline(node, `<${tag}>`)}</${tag}>`;
  };

/** Oddmuse with its UseMod, Markup and Table Markup extensions. */
export const ODDMUSE: Dialect = {
  ...USEMOD,
  title: 'Oddmuse',
  escape: createEscaper(
    {
      ...USEMOD_ESCAPE_RULES,
      anywhere: [...USEMOD_ESCAPE_RULES.anywhere, /\*\*|\/\/|__|~~|##|%%|\{\{\{/, atWordStart(/[*/_~]/)],
    },
    wrapInNowiki,
  ),
  spans: { strong: ['*', '*'], emphasis: ['/', '/'], underline: ['_', '_'] },
  table: { row: spanningRow(padForAlignment), cellAttributes: ['align', 'colSpan'] },
  handlers: {
    ...USEMOD.handlers,
    strong: tagUnlessPlainHandler('b'),
    emphasis: tagUnlessPlainHandler('i'),
    underline: tagUnlessPlainHandler('u'),
    anchor: undefined,
  },
};
