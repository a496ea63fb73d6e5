import { type Node, type ParentNode, type Root, text } from '../../tree.js';
import { rewrite, visit } from '../../walk.js';
import { buildDefinition } from './lists.js';
import { isPending, type PendingNode } from './references.js';
import type { RstState } from './state.js';

const isAutomatic = (label: string): boolean => label === '#' || label === '*';

/**
 * Numbers the footnotes in order of citation and moves them to `state.footnotes`. One that is never cited stays in
 * place, under its label.
 */
export function resolveFootnotes(root: Root, state: RstState): void {
  const definitions = new Map<string, PendingNode[]>();
  const citations: [node: PendingNode, label: string][] = [];
  visit(root, (node) => {
    if (!isPending(node)) return;
    const { reference } = node;
    if (reference.kind === 'footnote') citations.push([node, reference.name]);
    if (reference.kind !== 'note') return;
    const sameLabel = definitions.get(reference.name) ?? [];
    sameLabel.push(node);
    definitions.set(reference.name, sameLabel);
  });
  if (definitions.size === 0) return;

  // `[#]_` and `[*]_` take their footnotes in turn. `[1]_` can also cite the first that is numbered automatically.
  const turns = new Map<string, number>();
  const numbered = [...definitions].flatMap(([label, nodes]) => (label.startsWith('#') ? nodes : []));
  numbered.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  const findDefinition = (label: string): PendingNode | undefined => {
    const turn = turns.get(label) ?? 0;
    if (isAutomatic(label)) turns.set(label, turn + 1);
    return definitions.get(label)?.[turn] ?? numbered[Number(label) - 1];
  };

  const identifiers = new Map<Node, string>();
  for (const [citation, label] of citations) {
    const definition = findDefinition(label);
    if (!definition) continue;
    if (!identifiers.has(definition)) {
      const identifier = String(state.footnotes.length + 1);
      identifiers.set(definition, identifier);
      state.footnotes.push({ type: 'footnoteDefinition', identifier, line: definition.line, children: [] });
    }
    identifiers.set(citation, identifiers.get(definition) ?? '');
  }

  const replace = (parent: ParentNode): void =>
    rewrite(parent, (node) => {
      if (!isPending(node)) return undefined;
      const identifier = identifiers.get(node);
      if (node.reference.kind !== 'note') return identifier ? [{ type: 'footnoteReference', identifier }] : undefined;
      replace(node);
      const footnote = state.footnotes[Number(identifier) - 1];
      if (footnote) footnote.children = node.children;
      const { line = 1, name, children } = node;
      return footnote
        ? []
        : [{ type: 'definitionList', line, children: buildDefinition([[text(name)]], children, line) }];
    });
  replace(root);
}
