import { emoji } from './emoji.js';
import type { SyntaxExtension } from './extension.js';

const EXTENSIONS = {
  emoji,
};

export type SyntaxName = keyof typeof EXTENSIONS;

/** The syntax that tools add to Markdown. A flavour lists the names that it switches on. */
export const SYNTAX: Record<SyntaxName, SyntaxExtension> = EXTENSIONS;

/** What every Markdown page can use, because it has no other meaning in any tool. */
export const COMMON_SYNTAX: readonly SyntaxName[] = ['emoji'];
