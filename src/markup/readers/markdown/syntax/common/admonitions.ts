import { findAlertKind } from '../../../constructs.js';
import { findBodyIndent, readIndentedBody } from '../../rules/block-body.js';
import { addBlockRule, type BlockRule } from '../../rules/block-rule.js';
import { type AlertHead, pushAlert } from '../../rules/block-tokens.js';
import type { SyntaxExtension } from '../extension.js';

const OPENER = /^(!!!|\?\?\?\+?) *(?:([\p{L}\p{N}_-]+):?(?=[\s"]|$)|(?="))(.*)$/u;
/** A quoted title, after any further classes. */
const QUOTED_TITLE = /^[\w\s-]*?(?:"(.*)"|(?<!\S)'(.*)')$/;
const PLACEMENT = /^inline(?: +end)?$/;
const FOLDS: Record<string, AlertHead['fold']> = { '???': 'closed', '???+': 'open' };

const ADMONITION: BlockRule = {
  name: 'admonition',
  markers: '!?',
  match(start) {
    const [, marker, name = 'note', rest = ''] = OPENER.exec(start.text) ?? [];
    if (!marker) return undefined;
    const words = rest.trim();
    const [, doubleQuoted, singleQuoted] = QUOTED_TITLE.exec(words) ?? [];
    const quoted = doubleQuoted ?? singleQuoted;
    // Without a body, `??? what now` is more likely an exclamation.
    const standsAlone = quoted !== undefined || (marker === '!!!' && findAlertKind(name) !== undefined);
    if (!standsAlone && findBodyIndent(start) === undefined) return undefined;
    const title = quoted?.trim() ?? (words.replace(PLACEMENT, '') || undefined);
    return () => pushAlert(start, { name, title, fold: FOLDS[marker] }, () => readIndentedBody(start));
  },
};

/** Python-Markdown's `!!! note "Title"`, and the folding `???` and `???+`, above an indented body. */
export const admonitions: SyntaxExtension = { addRules: (parser) => addBlockRule(parser, ADMONITION) };
