/** Section titles and transitions. */
import type { Node } from '../../tree.js';
import type { BlockRule } from '../blocks.js';
import type { LineCursor } from '../line-cursor.js';
import { toColumns } from './lines.js';
import { readInline, stateOf } from './state.js';

/** A shorter line of punctuation is text, unless it is as long as its title. */
const MIN_RULE_LENGTH = 4;
const PUNCTUATION = /^[!-/:-@[-`{-~]/;

const isAdornment = (line: string): boolean => PUNCTUATION.test(line) && line === line.charAt(0).repeat(line.length);

const adorns = (line: string, title: string): boolean =>
  isAdornment(line) && (line.length >= MIN_RULE_LENGTH || line.length >= toColumns(title).length);

function buildHeading(lines: LineCursor, title: string, style: string, lineCount: number): Node {
  const { titleStyles } = stateOf(lines);
  if (!titleStyles.includes(style)) titleStyles.push(style);
  const children = readInline(title.trim(), lines.lineNumber + lineCount - 2, lines);
  lines.index += lineCount;
  return { type: 'heading', depth: Math.min(6, titleStyles.indexOf(style) + 1), children };
}

export const overlinedTitleOrTransition: BlockRule = {
  starts: PUNCTUATION,
  read(lines, { input: overline }) {
    if (!isAdornment(overline)) return undefined;
    const [title = '', underline = ''] = [lines.peek(1), lines.peek(2)];
    if (title && adorns(overline, title) && underline[0] === overline[0] && isAdornment(underline))
      return buildHeading(lines, title, overline.charAt(0).repeat(2), 3);
    if (overline.length < MIN_RULE_LENGTH) return undefined;
    lines.take();
    return { type: 'thematicBreak' };
  },
};

export const underlinedTitle: BlockRule = {
  starts: /^/,
  read(lines, { input: title }) {
    const underline = lines.peek(1) ?? '';
    return adorns(underline, title) ? buildHeading(lines, title, underline.charAt(0), 2) : undefined;
  },
};
