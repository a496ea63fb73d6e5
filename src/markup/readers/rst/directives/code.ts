/** Directives whose content is code, a diagram or a formula. */
import type { Node } from '../../../tree.js';
import { buildCode } from '../../constructs.js';
import { joinLines } from '../lines.js';
import type { Directive, DirectiveHandler, DirectiveTable } from './directive.js';
import { buildIncludedCode, toLanguage } from './includes.js';

const captioned = (directive: Directive, value: string, lang: string | undefined): Node[] =>
  directive.options.has('hide') ? [] : [...directive.readCaption(), buildCode(value, lang)];

const codeIn =
  (lang: string | undefined): DirectiveHandler =>
  (directive) =>
    captioned(directive, joinLines(directive.afterFirstLine.lines), lang);

/** The source of a diagram or a plot is the content, or else the file that the argument names. */
const sourceIn =
  (lang: string): DirectiveHandler =>
  (directive) =>
    /^\S+\.\w+$/.test(directive.argument)
      ? [...directive.readCaption(), buildIncludedCode(directive, lang), ...directive.readContent()]
      : captioned(directive, joinLines(directive.body.lines), lang);

export const readCodeBlock = (directive: Directive, language = directive.argumentLines[0]): Node[] =>
  captioned(
    directive,
    joinLines(directive.afterFirstLine.lines),
    language ? toLanguage(language) : directive.state.language,
  );

/** Blank lines separate equations. As in Sphinx, one that has several lines is aligned at its `&`. */
function readMath({ body, options }: Directive): Node[] {
  const source = joinLines(body.lines);
  if (options.has('nowrap') || options.has('no-wrap')) return [{ type: 'math', value: source }];
  const equations = source.split(/\n\n+/).filter(Boolean);
  return equations.map((tex) => ({
    type: 'math',
    value: /\\\\|(?<!\\)&/.test(tex) && !tex.startsWith('\\begin') ? `\\begin{aligned}\n${tex}\n\\end{aligned}` : tex,
  }));
}

export const CODE: DirectiveTable = {
  'code code-block sourcecode': (directive) => readCodeBlock(directive),
  'parsed-literal': (directive) => ({
    type: 'compositeCode',
    children: directive.readInline(joinLines(directive.body.lines)),
  }),
  doctest: codeIn('pycon'),
  'testcode ipython jupyter-execute': codeIn('python'),
  testoutput: codeIn(undefined),
  prompt: (directive) => readCodeBlock(directive, directive.argument.split(/\s/)[0] || 'bash'),
  productionlist: ({ body }) => {
    const rules = body.lines.filter((line) => line.includes(':'));
    const format = (rule: string): string =>
      rule.replace(/^([^:]*):/, (_all, name: string) => (name.trim() ? `${name.trim()} ::=` : '   '));
    return buildCode(
      rules
        .map(format)
        .join('\n')
        .replace(/`(?:~?[\w-]*:)?([\w-]+)`/g, '$1'),
      undefined,
    );
  },
  mermaid: sourceIn('mermaid'),
  graphviz: sourceIn('dot'),
  'graph digraph': (directive) =>
    captioned(directive, `${directive.name} ${directive.argument} {\n${joinLines(directive.content.lines)}\n}`, 'dot'),
  uml: sourceIn('plantuml'),
  plot: sourceIn('python'),
  math: readMath,
};
