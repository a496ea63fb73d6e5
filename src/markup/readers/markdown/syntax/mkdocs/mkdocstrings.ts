import type { StateInline } from 'markdown-it';
import { buildApiEntry, findAlertKind } from '../../../constructs.js';
import { findIndentedEnd } from '../../rules/block-body.js';
import { addBlockRule, type BlockRule, indentOf } from '../../rules/block-rule.js';
import { patternRule, readInline } from '../../rules/inline-rule.js';
import { pushBlock } from '../../rules/node-rule.js';
import type { SyntaxExtension } from '../extension.js';

const DIRECTIVE = /^(?:#{1,6} +)?::: ?([^\s:[{][^\s[{]*)$/;
/** After a word or a bracket it is an index, as in `rows[i][j]`. */
const REFERENCE = /(?<![a-z\d\])])\[((?:[^[\]`]|`[^`\n]{1,200}`){1,300})\]\[([a-z_][\w.:/-]{0,200})?\]/iy;
const MEMBERS = /\bmembers: *(?:\[([^[\]]*)\]|((?:\n *- .*){1,500}))/;
const IDENTIFIER = /^[*_]*`[^`]+`[*_]*$|^[a-z_][\w.-]*$/i;

/** Returns the names under the option `members`, which is a YAML list in either style. */
function findMembers(options: string): string[] {
  const [, flow, block] = MEMBERS.exec(options) ?? [];
  return (flow ?? block)?.match(/[a-z_][\w.]*/gi) ?? [];
}

const OBJECT: BlockRule = {
  name: 'mkdocstrings',
  markers: ':#',
  match(start) {
    const { state, first, text } = start;
    const [, name] = DIRECTIVE.exec(text) ?? [];
    if (!name || findAlertKind(name)) return undefined;
    return () => {
      const [line, end] = [first + 1, findIndentedEnd(start, indentOf(state, first) + 2)];
      const members = findMembers(state.getLines(line, end, 0, true));
      const children = [buildApiEntry({ name, id: name, members, line })];
      pushBlock(state, { type: 'unknown', name: '::: mkdocstrings', block: true, children }, first);
      return end;
    };
  },
};

function readReference([, label = '', target]: RegExpExecArray, state: StateInline): boolean {
  if (target === undefined && !IDENTIFIER.test(label)) return false;
  readInline(state, state.pos + 1, label.length);
  return true;
}

/**
 * `::: module.Name`, whose documentation comes from running code, so only names are shown. A reference to such an
 * object, `[text][module.Name]` without a definition, is its label.
 */
export const mkdocstrings: SyntaxExtension = {
  addRules(parser) {
    addBlockRule(parser, OBJECT);
    parser.inline.ruler.push('autorefs', patternRule('[', REFERENCE, readReference));
  },
};
