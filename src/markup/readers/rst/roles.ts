/** The roles of docutils, of Sphinx and of its common extensions. */
import { type Node, type SpanType, text } from '../../tree.js';
import { escapeHtml } from '../../writers/html.js';
import { wrapInTag } from '../constructs.js';
import { indexByName } from '../name-table.js';
import { withoutDomain } from './domains.js';
import { removeEscapes, restoreBackslashes, unescapeUrl } from './escapes.js';
import { buildPageLink, buildPending, splitTitle } from './references.js';
import { normalizeName, type RstState } from './state.js';

/** Receives the interpreted text with its escapes marked. */
type Role = (content: string) => Node | Node[];

/** The `project:` of a reference into another project's documentation. */
export const INTERSPHINX_PREFIX = /^[\w.-]+:(?!\/\/)/;

const plain = (content: string): Node => text(removeEscapes(content));
const code = (value: string): Node => ({ type: 'inlineCode', value: value.replaceAll('\n', ' ') });
const styled =
  (type: SpanType): Role =>
  (content) => ({ type, children: [plain(content)] });

/** Returns the text that a cross-reference shows. `!` only suppresses the link, and `~` keeps the last component. */
function displayText(content: string, suffix = ''): string {
  const { title, target } = splitTitle(content.replace(/^!/, ''));
  if (title !== undefined) return title;
  const name = removeEscapes(target);
  const shown = name.startsWith('~') ? (name.slice(1).split(/\.|::/).at(-1) ?? '') : name.replace(/^\.(?=[^./])/, '');
  return shown.endsWith(')') ? shown : shown + suffix;
}

const objectName: Role = (content) => code(displayText(content));

/** Builds a role for `title <target>`, which is plain text after a `!`. The target's escapes are still marked. */
const crossReference =
  (build: (target: string, title: string | undefined) => Node): Role =>
  (content) => {
    if (content.startsWith('!')) return text(displayText(content));
    const { title, target } = splitTitle(content);
    return build(target, title);
  };

const numberedDocument = (series: string, urlOf: (number: string) => string): Role =>
  crossReference((target, title) => {
    const [, number, fragment = ''] = /^(\d[\d-]*)(#.*)?$/.exec(target) ?? [];
    const children = [text(title ?? `${series}${number ?? removeEscapes(target)}`)];
    return number ? { type: 'link', url: urlOf(number) + removeEscapes(fragment), children } : (children[0] as Node);
  });

function abbreviation(content: string): Node | Node[] {
  const words = removeEscapes(content);
  const start = words.endsWith(')') ? words.indexOf('(') : -1;
  if (start <= 0) return text(words);
  return wrapInTag(
    'abbr',
    [text(words.slice(0, start).trimEnd())],
    ` title="${escapeHtml(words.slice(start + 1, -1))}"`,
  );
}

/** A label of a user interface, without the `&` before its accelerator key. */
const interfaceLabel = (content: string): Node => ({
  type: 'strong',
  children: [text(removeEscapes(content).replace(/&(\S)/g, '$1'))],
});

const BADGE_COLOURS = 'primary secondary success info warning danger light muted dark white black';
const BADGE_COLOUR = new RegExp(`(?<=^bdg(?:-link|-ref)?)-(?:${BADGE_COLOURS.replaceAll(' ', '|')})(?:-line)?$`);

const ROLES = indexByName<Role>({
  'emphasis title-reference title t dfn mailheader mimetype newsgroup': styled('emphasis'),
  'strong command program makevar bdg': styled('strong'),
  'subscript sub': styled('subscript'),
  'superscript sup': styled('superscript'),
  'literal regexp expr texpr': (content) => code(removeEscapes(content)),
  code: (content) => code(restoreBackslashes(content)),
  // Braces mark the variable parts.
  'file samp': (content) => code(removeEscapes(content.replace(/(?<!\0)\{([^{}]+)\}/g, '$1'))),
  math: (content) => ({ type: 'inlineMath', value: restoreBackslashes(content) }),
  'abbr abbreviation ab acronym ac': abbreviation,
  kbd: (content) => wrapInTag('kbd', [plain(content)]),
  guilabel: interfaceLabel,
  menuselection: (content) => interfaceLabel(content.replaceAll('-->', '‣')),
  index: (content) => text(displayText(content)),
  'pep pep-reference': numberedDocument('PEP ', (number) => `https://peps.python.org/pep-${number.padStart(4, '0')}/`),
  'rfc rfc-reference': numberedDocument('RFC ', (number) => `https://datatracker.ietf.org/doc/html/rfc${number}`),
  cve: numberedDocument('CVE-', (number) => `https://www.cve.org/CVERecord?id=CVE-${number}`),
  cwe: numberedDocument('CWE-', (number) => `https://cwe.mitre.org/data/definitions/${number}.html`),
  'func meth': (content) => code(displayText(content, '()')),
  deco: (content) => code(`@${displayText(content)}`),
  'class mod attr data const exc obj type member var macro struct enum any option envvar confval keyword token manpage':
    objectName,
  'ref numref eq bdg-ref': crossReference((target, title) => {
    const name = removeEscapes(target);
    // A title of `numref` has a place for the number, and nothing is numbered here.
    const ownTitle = title?.match(/%s|\{(?:number|name)\}/) ? undefined : title;
    const reference = { kind: 'label', name: name.replace(/\s+/g, ' '), hasTitle: ownTitle !== undefined } as const;
    return buildPending(':ref:', reference, [text(ownTitle ?? name)]);
  }),
  term: crossReference((target, title) =>
    buildPending(':term:', { kind: 'term', name: normalizeName(removeEscapes(target)) }, [plain(title ?? target)]),
  ),
  doc: crossReference((target, title) => {
    const url = removeEscapes(target).replaceAll('\n', ' ').trim();
    return INTERSPHINX_PREFIX.test(url)
      ? text(title ?? url.replace(INTERSPHINX_PREFIX, ''))
      : buildPageLink(url, title);
  }),
  download: crossReference((target, title) => {
    const url = removeEscapes(target).replaceAll('\n', ' ').trim();
    return { type: 'link', url, children: [title === undefined ? code(url) : text(title)] };
  }),
  'bdg-link': crossReference((target, title) => ({
    type: 'link',
    url: unescapeUrl(target),
    children: [plain(title ?? target)],
  })),
  // Icons are decoration, and their text is only the name of a glyph.
  'octicon fa fas fab far material-regular material-outlined material-round material-sharp material-twotone': () => [],
});

function findRole(name: string): Role | undefined {
  const external = /^external(?:\+[^:]+)?:(.+)/.exec(name)?.[1];
  if (external) return /(?:^|:)(?:ref|doc|term)$/.test(external) ? ROLES.get('index') : objectName;
  const local = withoutDomain(name);
  return local ? (ROLES.get(local) ?? objectName) : ROLES.get(name.replace(BADGE_COLOUR, ''));
}

/** Returns the nodes for interpreted text, given with its escapes marked. */
export function readRole(written: string, content: string, state: RstState): Node | Node[] {
  const name = written.toLowerCase();
  const custom = state.customRoles.get(name);
  if (custom?.base === 'raw')
    return custom.format?.includes('html') ? { type: 'html', value: restoreBackslashes(content) } : [];
  const role = custom && !custom.base ? plain : findRole(custom?.base ?? name);
  return role?.(content) ?? { type: 'unknown', name: `:${name}:`, children: [text(displayText(content))] };
}
