import { text } from '../../../tree.js';
import { buildAlert, findAlertKind } from '../../constructs.js';
import { readBody } from '../state.js';
import type { Directive, DirectiveHandler, DirectiveTable } from './directive.js';

/** Sphinx folds an admonition with `:collapsible:`, and sphinx-togglebutton with the class `dropdown`. */
function foldOf({ options }: Directive): 'open' | 'closed' | undefined {
  if (options.has('collapsible')) return options.get('collapsible') === 'closed' ? 'closed' : 'open';
  return /\b(?:dropdown|toggle)\b/.test(options.get('class') ?? '') ? 'closed' : undefined;
}

/** The version is the argument's first word, and the explanation may start right after it. */
const versionNote =
  (kind: string, label: string): DirectiveHandler =>
  (directive) => {
    const { body } = directive;
    const at = Math.max(0, directive.argumentLines.findIndex(Boolean));
    const [written = '', version = ''] = (directive.argument && /^(\S+) */.exec(body.lines[at] ?? '')) || [];
    if (written) body.lines[at] = body.lines[at]?.slice(written.length) ?? '';
    return buildAlert(kind, readBody(body), { title: directive.readInline(`${label} ${version}`.trim()) });
  };

const titled: DirectiveHandler = (directive) => {
  const kind = directive.options.get('class')?.split(/\s+/).find(findAlertKind) ?? 'note';
  const blocks = [...directive.readTitle(directive.options.get('subtitle') ?? ''), ...directive.readContent()];
  return buildAlert(kind, blocks, { title: directive.readInline(), fold: foldOf(directive) });
};

export const ADMONITIONS: DirectiveTable = {
  'attention caution danger error hint important note tip warning todo': (directive) =>
    buildAlert(directive.name, readBody(directive.body), { fold: foldOf(directive) }),
  seealso: (directive) =>
    buildAlert('note', readBody(directive.body), { title: [text('See also')], fold: foldOf(directive) }),
  'admonition topic sidebar': titled,
  'versionadded version-added': versionNote('note', 'Added in version'),
  'versionchanged version-changed': versionNote('note', 'Changed in version'),
  'deprecated version-deprecated': versionNote('warning', 'Deprecated since version'),
  'versionremoved version-removed': versionNote('caution', 'Removed in version'),
};
