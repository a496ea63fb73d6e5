import { decodeHTMLStrict } from 'entities';
import { type Node, type ParentNode, type Root, text } from '../../tree.js';
import { rewrite, visit } from '../../walk.js';
import { isPending } from './references.js';
import type { RstState, Substitution } from './state.js';

const MAX_DEPTH = 8;
/** Substitutions can multiply each other, so what they add to a page is limited, in characters of JSON. */
const BASE_BUDGET = 500_000;
const BUDGET_PER_CHARACTER = 10;

function findEntity(name: string): Node[] | undefined {
  const entity = `&${name};`;
  const character = /^\w+$/.test(name) ? decodeHTMLStrict(entity) : entity;
  return character === entity ? undefined : [text(character)];
}

const nameOf = (node: Node | undefined): string | undefined =>
  node && isPending(node) && node.reference.kind === 'substitution' ? node.reference.name : undefined;

/** Replaces substitution references with their definitions, in place. Undefined and circular ones stay pending. */
export function expandSubstitutions(root: Root, state: RstState, sourceLength: number): void {
  const { substitutions, usesEntities } = state;
  if (substitutions.size === 0 && !usesEntities) return;
  const find = (name: string | undefined): Substitution | undefined =>
    name === undefined ? undefined : (substitutions.get(name) ?? substitutions.get(name.toLowerCase()));
  const trimTexts = (parent: Node): void => {
    if (!('children' in parent)) return;
    parent.children.forEach((node, at, siblings) => {
      if (node.type !== 'text') return;
      if (find(nameOf(siblings[at - 1]))?.trimsAfter) node.value = node.value.trimStart();
      if (find(nameOf(siblings[at + 1]))?.trimsBefore) node.value = node.value.trimEnd();
    });
  };
  const serialized = new Map([...substitutions.values()].map((one) => [one, JSON.stringify(one.nodes)]));
  let budget = BASE_BUDGET + BUDGET_PER_CHARACTER * sourceLength;

  function expand(parent: ParentNode, enclosing: Substitution[]): void {
    visit(parent, trimTexts);
    rewrite(parent, (node) => {
      const name = nameOf(node);
      const substitution = find(name);
      if (!substitution) return name && usesEntities ? findEntity(name) : undefined;
      const json = serialized.get(substitution) ?? '[]';
      if (enclosing.length >= MAX_DEPTH || enclosing.includes(substitution) || json.length > budget) return undefined;
      budget -= json.length;
      const copy: Root = { type: 'root', children: JSON.parse(json) as Node[] };
      expand(copy, [...enclosing, substitution]);
      return copy.children;
    });
  }
  expand(root, []);
}
