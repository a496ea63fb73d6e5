import { addSourceEdits, buildRemoval, type CodeLookup, type Edit } from '../../rules/source-edits.js';
import type { SyntaxExtension } from '../extension.js';

function findComments(source: string, codeAt: CodeLookup): Edit[] {
  const edits: Edit[] = [];
  for (let start = source.indexOf('%%'); start >= 0; start = source.indexOf('%%', start)) {
    const end = codeAt(start) || source[start - 1] === '\\' ? start : source.indexOf('%%', start + 2);
    if (end < 0) {
      const startsLine = (source[start - 1] ?? '\n') === '\n';
      return startsLine ? [...edits, { start, end: source.length, text: '' }] : edits;
    }
    if (end > start) edits.push(buildRemoval(source, start, end + 2));
    start = end + 2;
  }
  return edits;
}

/** Obsidian's `%%comments%%`. One that starts a line and is never closed hides the rest of the page. */
export const percentComments: SyntaxExtension = {
  addRules: (parser) => addSourceEdits(parser, 'percent_comments', findComments),
};
