import type { StateInline } from 'markdown-it';
import { indexByName } from '../../../name-table.js';
import { patternRule, pushText } from '../../rules/inline-rule.js';
import type { SyntaxExtension } from '../extension.js';

const ICON =
  /:(?:material|fontawesome(?:-(?:solid|regular|brands))?|octicons|simple|lucide)-([a-z\d-]{1,60}):(?:\{[^{}\n]{1,300}\})?( ?)/y;
/** The parts of a name that only choose a size or a frame. */
const VARIANT =
  /-(?:12|16|24|bold|thick|thin|fill|filled|outline|circle|square|box|octagon|decagram)\b|^(?:circle|square)-/g;
/** The icons that carry meaning, above all in tables. */
const CHARACTERS = indexByName({
  'check check-all checkbox-marked verified': '✓',
  'close x xmark times cancel window-close': '✗',
  'checkbox-blank': '☐',
  'minus dash': '−',
  plus: '+',
  'help question': '?',
  'alert warning triangle-exclamation exclamation-triangle triangle-alert': '⚠',
  'information info': 'ℹ',
  star: '★',
  heart: '♥',
  'arrow-right arrow-right-long': '→',
  'arrow-left arrow-left-long': '←',
  'arrow-up': '↑',
  'arrow-down': '↓',
  'chevron-right': '›',
  'dots-vertical ellipsis-vertical': '⋮',
  'menu bars three-bars': '☰',
  'cog gear': '⚙',
});

function pushIcon([written, fullName = '', space = '']: RegExpExecArray, state: StateInline): void {
  const { src, pos, posMax } = state;
  const name = fullName.replace(VARIANT, '');
  const startsText = pos === 0 || src[pos - 1] === '[';
  // Alone in a link or a cell, an icon is all that there is to read.
  const isAlone = startsText && pos + written.length === posMax;
  const shown = CHARACTERS.get(name) ?? (isAlone ? name.replaceAll('-', ' ') : '');
  pushText(state, shown === '' && (startsText || /\s/.test(src[pos - 1] ?? '')) ? '' : shown + space);
}

/** The icons of Material for MkDocs, such as `:material-check:`. Most are decoration, and are left out. */
export const icons: SyntaxExtension = {
  addRules: (parser) => parser.inline.ruler.push('icons', patternRule(':', ICON, pushIcon)),
};
