import type { Dialect } from '../dialect.js';
import { escaping, URL_SCHEME } from './escaping.js';
import { address, plainLabels } from './links.js';
import { contentOf } from './shapes.js';

/** Two backslashes are a line break, so a backslash itself takes three. */
const withBackslashes = (marks: string): string =>
  marks.replace(/^\d|[^\p{L}\p{N}]/gu, (sign) => (sign === '\\' ? '\\\\\\' : `\\${sign}`));

/** An `=` would turn the argument of a macro into a named one, so then all of them are named. */
const macro = (name: string, args: [key: string, value: string][]): string => {
  const isNamed = args.some(([, value]) => value.includes('='));
  return `{${name}:${args.map(([key, value]) => (isNamed ? `${key}=${value}` : value)).join('|')}}`;
};

export const SNIPSNAP: Dialect = {
  title: 'SnipSnap',
  escape: escaping(
    {
      anywhere: [/__+|~~+|--+|[[\]{}\\]/, URL_SCHEME],
      lineStart: /^(?:[-*#](?=[-*#]* )|1(?=(?:\.1)* )|(?:\d+|[aAiIghHkKj])\.(?= ))/,
      edges: /[_~-]/,
      inside: { tableCell: /\|/ },
    },
    withBackslashes,
  ),
  spans: { strong: ['__', '__'], emphasis: ['~~', '~~'], delete: ['--', '--'] },
  lineBreak: '\\\\',
  rule: '----',
  headingLevels: 2,
  heading: (depth, content) => `${depth === 1 ? '1' : '1.1'} ${content}`,
  item: (nesting) => (nesting.at(-1) ? `${'1'.repeat(nesting.length)}. ` : `${'*'.repeat(nesting.length)} `),
  code: (code, language) =>
    /\{code[:}]/.test(code) ? undefined : `{code${language ? `:${language}` : ''}}\n${code}\n{code}`,
  namesLanguages: true,
  link: (url, label) =>
    macro('link', [
      ['text', label || address(url)],
      ['url', address(url)],
    ]),
  wikiLink: (target, label) => (/[[\]|]|^[.#]/.test(target) ? undefined : `[${label && `${label}|`}${target}]`),
  image: ({ url, alt }) => (/[{}|\n]/.test(url + alt) ? undefined : `{image:img=${url}${alt && `|alt=${alt}`}}`),
  imageKeeps: ['alt'],
  // Macros of one name do not nest.
  quote: (content) => (content.includes('{quote}') ? undefined : `{quote}\n${content}\n{quote}`),
  table: { open: '{table}', close: '{table}', row: (slots) => slots.map(contentOf).join(' | '), keeps: ['header'] },
  nodes: { ...plainLabels(), anchor: ({ id }) => (/^[\w.-]+$/.test(id) ? `{anchor:${id}}` : undefined) },
};
