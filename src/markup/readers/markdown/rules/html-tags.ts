/** The elements that start a block of raw HTML both in CommonMark and in Python-Markdown. */
export const BLOCK_TAGS = new Set(
  `address article aside blockquote center dd details div dl dt figcaption figure footer form h1 h2 h3 h4 h5 h6 header
  iframe li main nav ol p section summary table tbody td tfoot th thead tr ul`.split(/\s+/),
);

const TAG_OR_CODE = /`[^`]*`|<(\/?)([a-z][a-z\d]*)(?=[\s>]|$)/gi;

/**
 * Returns a function to call with each line of an element, from that of its opening tag. On the line that closes the
 * element it returns the text from the closing tag on, and otherwise `undefined`.
 */
export function countDepth(tag: string): (line: string) => string | undefined {
  let depth = 0;
  return (line) => {
    if (!line.includes('<')) return undefined;
    for (const { 1: slash, 2: name, index } of line.matchAll(TAG_OR_CODE)) {
      if (name?.toLowerCase() !== tag) continue;
      depth += slash ? -1 : 1;
      if (depth <= 0) return line.slice(index);
    }
    return undefined;
  };
}
