/** The stretches in which DokuWiki reads no markup. They may start anywhere in a line, and run over many. */
import type { Lines } from '../blocks.js';

export const VERBATIM_START = /%%|<(nowiki|html|HTML|php|PHP)>|<(code|file)(?:[ \t][^<>\n]{0,300})?>/;

const CLOSING_LINES = new Map(
  ['%%', ...'nowiki html HTML php PHP code file'.split(' ').map((tag) => `</${tag}>`)].map((mark) => [
    mark,
    new RegExp(mark),
  ]),
);

/** The mark that ends what `VERBATIM_START` matched. */
export const closingOf = ([, plain, listing]: RegExpExecArray): string =>
  (plain ?? listing) ? `</${plain ?? listing}>` : '%%';

/** Takes a line, and the further ones that its verbatim stretches reach into. */
export function takeWholeLine(lines: Lines): string {
  const opening = new RegExp(VERBATIM_START, 'g');
  const unclosed = new Set<string>();
  let line = lines.take();
  const taken = [line];
  for (let match = opening.exec(line); match; match = opening.exec(line)) {
    const closing = closingOf(match);
    if (unclosed.has(closing)) continue;
    let end = line.indexOf(closing, opening.lastIndex);
    for (let left = end < 0 ? lines.distanceTo(CLOSING_LINES.get(closing) as RegExp) : -1; left >= 0; left--) {
      line = lines.take();
      taken.push(line);
      end = line.indexOf(closing);
    }
    if (end >= 0) opening.lastIndex = end + closing.length;
    else {
      unclosed.add(closing);
      if (match[2]) lines.reading.warn(lines.number - 1, `A <${match[2]}> block is never closed`);
    }
  }
  return taken.join('\n');
}
