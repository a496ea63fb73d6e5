/** AsciiDoc, as Asciidoctor parses it. It is not linear on every input, so each parse runs under limits. */
import type { ReadOptions } from '../../format.js';
import { isTimeout } from '../../time-limit.js';
import type { Diagnostic, Root } from '../../tree.js';
import { simplifySiteHtml } from '../raw-html/site-html.js';
import type { AstDocument } from './ast.js';
import { readBlocks } from './blocks.js';
import { type Hooks, runAsciidoctor } from './engine.js';
import { readHeader } from './header.js';
import { INCLUDE_MARK, Includes } from './includes.js';
import { convertInline } from './inlines.js';
import { findLongExtensionPaths, listLabels, resolveReferences } from './links.js';
import { LimitExceeded, type State } from './state.js';
import { findAttributeNames } from './unresolved.js';

/** In characters. It also bounds how much the references to attributes may add. */
const MAX_LENGTH = 1_000_000;
/** Asciidoctor's other messages are mostly false for a file that is one part of a whole, such as a skipped level. */
const REPORTED_MESSAGE = /^unterminated|^dropping cells|preprocessor|already in use/;

/** In milliseconds: 3 s, and 1 s more for each 50,000 characters. */
const defaultTimeLimit = (source: string): number => 3000 + Math.ceil(source.length / 50);

/** Returns Asciidoctor's attributes. The page can override those that end in `@`, and `null` keeps one unset. */
function buildAttributes(source: string, given: Record<string, string>): Record<string, string | null> {
  const defaults = Object.entries(given).map(([name, value]) => [name, `${String(value).replace(/@$/, '')}@`]);
  return {
    // Sites switch these macros on in their configuration. Doing so for every page would make "a > b" a menu.
    ...(/\b(?:kbd:|btn:|menu:\w[^\n[]{0,100})\[/.test(source) && { experimental: '@' }),
    ...Object.fromEntries(defaults),
    // The `manpage` type would move the first section into attributes.
    doctype: /^:doctype: +book/m.test(source) ? 'book' : 'article',
    // Cross-references lead to source files.
    outfilesuffix: '.adoc',
    relfilesuffix: '.adoc',
    relfileprefix: null,
    // The other settings drop words.
    'attribute-missing': 'skip',
  };
}

function createHooks(state: State): Hooks {
  let growth = 0;
  return {
    convertInline: (node) => convertInline(node, state),
    replaceInclude: (...directive) => state.includes.add(...directive),
    onSubstitution(text, resultLength, document) {
      growth += Math.max(0, resultLength - text.length);
      if (growth > MAX_LENGTH) throw new LimitExceeded('is too long with its attributes filled in');
      for (const name of findAttributeNames(text))
        if (!document.hasAttribute(name.toLowerCase())) state.missingAttributes.add(name);
    },
  };
}

function buildRoot(document: AstDocument, readLog: () => Diagnostic[], state: State): Root {
  const { meta, blocks } = readHeader(document, state);
  const body = state.includes.insertUnplaced(readBlocks(document, state));
  resolveReferences(state);
  const labels = listLabels(state);
  const warnings = readLog().filter(({ message }) => REPORTED_MESSAGE.test(message));
  return {
    type: 'root',
    children: [...blocks, ...body, ...state.footnotes.values()],
    ...(Object.keys(meta).length > 0 && { meta }),
    ...(labels.length > 0 && { labels }),
    ...(warnings.length > 0 && { warnings }),
  };
}

function parse(source: string, attributes: Record<string, string>, timeLimit: number): Root {
  if (source.length > MAX_LENGTH) throw new LimitExceeded('is longer than a million characters');
  const state: State = {
    includes: new Includes(source),
    inlines: [],
    missingAttributes: new Set(),
    longExtensionPaths: findLongExtensionPaths(source),
    targets: new Map(),
    references: [],
    footnotes: new Map(),
  };
  return runAsciidoctor({
    source,
    attributes: buildAttributes(source, attributes),
    hooks: createHooks(state),
    timeLimit,
    convert: (document, readLog) => buildRoot(document, readLog, state),
  });
}

/** A limit counts wall time. So if a busy machine gave the process less than half of it, the page gets a longer try. */
function retryIfStarved(attempt: (timeLimit: number) => Root, timeLimit: number): Root {
  const start = process.cpuUsage();
  try {
    return attempt(timeLimit);
  } catch (error) {
    const { user, system } = process.cpuUsage(start);
    if (!isTimeout(error) || (user + system) / 1000 > timeLimit / 2) throw error;
    return attempt(timeLimit * 3);
  }
}

function describeFailure(error: unknown): string {
  if (error instanceof LimitExceeded) return error.message;
  return isTimeout(error) ? 'takes too long to read' : 'could not be read as AsciiDoc';
}

/** Reads AsciiDoc. Past a limit, or if Asciidoctor fails, returns the source as a block of code with a warning. */
export function readAsciiDoc(
  source: string,
  { attributes = {} }: ReadOptions = {},
  timeLimit = defaultTimeLimit(source),
): Root {
  try {
    const cleaned = source.replaceAll(INCLUDE_MARK, '\uFFFD');
    const root = retryIfStarved((limit) => parse(cleaned, attributes, limit), timeLimit);
    simplifySiteHtml(root);
    return root;
  } catch (error) {
    return {
      type: 'root',
      children: [{ type: 'code', line: 1, value: source.trimEnd() }],
      warnings: [{ line: 1, message: `This page ${describeFailure(error)}, so its source is shown.` }],
    };
  }
}
