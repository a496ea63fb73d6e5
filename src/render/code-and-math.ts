/** Highlighted code and typeset formulas. Both libraries are large, so each is loaded when a page first needs it. */
import { createRequire } from 'node:module';
import type { HLJSApi } from 'highlight.js';
import type * as Katex from 'katex';
import { escapeHtml, type HtmlOptions } from '../markup/writers/html.js';

const load = createRequire(import.meta.url);
/** How many characters of one page are highlighted or typeset. The rest is shown plain, which is never slow. */
const MAX_CHARACTERS = 60_000;
/** Some grammars take time quadratic in a line's length. */
const LONG_LINE = /^.{1000}/m;

/** MathJax, which most other tools use, accepts these within a line too. */
const NEEDS_DISPLAY = /\\begin\{(?:align|alignat|equation|eqnarray|gather|split|CD)\*?\}|\\tag\b/;
/** Commands of MathJax that KaTeX lacks. */
const MATHJAX_MACROS = {
  '\\label': '\\@firstoftwo{}',
  '\\require': '\\@firstoftwo{}',
  '\\displaylines': '\\begin{gathered}#1\\end{gathered}',
};

/** Something in a page for which the browser has to load extra scripts, styles or frames. */
export type BrowserFeature = 'math' | 'diagram' | 'video';

/** Returns the HTML writer's options for one page. They add each feature that the page uses to `features`. */
export function createCodeAndMathOptions(features: Set<BrowserFeature>): Pick<HtmlOptions, 'highlight' | 'typeset'> {
  let budget = MAX_CHARACTERS;
  return {
    highlight(code, language) {
      if (language === 'mermaid') features.add('diagram');
      budget -= code.length;
      if (budget < 0 || LONG_LINE.test(code)) return undefined;
      const highlighter = load('highlight.js/lib/common') as HLJSApi;
      return highlighter.getLanguage(language) && highlighter.highlight(code, { language, ignoreIllegals: true }).value;
    },
    typeset(tex, displayMode) {
      budget -= tex.length + 20;
      try {
        if (budget < 0) return `<code>${escapeHtml(tex)}</code>`;
        features.add('math');
        if (/\\(?:ce|pu)\b/.test(tex)) load('katex/contrib/mhchem');
        return (load('katex') as typeof Katex).renderToString(tex.replace(/(?<=\\(?:begin|end)\{)eqnarray/g, 'align'), {
          displayMode: displayMode || NEEDS_DISPLAY.test(tex),
          macros: { ...MATHJAX_MACROS },
          strict: false,
          maxSize: 20,
          maxExpand: 200,
        });
      } catch (error) {
        return `<code class="plugin-error" title="${escapeHtml((error as Error).message)}">${escapeHtml(tex)}</code>`;
      }
    },
  };
}
