import type { StateCore } from 'markdown-it';
import type { SyntaxExtension } from '../extension.js';

/** `# code` and a lone `#` are hidden, and `##` stands for a `#` that is shown. */
const hideRustLines = (lines: string[]): string[] =>
  lines.filter((line) => !/^\s*#(?: |$)/.test(line)).map((line) => line.replace(/^(\s*)##/, '$1#'));

function hideLines({ tokens }: StateCore): void {
  for (const token of tokens) {
    if (token.type !== 'fence') continue;
    const prefix = /\bhidelines=([^\s,]+)/.exec(token.info)?.[1];
    if (!prefix && !/^\s*rust(?![^\s,])/.test(token.info)) continue;
    const lines = token.content.split('\n');
    const shown = prefix ? lines.filter((line) => !line.trimStart().startsWith(prefix)) : hideRustLines(lines);
    token.content = shown.join('\n');
  }
}

/** Leaves out the lines of code that mdBook hides: Rust's `# ` lines, and those with a fence's `hidelines=` prefix. */
export const hiddenLines: SyntaxExtension = {
  addRules: (parser) => parser.core.ruler.after('block', 'hidden_lines', hideLines),
};
