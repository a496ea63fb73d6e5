import type { NodeOf, SpanType } from '../../tree.js';
import type { Dialect } from '../dialect.js';
import type { MarkupWriter } from '../markup-writer.js';
import { escaping, opening } from './escaping.js';
import { alignedByBlanks } from './shapes.js';
import { inNowiki, spanningRow, USEMOD, USEMOD_HAZARDS } from './usemod.js';

const PLAIN_WORDS = /^[\p{L}\p{N} ]+$/u;

/** The short marks enclose only plain words. Around anything else, a style is written with its tag. */
const tagUnlessPlain =
  (tag: string) =>
  (node: NodeOf<SpanType>, out: MarkupWriter): string | undefined => {
    const isPlain = node.children.every(
      (child) => child.type === 'text' && PLAIN_WORDS.test(child.value) && !/\p{Ll}\p{Lu}/u.test(child.value),
    );
    const isInWord =
      /[\p{L}\p{N}]$/u.test(out.before) || (out.next?.type === 'text' && /^[\p{L}\p{N}]/u.test(out.next.value));
    return isPlain && !isInWord ? undefined : `<${tag}>${out.inline(node, `<${tag}>`)}</${tag}>`;
  };

/** Oddmuse with its UseMod, Markup and Table Markup extensions. */
export const ODDMUSE: Dialect = {
  ...USEMOD,
  title: 'Oddmuse',
  escape: escaping(
    { ...USEMOD_HAZARDS, anywhere: [...USEMOD_HAZARDS.anywhere, /\*\*|\/\/|__|~~|##|%%|\{\{\{/, opening(/[*/_~]/)] },
    inNowiki,
  ),
  spans: { strong: ['*', '*'], emphasis: ['/', '/'], underline: ['_', '_'] },
  table: { row: spanningRow(alignedByBlanks), keeps: ['align', 'colSpan'] },
  nodes: {
    ...USEMOD.nodes,
    strong: tagUnlessPlain('b'),
    emphasis: tagUnlessPlain('i'),
    underline: tagUnlessPlain('u'),
    anchor: undefined,
  },
};
