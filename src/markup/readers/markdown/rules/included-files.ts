/** What the syntaxes for including files share. */
import { type Code, type CompositeCode, type Include, type Node, type Root, text } from '../../../tree.js';
import { isExternal } from '../../../urls.js';
import { rewrite } from '../../../walk.js';
import { buildCode } from '../../constructs.js';
import { countLineBreaks } from '../../line-numbers.js';
import { isBlankText, joinTexts } from '../../node-lists.js';

/** Splits code into text and includes. An include's `line` counts from 0, within `code`. */
type CodeSplitter = (code: string) => Node[];

/** Sheaf does not fetch other sites, so their files become links. */
export const linkIfExternal = (node: Include): Node =>
  isExternal(node.url) ? { type: 'link', url: node.url, children: [text(node.url)], line: node.line } : node;

function splitCode(node: Code | CompositeCode, split: CodeSplitter, firstLine: number): Node[] {
  let line = firstLine;
  return (node.type === 'code' ? [text(node.value)] : node.children).flatMap((child) => {
    if (child.type !== 'text') return child;
    const parts = split(child.value);
    for (const part of parts) if (part.type === 'include') part.line = line + (part.line ?? 0);
    line += countLineBreaks(child.value);
    return parts;
  });
}

/** Turns the code blocks that include files into `compositeCode`, in place. Links to remote files follow the block. */
export function includeInCode(root: Root, source: string, split: CodeSplitter): void {
  const sourceLines = source.split('\n');
  rewrite(root, (node) => {
    if (node.type !== 'code' && node.type !== 'compositeCode') return undefined;
    const { line = 1, lang } = node;
    const parts = splitCode(node, split, /```|~~~/.test(sourceLines[line - 1] ?? '') ? line + 1 : line);
    const resolved = parts.map((part) => (part.type === 'include' ? linkIfExternal(part) : part));
    const links = resolved.filter((part) => part.type === 'link');
    const children = resolved.filter((part) => part.type !== 'link');
    const paragraphs = links.map((link): Node => ({ type: 'paragraph', children: [link], line: link.line }));
    if (links.length > 0 && children.every(isBlankText)) return paragraphs;
    return [{ ...buildCode(joinTexts(children), lang), line }, ...paragraphs];
  });
}
