import createParser, { type MarkdownIt } from 'markdown-it';
import footnotes from 'markdown-it-footnote';
import { MAX_NESTING, type Root } from '../../tree.js';
import { markTasks, webAutolinks } from './github.js';
import { math } from './math.js';
import { nestingLimit } from './nesting-limit.js';
import { COMMON_SYNTAX, SYNTAX, type SyntaxName } from './syntax/index.js';
import { toTree } from './to-tree.js';
import { wikiSyntax } from './wiki-syntax.js';

function configure(parser: MarkdownIt): MarkdownIt {
  // The tree holds URLs as written. They are checked when it is sanitised and encoded when it is written.
  parser.validateLink = () => true;
  parser.normalizeLink = (url) => url;
  parser.normalizeLinkText = (label) => label;
  return parser.set({ html: true, maxNesting: MAX_NESTING + 10 }).use(nestingLimit);
}

let commonMark: MarkdownIt | undefined;
const parsersBySyntax = new Map<string, MarkdownIt>();

function parserFor(names: readonly SyntaxName[]): MarkdownIt {
  const key = names.join();
  let parser = parsersBySyntax.get(key);
  if (!parser) {
    parser = configure(createParser()).use(footnotes).use(webAutolinks).use(math).use(wikiSyntax);
    for (const name of names) SYNTAX[name].addRules?.(parser);
    parsersBySyntax.set(key, parser);
  }
  return parser;
}

/** The environment is new each time: it collects the page's link definitions and footnotes. */
const parse = (parser: MarkdownIt, source: string, meta?: Record<string, unknown>): Root =>
  toTree(parser.parse(source, { meta }), parser.utils.unescapeAll);

export interface MarkdownOptions {
  /** False for plain CommonMark. */
  extensions?: boolean;
  /** The syntax to read besides `COMMON_SYNTAX`. */
  syntax?: readonly SyntaxName[];
  /** The page's front matter, which has the values of some variables. */
  meta?: Record<string, unknown>;
}

/** Reads CommonMark with GitHub's and the wiki's extensions, or without any. */
export function readMarkdown(source: string, { extensions = true, syntax = [], meta }: MarkdownOptions = {}): Root {
  if (!extensions) {
    commonMark ??= configure(createParser('commonmark'));
    return parse(commonMark, source);
  }
  const names = [...new Set([...syntax, ...COMMON_SYNTAX])];
  const root = parse(parserFor(names), source, meta);
  markTasks(root);
  for (const name of names) SYNTAX[name].transform?.(root, source);
  return root;
}
