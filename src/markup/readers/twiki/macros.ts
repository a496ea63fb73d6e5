/** TWiki's variables, `%NAME%` and `%NAME{"value" key="value"}%`, and the `%META:` lines of a stored topic. */
import { type Node, text } from '../../tree.js';
import { percentDecode } from '../../urls.js';
import type { InlineRule, Scanner } from '../inline.js';
import { includeCall, macroCall, tocCall } from '../macro-calls.js';
import type { ParseState } from '../parse-state.js';
import { STANDARD_VARIABLES, toPageName } from './names.js';

const MAX_MACRO_DEPTH = 8;

/** The unnamed value has the empty key. */
type Parameters = Map<string, string>;

const SYMBOLS = new Map(
  Object.entries({
    VBAR: '|',
    CARET: '^',
    BULLET: '•',
    X: '⚠️',
    T: '💡',
    I: '💡',
    H: 'ℹ️',
    Y: '✅',
    N: '🆕',
    U: '🔄',
    S: '⭐',
    Q: '❓',
    P: '✏️',
    M: '➡️',
  }),
);

/** Variables that only affect presentation, and are dropped. */
const PRESENTATIONAL = new Set(
  `TABLE EDITTABLE STARTINCLUDE STOPINCLUDE STARTSECTION ENDSECTION STOPSECTION TWISTY ENDTWISTY TABPANE ENDTABPANE
  ENDTAB ADDTOZONE ADDTOHEAD JQREQUIRE ICON JQICON CLEAR ENDCOLOR AQUA BLACK BLUE BROWN GRAY GREEN LIME MAROON NAVY
  OLIVE ORANGE PINK PURPLE RED SILVER TEAL WHITE YELLOW NOP`.split(/\s+/),
);

function parseParameters(source: string): Parameters {
  const pairs = [...source.matchAll(/(?:(?<!\w)(\w+)\s*=\s*)?"((?:\\.|[^"\\])*)"/g)];
  if (pairs.length === 0) return new Map([['', source.trim()]]);
  return new Map(pairs.reverse().map(([, key = '', value = '']) => [key, value]));
}

/** Returns `undefined` for a variable that Sheaf cannot convert. */
function expandMacro(name: string, parameters: Parameters, state: ParseState): Node | Node[] | undefined {
  const value = parameters.get('') ?? '';
  const replacement = SYMBOLS.get(name) ?? STANDARD_VARIABLES.get(name);
  if (replacement) return text(replacement);
  if (PRESENTATIONAL.has(name)) return [];
  switch (name) {
    case 'BR':
      return { type: 'break' };
    case 'TOC':
      return tocCall(parameters.get('depth'));
    case 'TOPICLIST':
      return macroCall('AllPages');
    case 'MAKETEXT':
      return text(value);
    case 'TAB':
      return value ? { type: 'strong', children: [text(value)] } : [];
    case 'INCLUDE': {
      const page = toPageName(value, state);
      // A named section is not a heading, and including the whole topic instead would be wrong.
      return value && !/%|:\/\//.test(page) && !parameters.has('section') ? includeCall(page) : undefined;
    }
    default:
      return undefined;
  }
}

/**
 * Consumes and returns the parameters up to the matching `}%`, or returns `undefined` if there is none. The nesting
 * limit keeps the search linear.
 */
function takeParameters(scanner: Scanner): string | undefined {
  const brackets = /%[A-Z]\w{0,40}\{|\}%/g;
  brackets.lastIndex = scanner.offset;
  for (let depth = 1; depth <= MAX_MACRO_DEPTH; ) {
    const bracket = brackets.exec(scanner.source);
    if (!bracket) break;
    depth += bracket[0] === '}%' ? -1 : 1;
    if (depth > 0) continue;
    const parameters = scanner.source.slice(scanner.offset, bracket.index);
    scanner.offset = brackets.lastIndex;
    return parameters;
  }
  return undefined;
}

/** An unsupported variable is displayed as typed, as in TWiki. */
export const macro: InlineRule = {
  starts: /(!?)%([A-Z]\w{0,40})([%{])/,
  read({ index, 1: escaped, 2: name = '', 3: ending }, scanner) {
    const parameters = ending === '{' ? takeParameters(scanner) : '';
    if (parameters === undefined) return undefined;
    const source = scanner.source.slice(index + (escaped ? 1 : 0), scanner.offset);
    const nodes = escaped ? text(source) : expandMacro(name, parseParameters(parameters), scanner.state);
    return nodes ?? (parameters ? { type: 'inlineCode', value: source.replaceAll('\n', ' ') } : text(source));
  },
};

/**
 * Copies a `%META:` line's parent, form or form field into `state.meta`. The author, date and attachments are ignored,
 * since the repository records them.
 */
export function applyMetadata(kind: string, source: string, state: ParseState): void {
  const parameters = parseParameters(source);
  const [name = '', value = ''] = ['name', 'value'].map((key) => percentDecode(parameters.get(key) ?? ''));
  if (!name) return;
  if (kind === 'TOPICPARENT') state.meta.parents = [toPageName(name, state)];
  else if (kind === 'FORM') state.meta.form = name;
  else if (kind === 'FIELD' && value) state.meta[name === 'TopicTitle' ? 'title' : fieldKey(name)] = value;
}

/** Prefixes field names that are unsafe as keys, so that a form field cannot redirect the page. */
const fieldKey = (name: string): string => (/^(redirect|__proto__)$/i.test(name) ? `field_${name}` : name);
