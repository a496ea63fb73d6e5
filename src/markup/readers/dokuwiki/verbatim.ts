/** The ranges in which DokuWiki parses no markup. They may start anywhere in a line, and span many lines. */
import type { LineCursor } from '../line-cursor.js';

export const VERBATIM_START = /%%|<(nowiki|html|HTML|php|PHP)>|<(code|file)(?:[ \t][^<>\n]{0,300})?>/;

const CLOSING_LINES = new Map(
  ['%%', ...'nowiki html HTML php PHP code file'.split(' ').map((tag) => `</${tag}>`)].map((marker) => [
    marker,
    new RegExp(marker),
  ]),
);

/** Returns the closing delimiter for a match of `VERBATIM_START`. */
export const closingDelimiterOf = ([, plain, listing]: RegExpExecArray): string =>
  (plain ?? listing) ? `</${plain ?? listing}>` : '%%';

/** Consumes a line and any further lines that its verbatim ranges span, and returns them joined. */
export function takeLogicalLine(lines: LineCursor): string {
  const opening = new RegExp(VERBATIM_START, 'g');
  const unclosed = new Set<string>();
  let line = lines.take();
  const taken = [line];
  for (let match = opening.exec(line); match; match = opening.exec(line)) {
    const closing = closingDelimiterOf(match);
    if (unclosed.has(closing)) continue;
    let end = line.indexOf(closing, opening.lastIndex);
    for (
      let remaining = end < 0 ? lines.distanceTo(CLOSING_LINES.get(closing) as RegExp) : -1;
      remaining >= 0;
      remaining--
    ) {
      line = lines.take();
      taken.push(line);
      end = line.indexOf(closing);
    }
    if (end >= 0) opening.lastIndex = end + closing.length;
    else {
      unclosed.add(closing);
      if (match[2]) lines.state.warn(lines.lineNumber - 1, `A <${match[2]}> block is never closed`);
    }
  }
  return taken.join('\n');
}
