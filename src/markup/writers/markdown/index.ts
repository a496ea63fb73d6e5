import type { Writer } from '../../format.js';
import type { Dialect } from '../dialect.js';
import { writerFor } from '../markup-writer.js';
import { formatFencedCode, MARKDOWN_BLOCK_HANDLERS } from './blocks.js';
import { escapeText } from './escape.js';
import { codeSpan, MARKDOWN_INLINE_HANDLERS } from './inlines.js';
import { formatDestination, formatWikiLink, MARKDOWN_LINK_HANDLERS } from './links.js';
import { normalizeTree } from './normalize.js';
import { MARKDOWN_TABLE_HANDLERS } from './tables.js';

const MARKDOWN: Dialect = {
  title: 'Markdown',
  escape: escapeText,
  // Markdown's style markers depend on their neighbours, so `handlers` writes them. Other styles become HTML.
  spans: {},
  headingLevels: 6,
  heading: (depth, content) => `${'#'.repeat(depth)} ${content}`.trimEnd(),
  listMarker: (nesting, number) => (nesting.at(-1) ? `${number}. ` : '- '),
  inlineCode: codeSpan,
  code: formatFencedCode,
  supportsCodeLanguage: true,
  link: (url, label) => `[${label}](${formatDestination(url)})`,
  wikiLink: formatWikiLink,
  html: (html) => html,
  supportedCalls: ['plugin', 'template'],
  handlers: {
    ...MARKDOWN_BLOCK_HANDLERS,
    ...MARKDOWN_TABLE_HANDLERS,
    ...MARKDOWN_INLINE_HANDLERS,
    ...MARKDOWN_LINK_HANDLERS,
  },
};

export const writeMarkdown: Writer = (tree, options) => writerFor(MARKDOWN)(normalizeTree(tree), options);
