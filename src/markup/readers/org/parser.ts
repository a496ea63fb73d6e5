/** The boundary to uniorg. It is under the GPL, so it is never bundled: it stays a package that is loaded on first use. */
import { createRequire } from 'node:module';
import type { OrgNode } from 'uniorg';
import { isTimeout, runWithTimeLimit } from '../../time-limit.js';
import type { Settings } from './settings.js';

type Parser = typeof import('uniorg-parse/lib/parser.js');

const load = createRequire(import.meta.url);
/** The types that are links without brackets. uniorg's own list has ordinary words, such as `do` and `index`. */
const PLAIN_LINK_TYPES = 'https http ftp mailto file attachment id denote roam doi info cite citep citet'.split(' ');

let parser: Parser | undefined;

function loadParser(): Parser {
  parser ??= load('uniorg-parse/lib/parser.js') as Parser;
  return parser;
}

/** Returns the elements of `source`, with their positions. May throw or hang: call it within `finishesInTime`. */
export const parseElements = (source: string, { scripts }: Settings): OrgNode[] =>
  loadParser().parse(source, { trackPosition: true, useSubSuperscripts: scripts, linkTypes: PLAIN_LINK_TYPES })
    .children;

/** Runs a task that parses, and stops it wherever it is when the time is up. Returns whether it finished. */
export function finishesInTime(task: () => void, milliseconds: number): boolean {
  loadParser();
  try {
    runWithTimeLimit(task, milliseconds);
    return true;
  } catch (error) {
    if (isTimeout(error)) return false;
    throw error;
  }
}
