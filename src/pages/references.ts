/** Finds a page's references, unresolved: which page or file each one means depends on the rest of the wiki. */
import type { Node } from '../markup/tree.js';
import { isExternal } from '../markup/urls.js';
import { visit } from '../markup/walk.js';
import type { Document } from './document.js';

export interface Reference {
  /** `name` is a wiki link's target, `url` an ordinary link's or image's, `template` the name in a template call. */
  kind: 'name' | 'url' | 'template';
  target: string;
  alternative?: string;
  /** How the source spells the name, if that differs from `target`. */
  written?: string;
  /** Set if the file's text is shown in place. Some tools look for such a file in other folders than for a link's. */
  include?: 'required' | 'optional';
  /** As in a `Link`. */
  isSourcePath?: boolean;
}

/** Plugin arguments that name one page. */
const PAGE_ARGUMENT = /(?:^|\s)page=(?:"([^"]+)"|'([^']+)'|(\S+))/;
const KIND_BY_PLUGIN: Record<string, Reference['kind']> = {
  Template: 'template',
  IncludePage: 'name',
  RedirectTo: 'name',
};

const isLocalUrl = (url: string): boolean =>
  !/^($|[#?]|(data|javascript):|[\w+.-]+:\/\/)/i.test(url) && !isExternal(url);

/** Returns a node's reference, or `undefined` if the node does not point into the wiki. */
export function referenceOf(node: Node): Reference | undefined {
  switch (node.type) {
    case 'wikiLink': {
      const { target, alternative } = node;
      if (target.startsWith('#') || target === '_TOC_' || isExternal(target)) return undefined;
      if (node.written) return { kind: 'name', target, written: node.written };
      return alternative ? { kind: 'name', target, alternative } : { kind: 'name', target };
    }
    case 'link':
    case 'image':
      if (!isLocalUrl(node.url)) return undefined;
      return {
        kind: 'url',
        target: node.url,
        ...(node.type === 'link' && node.isSourcePath && { isSourcePath: true }),
      };
    case 'include':
      return isLocalUrl(node.url)
        ? { kind: 'url', target: node.url, include: node.isOptional ? 'optional' : 'required' }
        : undefined;
    case 'template':
      return { kind: 'template', target: node.name.replace(/\?version=\w+$/, '') };
    case 'plugin': {
      const kind = Object.hasOwn(KIND_BY_PLUGIN, node.name) ? KIND_BY_PLUGIN[node.name] : undefined;
      const target = PAGE_ARGUMENT.exec(node.args)?.slice(1).find(Boolean);
      return kind && target ? { kind, target } : undefined;
    }
    default:
      return undefined;
  }
}

/** A value of the front matter that is a link, as Obsidian's properties have them. */
export const PROPERTY_LINK = /^\[\[([^[\]|]+)(?:\|[^[\]]*)?\]\]$/;

export const propertyLinksIn = (value: unknown): string[] =>
  [value].flat().flatMap((item) => (typeof item === 'string' && PROPERTY_LINK.exec(item)?.[1]) || []);

/** Returns every reference in a page, with its line in the file. Those in the front matter get line 1. */
export function findReferences({
  tree,
  meta,
  headerLines,
}: Omit<Document, 'body'>): { reference: Reference; line: number }[] {
  const metaTargets = [
    meta.redirect,
    meta.translation_of,
    ...(meta.parents ?? []),
    ...Object.values(meta).flatMap(propertyLinksIn),
  ];
  const found = metaTargets.flatMap((target) =>
    target ? [{ reference: { kind: 'name', target } as Reference, line: 1 }] : [],
  );
  let line = 1;
  visit(tree, (node) => {
    line = node.line ?? line;
    const reference = referenceOf(node);
    if (reference) found.push({ reference, line: headerLines + line });
    if (node.type !== 'html') return;
    for (const [, target = ''] of node.value.matchAll(/\s(?:href|src)=["']([^"'<>]+)/g)) {
      if (isLocalUrl(target)) found.push({ reference: { kind: 'url', target }, line: headerLines + line });
    }
  });
  return found;
}

/** What a link to a label has before the label's id. */
export const LABEL_SCHEME = 'id:';

export const isLabelReference = ({ kind, target }: Reference): boolean =>
  kind === 'url' && target.startsWith(LABEL_SCHEME);

/** Returns a key that equal references share. */
export const referenceKey = ({ kind, target, alternative, include, isSourcePath }: Reference): string =>
  alternative === undefined
    ? (include ? 'i' : isSourcePath ? 's' : kind[0]) + target
    : `${kind[0]}${target}|${alternative}`;

/** Splits a link's target at its first `#`. */
export function splitAnchor(target: string): [name: string, anchor: string | undefined] {
  const index = target.indexOf('#');
  return index < 0 ? [target, undefined] : [target.slice(0, index), target.slice(index + 1)];
}
