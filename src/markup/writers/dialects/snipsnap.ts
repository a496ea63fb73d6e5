import type { Dialect } from '../dialect.js';
import { contentOf } from './constructs.js';
import { createEscaper, URL_SCHEME } from './escaping.js';
import { encodeUrl, plainLabelHandlers } from './links.js';

/** Two backslashes are a line break, so a literal backslash takes three. */
const escapeWithBackslashes = (markup: string): string =>
  markup.replace(/^\d|[^\p{L}\p{N}]/gu, (character) => (character === '\\' ? '\\\\\\' : `\\${character}`));

/** An `=` would turn the argument of a macro into a named one, so then all of them are named. */
const formatMacro = (name: string, args: [key: string, value: string][]): string => {
  const isNamed = args.some(([, value]) => value.includes('='));
  return `{${name}:${args.map(([key, value]) => (isNamed ? `${key}=${value}` : value)).join('|')}}`;
};

export const SNIPSNAP: Dialect = {
  title: 'SnipSnap',
  escape: createEscaper(
    {
      anywhere: [/__+|~~+|--+|[[\]{}\\]/, URL_SCHEME],
      lineStart: /^(?:[-*#](?=[-*#]* )|1(?=(?:\.1)* )|(?:\d+|[aAiIghHkKj])\.(?= ))/,
      edges: /[_~-]/,
      inside: { tableCell: /\|/ },
    },
    escapeWithBackslashes,
  ),
  spans: { strong: ['__', '__'], emphasis: ['~~', '~~'], delete: ['--', '--'] },
  lineBreak: '\\\\',
  rule: '----',
  headingLevels: 2,
  heading: (depth, content) => `${depth === 1 ? '1' : '1.1'} ${content}`,
  listMarker: (nesting) => (nesting.at(-1) ? `${'1'.repeat(nesting.length)}. ` : `${'*'.repeat(nesting.length)} `),
  code: (code, language) =>
    /\{code[:}]/.test(code) ? undefined : `{code${language ? `:${language}` : ''}}\n${code}\n{code}`,
  supportsCodeLanguage: true,
  link: (url, label) =>
    formatMacro('link', [
      ['text', label || encodeUrl(url)],
      ['url', encodeUrl(url)],
    ]),
  wikiLink: (target, label) => (/[[\]|]|^[.#]/.test(target) ? undefined : `[${label && `${label}|`}${target}]`),
  image: ({ url, alt }) => (/[{}|\n]/.test(url + alt) ? undefined : `{image:img=${url}${alt && `|alt=${alt}`}}`),
  imageAttributes: ['alt'],
  // Macros of the same name do not nest.
  quote: (content) => (content.includes('{quote}') ? undefined : `{quote}\n${content}\n{quote}`),
  table: {
    open: '{table}',
    close: '{table}',
    row: (slots) => slots.map(contentOf).join(' | '),
    cellAttributes: ['header'],
  },
  handlers: { ...plainLabelHandlers(), anchor: ({ id }) => (/^[\w.-]+$/.test(id) ? `{anchor:${id}}` : undefined) },
};
