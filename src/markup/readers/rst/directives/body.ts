/** Directives that arrange or select ordinary content. */
import type { Node } from '../../../tree.js';
import { textOf } from '../../../walk.js';
import { asParagraph } from '../../lists.js';
import { isEmpty, isIndented, takeBlock } from '../lines.js';
import { buildDefinition } from '../lists.js';
import { normalizeName, readBody, readInline } from '../state.js';
import { joinWithBreaks, readQuotes } from '../text-blocks.js';
import type { Directive, DirectiveTable } from './directive.js';

const OTHER_BUILDER = /^(?:(?:format|builder)_)?(?:latex|latexpdf|pdf|man|texinfo|text|epub|xml|gettext|rinoh)$/;

/** Whether an expression of `only` rules out HTML. Tags that a project sets for itself count as set. */
function excludesHtml(expression: string): boolean {
  const isFalse = (term: string): boolean => OTHER_BUILDER.test(term) || /^not (?:format_|builder_)?html$/.test(term);
  if (expression.includes('not (')) return /^not \([^()]*\)$/.test(expression) && /\bhtml\b/.test(expression);
  const alternatives = expression.replace(/[()]/g, '').split(' or ');
  return alternatives.every((alternative) => alternative.split(' and ').some(isFalse));
}

/** Unlike in a definition list, several terms can share one definition. What follows ` : ` is a key for the index. */
function readGlossary({ body, state }: Directive): Node {
  const entries: Node[][] = [];
  for (body.takeWhile(isEmpty); body.peek() !== undefined; ) {
    const line = body.lineNumber;
    const written = body.takeWhile((next) => !isEmpty(next) && !isIndented(next));
    const isComment = written.length > 0 && written.every((term) => /^\.\.(?: |$)/.test(term));
    const block = takeBlock(body);
    if (isComment) continue;
    const terms = written
      .filter((term) => !term.startsWith('.. '))
      .map((term): Node[] => {
        const nodes = readInline(term.split(' : ')[0] ?? '', line, body);
        const id = `term-${normalizeName(nodes.map(textOf).join(''))}`;
        state.glossaryTerms.add(id);
        return [{ type: 'anchor', id }, ...nodes];
      });
    entries.push(buildDefinition(terms, readBody(block), line));
  }
  return { type: 'definitionList', children: entries.flat() };
}

export const BODY_ELEMENTS: DirectiveTable = {
  'container rst-class cssclass ifconfig': (directive) => readBody(directive.afterFirstLine),
  'compound hlist acks header footer': (directive) => readBody(directive.body),
  only: (directive) =>
    excludesHtml(normalizeName(directive.argumentLines[0] ?? '')) ? [] : readBody(directive.afterFirstLine),
  'rubric centered': (directive) => [...directive.readTitle(), ...directive.readContent()],
  'epigraph highlights pull-quote': (directive) => readQuotes(directive.body),
  'line-block': (directive) => {
    const rows = directive.body.lines.filter(Boolean).map((line) => directive.readInline(line));
    return asParagraph(joinWithBreaks(rows), directive.line);
  },
  glossary: readGlossary,
};
