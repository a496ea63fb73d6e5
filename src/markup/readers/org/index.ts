/** Org, as Emacs, org-roam, Denote and GitHub read it. */
import type { ReadOptions } from '../../format.js';
import type { Diagnostic, Node, Root } from '../../tree.js';
import { simplifySiteHtml } from '../raw-html/site-html.js';
import { resolveFootnotes } from './footnotes.js';
import { parseBlocks } from './fragment.js';
import { convertHeadline } from './headlines.js';
import { scanLines } from './lines.js';
import { readMeta } from './meta.js';
import { readOutline, type Section } from './outline.js';
import { finishesInTime } from './parser.js';
import { readSettings } from './settings.js';
import { OrgState } from './state.js';
import { linkRadioTargets, resolveSearches } from './targets.js';

/** A part of the page that is parsed by itself, and is shown as its `source` if that fails. */
interface Part {
  source: string;
  line: number;
  section: Section;
  convert(): Node[];
}

/** uniorg is quadratic or worse on some input, so its time is limited. Ordinary text needs a small share of this. */
const timeLimitFor = (source: string): number => 2000 + source.length / 100;

function partsOf(section: Section, state: OrgState): Part[] {
  const { headline, properties, isHidden, planning } = section;
  // Visible text may cite a footnote that is defined in a hidden subtree.
  const parts = section.chunks
    .filter(({ isFootnote }) => isFootnote || !isHidden)
    .map(({ source, line }): Part => {
      const convert = (): Node[] => parseBlocks(source, line, state).filter(() => !isHidden);
      return { source: isHidden ? '' : source, line, section, convert };
    });
  if (isHidden) return parts;
  const source = headline ? `${headline.source}\n${planning ? `${planning}\n` : ''}` : '';
  const convert = (): Node[] => {
    if (headline) return convertHeadline(headline, section, state);
    readMeta(properties, state);
    return [];
  };
  return [{ source, line: headline?.line ?? 1, section, convert }, ...parts];
}

function showAsCode(parts: Part[], message: string, state: OrgState): Node[] {
  const line = parts[0]?.line ?? 1;
  const value = parts
    .map(({ source }) => source)
    .join('')
    .trimEnd();
  state.warn(line, message);
  return value ? [{ type: 'code', lang: 'org', line, value }] : [];
}

function convertPart(part: Part, state: OrgState): Node[] {
  state.section = part.section;
  try {
    return part.convert();
  } catch {
    return showAsCode([part], 'This part could not be read as Org, so it is shown as it is written.', state);
  }
}

/** Never throws for any text. `timeLimit` is in milliseconds: what is not read by then is shown as code. */
export function readOrg(source: string, { interwiki = {} }: ReadOptions = {}, timeLimit = timeLimitFor(source)): Root {
  const scanWarnings: Diagnostic[] = [];
  const lines = scanLines(source, scanWarnings);
  const state = new OrgState(readSettings(lines), interwiki);
  const parts = readOutline(lines, state.settings).flatMap((section) => partsOf(section, state));
  const converted: Node[][] = [];
  finishesInTime(() => {
    for (const part of parts) converted.push(convertPart(part, state));
  }, timeLimit);
  const unread = parts.slice(converted.length);
  if (unread.length > 0)
    converted.push(
      showAsCode(unread, 'Reading Org took too long from here on, so the rest is shown as it is written.', state),
    );

  const root = state.toRoot(converted.flat());
  simplifySiteHtml(root);
  resolveSearches(root, state);
  if (state.radioTargets.size > 0) finishesInTime(() => linkRadioTargets(root, state), timeLimit / 4);
  const warnings = [...scanWarnings, ...state.warnings, ...resolveFootnotes(root)].sort((a, b) => a.line - b.line);
  return {
    ...root,
    ...(warnings.length > 0 && { warnings }),
    ...(state.labels.length > 0 && { labels: state.labels }),
  };
}
