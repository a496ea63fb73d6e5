/** For markups in which a label or a heading is plain text. */
import { type Link, type Node, type ParentNode, text, type WikiLink } from '../tree.js';
import { textOf } from '../walk.js';
import type { InlineContext, WriterState } from './dialect.js';

export const isInLabel = ({ ancestors }: InlineContext): boolean =>
  ancestors.includes('link') || ancestors.includes('wikiLink');

/** Returns a node's text on one line, and reports a loss if it contains any markup. */
export function toPlainText({ children }: ParentNode, container: string, out: WriterState): string {
  if (children.some((child) => child.type !== 'text')) out.reportLoss(`markup inside ${container}`);
  return children.map(textOf).join('').replaceAll('\n', ' ').trim();
}

/** Renders a link with a plain-text label. Brackets in the label would end the link, so they become parentheses. */
export function renderWithPlainLabel(node: Link | WikiLink, brackets: RegExp, out: WriterState): string {
  const plainText = toPlainText(node, 'the label of a link', out);
  const label = plainText.replace(brackets, (run) => run.replaceAll('[', '(').replaceAll(']', ')'));
  if (label !== plainText) out.reportLoss('brackets in the label of a link');
  const children: Node[] = label ? [text(label)] : [];
  return out.renderDefault({ ...node, children });
}
