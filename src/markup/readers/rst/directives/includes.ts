/** Directives that show another file. */
import type { Include, Node } from '../../../tree.js';
import { buildCode } from '../../constructs.js';
import { parseLineRanges } from '../../line-numbers.js';
import type { Directive, DirectiveTable } from './directive.js';

type Range = [first: number, last: number];

/** Returns the language for the name of a Pygments lexer, or `undefined` for plain text. */
export function toLanguage(lexer: string): string | undefined {
  const name = lexer.trim().split(' ')[0]?.toLowerCase() ?? '';
  return /^(?:none|text|default|guess|)$/.test(name) ? undefined : name.replace(/^(python|pycon)3$/, '$1');
}

function rangesOf({ options }: Directive): Range[] {
  // These lines count from a place that `Include` cannot name, so more of the file is shown instead of the wrong part.
  if (options.has('pyobject') || options.has('start-at')) return [];
  if (!options.has('start-line') && !options.has('end-line')) return parseLineRanges(options.get('lines') ?? '', '-');
  // The two options are the bounds of a Python slice.
  const [start, end] = [Number(options.get('start-line')) || 0, Number(options.get('end-line')) || 0];
  return [[start < 0 ? start : start + 1, end > 0 ? end : end - 1]];
}

export function buildInclude(directive: Directive, url = directive.argument.replaceAll('\n', '')): Include {
  const { options, source, line } = directive;
  const [lines, startAfter, endBefore] = [rangesOf(directive), options.get('start-after'), options.get('end-before')];
  return {
    type: 'include',
    line,
    url,
    source,
    ...(lines.length > 0 && { lines }),
    ...(startAfter && { startAfter }),
    ...(endBefore && { endBefore }),
  };
}

export const buildIncludedCode = (directive: Directive, lang: string | undefined, url?: string): Node =>
  buildCode([buildInclude(directive, url)], lang);

export const INCLUDES: DirectiveTable = {
  'include mdinclude': (directive) => {
    const { argument, options, state } = directive;
    if (/^<.*>$/.test(argument)) {
      state.usesEntities = true;
      return [];
    }
    if (!options.has('literal') && !options.has('code')) return directive.asParagraph(buildInclude(directive));
    return buildIncludedCode(directive, toLanguage(options.get('code') ?? ''));
  },
  literalinclude: (directive) => {
    const { argument, options, state } = directive;
    const lexer = options.get('language') ?? state.language ?? /\.(\w+)$/.exec(argument)?.[1] ?? '';
    return [...directive.readCaption(), buildIncludedCode(directive, toLanguage(lexer))];
  },
};
