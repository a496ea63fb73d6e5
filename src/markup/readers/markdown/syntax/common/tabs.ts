import { readIndentedBody } from '../../rules/block-body.js';
import { addBlockRule, type BlockRule } from '../../rules/block-rule.js';
import { pushTab } from '../../rules/block-tokens.js';
import type { SyntaxExtension } from '../extension.js';

const OPENER = /^===([!+]{0,2}) +(["'])(.*)\2$/;

const TAB: BlockRule = {
  name: 'tab',
  markers: '=',
  match(start) {
    const [, flags = '', , title] = OPENER.exec(start.text) ?? [];
    if (title === undefined) return undefined;
    return () => pushTab(start, title.trim(), flags.includes('!'), () => readIndentedBody(start));
  },
};

/** `=== "Tab"` above an indented body. `===!` starts a new group. */
export const tabs: SyntaxExtension = { addRules: (parser) => addBlockRule(parser, TAB) };
