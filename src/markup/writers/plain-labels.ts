/** For markups in which a label or a heading is plain text. */
import { type Link, type Node, type ParentNode, text, type WikiLink } from '../tree.js';
import { textOf } from '../walk.js';
import type { Place } from './dialect.js';
import type { MarkupWriter } from './markup-writer.js';

export const isInLabel = ({ within }: Place): boolean => within.includes('link') || within.includes('wikiLink');

/** The words of a node on one line. Anything more that it holds is reported as a loss. */
export function plainWords({ children }: ParentNode, place: string, out: MarkupWriter): string {
  if (children.some((child) => child.type !== 'text')) out.lose(`markup inside ${place}`);
  return children.map(textOf).join('').replaceAll('\n', ' ').trim();
}

/** Writes a link with its label as plain words. Brackets in them would end it, and become parentheses. */
export function plainlyLabelled(node: Link | WikiLink, brackets: RegExp, out: MarkupWriter): string {
  const words = plainWords(node, 'the label of a link', out);
  const label = words.replace(brackets, (run) => run.replaceAll('[', '(').replaceAll(']', ')'));
  if (label !== words) out.lose('brackets in the label of a link');
  const children: Node[] = label ? [text(label)] : [];
  return out.usual({ ...node, children });
}
