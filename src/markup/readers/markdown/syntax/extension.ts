import type { MarkdownIt } from 'markdown-it';
import type { Root } from '../../../tree.js';

/** Syntax that a tool adds to Markdown. */
export interface SyntaxExtension {
  addRules?(parser: MarkdownIt): void;
  /** Changes the parsed tree in place. It should look at `source` first, and return if the syntax is not there. */
  transform?(root: Root, source: string): void;
}
