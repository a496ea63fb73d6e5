import type { StateCore, Token } from 'markdown-it';
import { type Node, text } from '../../../../tree.js';
import type { SyntaxExtension } from '../extension.js';

/** The first word or class, unless it is the name of an option. */
const LANGUAGE = /^(?:\{\s*)?\.?([\w+#.-]+)(?![\w+#.-]*=)/;
const TITLE = /(?<![\w-])(?:title|filename)=(?:"([^"]*)"|'([^']*)'|([^\s,"'{}]+))|^[\w+#-]+ +\[([^\]]*[a-z][^\]]*)\]$/i;
/** Classes and flags that may stand where a language would. */
const NOT_A_LANGUAGE = /^(?:annotate|copy|no-copy|select|no-select|showLineNumbers|linenums|#.*|[\d-]+)$/;
const MAX_INFO_LENGTH = 1000;

function readOptions(fence: Token, state: StateCore): Token[] {
  const info = fence.info.trim().slice(0, MAX_INFO_LENGTH);
  fence.info = LANGUAGE.exec(info)?.[1]?.replace(NOT_A_LANGUAGE, '') ?? '';
  const title = TITLE.exec(info)?.slice(1).find(Boolean);
  if (!title) return [fence];
  const node: Node = {
    type: 'paragraph',
    children: [{ type: 'strong', children: [text(state.md.utils.unescapeAll(title))] }],
  };
  return [Object.assign(new state.Token('node', '', 0), { meta: { node }, map: fence.map, block: true }), fence];
}

const hasOptions = ({ type, info }: Token): boolean => type === 'fence' && /[^\w+#-]/.test(info.trim());

/** Options after a code fence, such as `py title="a.py"` and `js{1,3}`. The title becomes a bold line above the code. */
export const codeTitles: SyntaxExtension = {
  addRules(parser) {
    parser.core.ruler.before('inline', 'code_titles', (state) => {
      if (state.tokens.some(hasOptions))
        state.tokens = state.tokens.flatMap((token) => (hasOptions(token) ? readOptions(token, state) : token));
    });
  },
};
