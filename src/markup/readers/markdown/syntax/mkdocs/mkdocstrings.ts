import type { StateInline } from 'markdown-it';
import type { Node } from '../../../../tree.js';
import { findAlertKind } from '../../../constructs.js';
import { findIndentedEnd } from '../../rules/block-body.js';
import { addBlockRule, type BlockRule, indentOf } from '../../rules/block-rule.js';
import { patternRule, readInline } from '../../rules/inline-rule.js';
import { pushBlock } from '../../rules/node-rule.js';
import type { SyntaxExtension } from '../extension.js';

const DIRECTIVE = /^(?:#{1,6} +)?::: ?([^\s:[{][^\s[{]*)$/;
/** After a word or a bracket it is an index, as in `rows[i][j]`. */
const REFERENCE = /(?<![a-z\d\])])\[((?:[^[\]`]|`[^`\n]{1,200}`){1,300})\]\[([a-z_][\w.:/-]{0,200})?\]/iy;
const IDENTIFIER = /^[*_]*`[^`]+`[*_]*$|^[a-z_][\w.-]*$/i;

const OBJECT: BlockRule = {
  name: 'mkdocstrings',
  markers: ':#',
  match(start) {
    const { state, first, text } = start;
    const value = DIRECTIVE.exec(text)?.[1];
    if (!value || findAlertKind(value)) return undefined;
    return () => {
      const name: Node = { type: 'paragraph', children: [{ type: 'inlineCode', value }], line: first + 1 };
      pushBlock(state, { type: 'unknown', name: '::: mkdocstrings', block: true, children: [name] }, first);
      return findIndentedEnd(start, indentOf(state, first) + 2);
    };
  },
};

function readReference([, label = '', target]: RegExpExecArray, state: StateInline): boolean {
  if (target === undefined && !IDENTIFIER.test(label)) return false;
  readInline(state, state.pos + 1, label.length);
  return true;
}

/**
 * `::: module.Name`, whose documentation comes from running code, so only the name is shown. A reference to such an
 * object, `[text][module.Name]` without a definition, is its label.
 */
export const mkdocstrings: SyntaxExtension = {
  addRules(parser) {
    addBlockRule(parser, OBJECT);
    parser.inline.ruler.push('autorefs', patternRule('[', REFERENCE, readReference));
  },
};
