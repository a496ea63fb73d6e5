import { addSourceEdits, type CodeLookup, type Edit } from '../../rules/source-edits.js';
import type { SyntaxExtension } from '../extension.js';

/** kramdown replaces a list of one item that is marked `{:toc}`. */
const MARKER = /^(?:<!-- toc -->|(?:[*+-]|1\.) [^\n]{1,200}\n {0,4}\{: ?toc ?\}) *$/gm;

function findMarkers(source: string, codeAt: CodeLookup): Edit[] {
  // markdown-toc writes the list itself, and ends it with this comment.
  if (source.includes('<!-- tocstop -->')) return [];
  return [...source.matchAll(MARKER)]
    .filter(({ index }) => !codeAt(index))
    .map(({ index, 0: marker }) => ({ start: index, end: index + marker.length, text: '\n<<CreateToc>>\n' }));
}

/** The page's table of contents, as mdbook-toc's `<!-- toc -->` and kramdown's `{:toc}` ask for it. */
export const tocMarkers: SyntaxExtension = {
  addRules: (parser) => addSourceEdits(parser, 'toc_markers', findMarkers),
};
