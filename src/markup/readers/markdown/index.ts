import createParser, { type MarkdownIt } from 'markdown-it';
import footnotes from 'markdown-it-footnote';
import { MAX_NESTING, type Root } from '../../tree.js';
import { markAlertsAndTasks, webAutolinks } from './github.js';
import { math } from './math.js';
import { nestingLimit } from './nesting-limit.js';
import { toTree } from './to-tree.js';
import { wikiSyntax } from './wiki-syntax.js';

function configure(parser: MarkdownIt): MarkdownIt {
  // The tree holds URLs as written. They are checked when it is sanitised and encoded when it is written.
  parser.validateLink = () => true;
  parser.normalizeLink = (url) => url;
  parser.normalizeLinkText = (label) => label;
  return parser.set({ html: true, maxNesting: MAX_NESTING + 10 }).use(nestingLimit);
}

const commonMark = configure(createParser('commonmark'));
const extended = configure(createParser()).use(footnotes).use(webAutolinks).use(math).use(wikiSyntax);

/** Reads CommonMark with GitHub's and the wiki's extensions, or without any. */
export function readMarkdown(source: string, { extensions = true }: { extensions?: boolean } = {}): Root {
  // A fresh environment each time: it collects the page's link definitions and footnotes.
  const root = toTree((extensions ? extended : commonMark).parse(source, {}), commonMark.utils.unescapeAll);
  if (extensions) markAlertsAndTasks(root);
  return root;
}
