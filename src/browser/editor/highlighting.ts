import { markdownKeymap, markdownLanguage } from '@codemirror/lang-markdown';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { keymap } from '@codemirror/view';
import { tags } from '@lezer/highlight';

const style = HighlightStyle.define([
  { tag: [tags.heading, tags.strong], fontWeight: '700' },
  { tag: tags.emphasis, fontStyle: 'italic' },
  { tag: tags.strikethrough, textDecoration: 'line-through' },
  { tag: [tags.link, tags.url], color: 'var(--accent)' },
  { tag: [tags.monospace, tags.labelName], color: 'var(--violet)' },
  { tag: [tags.processingInstruction, tags.contentSeparator, tags.comment], color: 'var(--quiet)' },
]);

/** Syntax highlighting, and continuation of lists and quotes on Enter. */
export const markdownSupport: Extension = [markdownLanguage, syntaxHighlighting(style), keymap.of(markdownKeymap)];
