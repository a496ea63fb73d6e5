import type { Root } from './tree.js';
import { rewrite, visit } from './walk.js';

export function renameFootnotes(root: Root, rename: (identifier: string) => string): void {
  visit(root, (node) => {
    if (node.type === 'footnoteReference' || node.type === 'footnoteDefinition')
      node.identifier = rename(node.identifier);
  });
}

/** Renumbers the footnotes of a tree merged from several, in order of citation, and removes those never cited. */
export function numberFootnotes(root: Root): void {
  const numbers = new Map<string, number>();
  visit(root, (node) => {
    if (node.type === 'footnoteReference' && !numbers.has(node.identifier))
      numbers.set(node.identifier, numbers.size + 1);
  });
  const notes = root.children
    .filter((node) => node.type === 'footnoteDefinition')
    .filter(({ identifier }) => numbers.has(identifier));
  rewrite(root, (node) => (node.type === 'footnoteDefinition' ? [] : [node]));
  renameFootnotes(Object.assign(root, { children: [...root.children, ...notes] }), (identifier) =>
    String(numbers.get(identifier)),
  );
  root.children.splice(
    -notes.length,
    notes.length,
    ...notes.sort((a, b) => Number(a.identifier) - Number(b.identifier)),
  );
}
