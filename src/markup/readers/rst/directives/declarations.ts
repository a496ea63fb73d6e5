/** Directives that change how the rest of the page is read, declare metadata, or define a substitution. */
import { text } from '../../../tree.js';
import { asParagraph } from '../../lists.js';
import { takeFields } from '../fields.js';
import { joinLines } from '../lines.js';
import type { Directive, DirectiveHandler, DirectiveTable } from './directive.js';
import { toLanguage } from './includes.js';

const CHARACTER_CODE = /^(?:(?:0x|x|\\x|U\+?|\\u)([\da-f]+)|&#x([\da-f]+);|(\d+))$/i;
const MAX_CODE_POINT = 0x10ffff;

const declaration =
  (apply: (directive: Directive) => void): DirectiveHandler =>
  (directive) => {
    apply(directive);
    return [];
  };

function toCharacter(code: string): string {
  const [matched, hex, entity, decimal] = CHARACTER_CODE.exec(code) ?? [];
  const codePoint = decimal ? Number(decimal) : Number.parseInt(hex ?? entity ?? '', 16);
  return matched && codePoint > 0 && codePoint <= MAX_CODE_POINT
    ? String.fromCodePoint(codePoint).toWellFormed()
    : code;
}

function readMeta({ options, content, state }: Directive): void {
  const later = takeFields(content).map(({ name, body }) => [name, joinLines(body.lines)] as const);
  for (const [name, value] of [...options, ...later]) {
    const key = /^(?:description|keywords)\b/.exec(name)?.[0];
    if (key) state.meta[key] ??= value.replace(/\s+/g, ' ');
  }
}

export const DECLARATIONS: DirectiveTable = {
  'highlight highlightlang': declaration(({ argument, state }) => {
    state.language = toLanguage(argument);
  }),
  'default-role': declaration(({ argument, state }) => {
    state.defaultRole = argument || 'title-reference';
  }),
  role: declaration(({ argument, options, state }) => {
    const [name = '', base] = argument.toLowerCase().split(/[\s()]+/);
    state.customRoles.set(name, { base, format: options.get('format') });
  }),
  title: declaration(({ argument, state }) => {
    if (argument) state.meta.title = argument.replaceAll('\n', ' ');
  }),
  meta: declaration(readMeta),
  // These display nothing in Sphinx's HTML, or only numbers and links that a wiki does without.
  [`index program default-domain namespace namespace-push namespace-pop tabularcolumns sectnum
    section-numbering target-notes sectionauthor moduleauthor codeauthor testsetup testcleanup spelling
    spelling:word-list`]: () => [],
  replace: (directive) => asParagraph(directive.readInline(joinLines(directive.body.lines))),
  // A tree is cached, and so cannot hold the current date.
  date: (directive) => directive.asUnknown([]),
  unicode: ({ argument }) => {
    const codes = (argument.split(/(?:^|\s)\.\.(?:\s|$)/)[0] ?? '').split(/\s+/);
    return asParagraph([text(codes.map(toCharacter).join(''))]);
  },
};
