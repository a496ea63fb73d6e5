import type { Writer } from '../../format.js';
import type { Dialect } from '../dialect.js';
import { writerFor } from '../markup-writer.js';
import { BLOCKS, fenced } from './blocks.js';
import { escapeText } from './escape.js';
import { codeSpan, INLINES } from './inlines.js';
import { destination, LINKS, wikiBrackets } from './links.js';
import { TABLES } from './tables.js';
import { tidied } from './tidy.js';

const MARKDOWN: Dialect = {
  title: 'Markdown',
  escape: escapeText,
  // Markdown's own marks depend on their neighbours, so `nodes` writes them. The other styles become HTML.
  spans: {},
  headingLevels: 6,
  heading: (depth, content) => `${'#'.repeat(depth)} ${content}`.trimEnd(),
  item: (nesting, number) => (nesting.at(-1) ? `${number}. ` : '- '),
  inlineCode: codeSpan,
  code: fenced,
  namesLanguages: true,
  link: (url, label) => `[${label}](${destination(url)})`,
  wikiLink: wikiBrackets,
  html: (html) => html,
  calls: ['plugin', 'template'],
  nodes: { ...BLOCKS, ...TABLES, ...INLINES, ...LINKS },
};

export const writeMarkdown: Writer = (tree, options) => writerFor(MARKDOWN)(tidied(tree), options);
