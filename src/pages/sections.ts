import { anchorFor, headingsOf, headingText } from '../markup/headings.js';
import { type ReadSettings, readDocument } from './document.js';
import { linesOf } from './text.js';

export interface Section {
  title: string;
  anchor: string;
  before: string;
  /** From the heading up to the next one of the same or a higher level. */
  text: string;
  after: string;
}

/** Splits a page around the section under its nth heading, counted from 1. Returns `undefined` if there is none. */
export function extractSection(
  text: string,
  format: string,
  number: number,
  settings?: ReadSettings,
): Section | undefined {
  const { tree, headerLines } = readDocument(text, format, settings);
  const headings = headingsOf(tree);
  const heading = headings[number - 1];
  if (heading?.line === undefined) return undefined;
  const next = headings.slice(number).find((other) => other.depth <= heading.depth && tree.children.includes(other));
  const lines = linesOf(text);
  const start = headerLines + heading.line - 1;
  const end = next?.line === undefined ? lines.length : headerLines + next.line - 1;
  const part = (from: number, to?: number): string => lines.slice(from, to).join('');
  const title = headingText(heading);
  return { title, anchor: anchorFor(title), before: part(0, start), text: part(start, end), after: part(end) };
}

/** Returns the page with a section replaced. The blank lines before the next section are kept. */
export function replaceSection({ before, text, after }: Section, edited: string): string {
  if (after === '' || edited.trim() === '') return before + edited + after;
  return before + edited.trimEnd() + text.slice(text.trimEnd().length) + after;
}
