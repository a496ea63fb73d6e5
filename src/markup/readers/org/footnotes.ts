/** Footnotes go by their labels while a page is read, and get numbers at its end. */
import { numberFootnotes } from '../../footnotes.js';
import { type Diagnostic, type Node, type Root, text } from '../../tree.js';
import { rewrite } from '../../walk.js';
import type { OrgState } from './state.js';

export const citeFootnote = (label: string, line: number): Node => ({
  type: 'footnoteReference',
  identifier: label,
  line,
});

/** Stores a footnote and returns its label. An anonymous one gets a label that no author can write. */
export function defineFootnote(label: string, children: Node[], line: number, { footnotes }: OrgState): string {
  const identifier = label || `:${footnotes.length}`;
  footnotes.push({ type: 'footnoteDefinition', identifier, line, children });
  return identifier;
}

/** Numbers the footnotes, in place. Returns warnings about those that are missing, repeated or never cited. */
export function resolveFootnotes(root: Root): Diagnostic[] {
  const warnings: Diagnostic[] = [];
  const warn = (line: number | undefined, label: string, problem: string): void =>
    void warnings.push({ line: line ?? 1, message: `The footnote ${label} ${problem}.` });
  const lineByLabel = new Map<string, number | undefined>();
  root.children = root.children.filter((node) => {
    if (node.type !== 'footnoteDefinition') return true;
    const isRepeated = lineByLabel.has(node.identifier);
    if (isRepeated) warn(node.line, node.identifier, 'is defined twice');
    else lineByLabel.set(node.identifier, node.line);
    return !isRepeated;
  });
  const cited = new Set<string>();
  rewrite(root, (node) => {
    if (node.type !== 'footnoteReference') return undefined;
    cited.add(node.identifier);
    if (lineByLabel.has(node.identifier)) return undefined;
    warn(node.line, node.identifier, 'is not defined');
    return [text(`[fn:${node.identifier}]`)];
  });
  for (const [label, line] of lineByLabel) if (!cited.has(label)) warn(line, label, 'is never cited');
  if (lineByLabel.size > 0) numberFootnotes(root);
  return warnings;
}
