import { addBlockRule, type BlockRule } from '../../rules/block-rule.js';
import { pushHeading } from '../../rules/block-tokens.js';
import type { SyntaxExtension } from '../extension.js';

/** `#12` is an issue or a work item, and `#!` starts a script. */
const HEADING = /^(?!#[\d!])(#{1,6})([^\s#].*)$/;
const CLOSING_HASHES = /(?<![#\\]|\b[CF])#+$/;

const TIGHT_HEADING: BlockRule = {
  name: 'tight_heading',
  markers: '#',
  match({ state, first, text }) {
    const [, hashes, title] = HEADING.exec(text) ?? [];
    if (!hashes || !title) return undefined;
    return () => {
      pushHeading(state, first, hashes.length, title.replace(CLOSING_HASHES, '').trim());
      return first + 1;
    };
  },
};

/** `#Heading`, without a space. */
export const tightHeadings: SyntaxExtension = { addRules: (parser) => addBlockRule(parser, TIGHT_HEADING) };
