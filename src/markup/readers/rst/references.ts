/** References as the parser leaves them, to be resolved once all of the page's targets are known. */
import { type Node, text, type UnknownMarkup } from '../../tree.js';
import { lazyPattern } from '../patterns.js';
import { removeEscapes, unescapeUrl } from './escapes.js';
import { normalizeName, type Target } from './state.js';

export type Reference =
  | { kind: 'target' | 'substitution' | 'footnote' | 'citation' | 'term'; name: string }
  | { kind: 'label'; name: string; hasTitle: boolean }
  | { kind: 'anonymous'; index: number }
  /** A footnote's definition. Its name is a number, `#name`, `#` or `*`. */
  | { kind: 'note'; name: string };

/** A reference that cannot be resolved stays in the tree as unknown markup. */
export interface PendingNode extends UnknownMarkup {
  reference: Reference;
}

/** A reference name that needs no quotes. It is bounded, because a match is attempted after each separator. */
export const SIMPLE_NAME = String.raw`[\p{L}\p{N}]{1,100}(?:[-._+:][\p{L}\p{N}]{1,100}){0,15}`;
export const EMAIL = String.raw`[\w+-]{1,64}(?:\.[\w+-]{1,64}){0,5}@[a-zA-Z\d-]{1,63}(?:\.[a-zA-Z\d-]{1,63}){1,6}`;
const WHOLE_EMAIL = new RegExp(`^${EMAIL}$`);
const aliasPattern = lazyPattern(`^(?:(${SIMPLE_NAME})|\`([^\`]+)\`)_$`, 'u');

export const buildPending = (name: string, reference: Reference, children: Node[]): PendingNode => ({
  type: 'unknown',
  name,
  reference,
  children,
});

export const isPending = (node: Node): node is PendingNode => 'reference' in node;

export const buildTargetReference = (name: string, children: Node[] = [text(name)]): PendingNode =>
  buildPending(`${name.replace(/\s+/g, ' ')}_`, { kind: 'target', name: normalizeName(name) }, children);

/** Parses what follows a target's name, with its escapes marked: a URL, an email address or another reference. */
export function parseTarget(marked: string): Target {
  const alias = aliasPattern().exec(marked);
  if (alias) return { alias: normalizeName(removeEscapes(alias[1] ?? alias[2] ?? '')) };
  const url = unescapeUrl(marked);
  return { url: WHOLE_EMAIL.test(url) ? `mailto:${url}` : url };
}

export const buildLink = (target: Target, children: Node[]): Node =>
  'url' in target ? { type: 'link', url: target.url, children } : buildTargetReference(target.alias, children);

/** Splits `title <target>`, with its escapes marked. The title is `undefined` if there is only a target. */
export function splitTitle(marked: string): { title?: string; target: string } {
  const start = marked.endsWith('>') ? marked.search(/(?<!\0)<[^<]*$/) : -1;
  if (start <= 0) return { target: marked };
  return { title: removeEscapes(marked.slice(0, start).trimEnd()), target: marked.slice(start + 1, -1) };
}

/** The pages that Sphinx generates, with their titles. A wiki has none of them under these names. */
export const GENERATED_PAGES = new Map([
  ['genindex', 'Index'],
  ['modindex', 'Module Index'],
  ['py-modindex', 'Module Index'],
  ['search', 'Search Page'],
]);

/** Builds a link to another page, which shows that page's title unless it has its own. */
export const buildPageLink = (url: string, title: string | undefined, fallback = url): Node => ({
  type: 'link',
  url,
  ...(title === undefined && { usesTitle: true }),
  children: [text(title ?? fallback)],
});
