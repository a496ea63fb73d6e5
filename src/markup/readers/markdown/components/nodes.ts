/** Builders that the handlers share. */
import { type Node, text } from '../../../tree.js';
import { toBlocks, toInlines } from '../../node-lists.js';
import type { Call } from './types.js';

export const blocksOf = (call: Call): Node[] => toBlocks(call.content());

/** Returns the content as inline nodes, or if there is none, the first of these arguments. */
export const inlinesOf = (call: Call, ...names: string[]): Node[] =>
  call.hasContent ? toInlines(call.content()) : call.words(...names);

/** Returns a link, or just the label if there is no URL. Links in the label are reduced to their text. */
export function buildLink(url: string | undefined, label: Node[]): Node[] {
  if (!url) return label;
  const children = label.flatMap((node) => (node.type === 'link' ? node.children : [node]));
  if (children.length > 0) return [{ type: 'link', url, children }];
  return [{ type: 'link', url, usesTitle: true, children: [text(url)] }];
}

export const buildStrong = (children: Node[]): Node[] => (children.length > 0 ? [{ type: 'strong', children }] : []);

export const buildInclude = (url: string, { source }: Call): Node => ({ type: 'include', url, source });

export const buildUnknown = ({ label }: Call, children: Node[], block = false): Node => ({
  type: 'unknown',
  name: label,
  ...(block && { block }),
  children,
});

/** Whether a switch is on: `open=true`, JSX's bare `open`, or the positional word `open`. */
export const isOn = ({ args }: Call, ...names: string[]): boolean =>
  names.some((name) => args.get(name) === 'true' || args.get('1') === name);

export const extensionOf = (path = ''): string | undefined => /\.(\w{1,12})$/.exec(path)?.[1]?.toLowerCase();
